"""The engine as a library in this process."""

from __future__ import annotations

import contextlib
import functools
import importlib.util
import json
import os
import sys
import weakref
from pathlib import Path
from typing import Any

from .link import Message, encode

FILE_NAME = "engine.library"
EDITABLE_NAME = "handoffsim.engine.library"  # in site-packages, while the package itself is in a clone
# The library needs this many bytes of address space. Go's runtime reserves about half, or else ends the process.
ADDRESS_SPACE = 3 << 30


class EngineError(Exception):
    """The engine's reply was an error."""

    def __init__(self, reply: Message) -> None:
        super().__init__(reply["error"])
        self.reply = reply


class Library:
    def __init__(self, path: Path) -> None:
        import ctypes  # imported here, since some Pythons lack it

        self._ctypes = ctypes
        self._functions = ctypes.CDLL(str(path))
        self._functions.handoffsim_call.restype = ctypes.c_void_p
        self._functions.handoffsim_free.argtypes = [ctypes.c_void_p]
        self._functions.handoffsim_share.argtypes = [ctypes.c_int, ctypes.c_void_p, ctypes.c_size_t]
        self._owner = os.getpid()
        self.step = self._functions.handoffsim_step

    def is_usable(self) -> bool:
        """Go's runtime does not survive a fork, so a process that inherited the library must not call it."""
        return os.getpid() == self._owner

    def call(self, session: int, message: Message) -> Message:
        address = self._functions.handoffsim_call(session, encode(message).encode())
        reply: Message = json.loads(self._ctypes.string_at(address))
        self._functions.handoffsim_free(address)
        if "error" in reply:
            raise EngineError(reply)
        return reply

    def share(self, session: int, memory: bytearray) -> Any:
        """Let a session use the memory, which cannot move while the result is kept."""
        pin = self._ctypes.c_char.from_buffer(memory)
        if self._functions.handoffsim_share(session, self._ctypes.addressof(pin), len(memory)) < 0:
            self.call(session, {"type": "failure"})
        return pin

    def end(self, session: int, pin: object) -> None:
        if self.is_usable():
            self.call(session, {"type": "close"})


@functools.cache
def _load() -> Library | None:
    # This module also runs as the command's own copy, so it asks where the installed package is.
    with contextlib.suppress(ImportError, OSError, ValueError):
        package = importlib.util.find_spec("handoffsim")
        if package is None or package.origin is None or not has_address_space():
            return None
        places = [Path(package.origin).with_name(FILE_NAME), *(Path(folder, EDITABLE_NAME) for folder in sys.path)]
        for place in filter(Path.exists, places):
            return Library(place)
    return None


def has_address_space() -> bool:
    """Report whether a limit such as ulimit -v leaves room for the library."""
    if sys.platform != "linux":
        return True
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return True
    pages_in_use = int(Path("/proc/self/statm").read_text().split()[0])
    return limit - pages_in_use * resource.getpagesize() >= ADDRESS_SPACE


def find_library() -> Library | None:
    """Return the library, unless there is none, or it must not be used."""
    if os.environ.get("HANDOFFSIM_ENGINE") == "pipe":
        return None
    library = _load()
    return library if library is not None and library.is_usable() else None


def library_of(builds: list[str]) -> Library | None:
    """Return the library if it is of one of the builds."""
    library = find_library() if builds else None
    if library is None or not set(builds) & set(library.call(0, {"type": "build"})["build"] or ()):
        return None
    return library


class Session:
    """A run or some episodes in the library, until this is closed or dropped."""

    def __init__(self, library: Library, request: Message) -> None:
        self._library = library
        self.description = library.call(0, request)
        self._number: int = self.description["session"]
        self.memory = bytearray(self.description["size"])
        self.close = weakref.finalize(self, library.end, self._number, library.share(self._number, self.memory))
        self.step = functools.partial(library.step, self._number)  # it returns a negative number after a failure

    def call(self, message: Message) -> Message:
        return self._library.call(self._number, message)

    def raise_failure(self) -> None:
        self.call({"type": "failure"})

"""The pipe to the episodes, for a process that cannot use the library."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import tempfile
import weakref
from collections.abc import Mapping
from typing import IO, BinaryIO, cast

from .arguments import flags
from .command import environment, find_command
from .library import EngineError
from .link import Link, LinkClosed, Message

__all__ = ["Server", "find_command", "flags"]


def end(process: subprocess.Popen[bytes], errors: IO[bytes], owner: int) -> None:
    if os.getpid() != owner:  # a forked copy must not end its parent's process
        return
    process.kill()
    process.wait()
    for file in (process.stdin, process.stdout, errors):
        with contextlib.suppress(OSError):
            cast("IO[bytes]", file).close()


class Server:
    """Runs episodes in a process of the command. It has the same methods as a Session, which uses the library.

    The command ends when this is closed or dropped, or when Python ends in any way.
    """

    def __init__(self, request: Message, variables: Mapping[str, str], folder: str) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (end closes it)
        self._process = subprocess.Popen(
            [find_command(), "serve", "--episodes"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env={**environment(), **variables},
            cwd=folder if os.path.isdir(folder) else None,
            start_new_session=True,  # so it outlives a Ctrl-C that only interrupts a training loop
        )
        self.close = weakref.finalize(self, end, self._process, self._errors, os.getpid())
        self._incoming = cast(BinaryIO, self._process.stdout)
        self._outgoing = cast(BinaryIO, self._process.stdin)
        try:
            link = Link(self._incoming, self._outgoing)
            link.send(request)
            self.description = link.receive()
        except (LinkClosed, BrokenPipeError):
            raise self._death() from None
        if "error" in self.description:
            self.close()
            raise EngineError(self.description)
        self.memory = bytearray(self.description["size"])
        self._inputs = memoryview(self.memory)[: self.description["inputs"]]
        self._failure = b""

    def step(self) -> int:
        """Send the inputs, and get all of the memory back. The result is negative after a failure."""
        try:
            self._outgoing.write(self._inputs)
            self._outgoing.flush()
        except BrokenPipeError:
            raise self._death() from None
        self._failure = self._incoming.readline().strip()
        if self._incoming.readinto(self.memory) < len(self.memory):  # type: ignore[attr-defined]
            raise self._death()
        return -1 if self._failure else 0

    def raise_failure(self) -> None:
        raise EngineError(json.loads(self._failure))

    def _death(self) -> RuntimeError:
        status = self._process.wait()
        self._errors.seek(0)
        text = self._errors.read().decode(errors="replace").strip()
        self.close()
        return RuntimeError(text or f"handoffsim ended with status {status}")

"""Runs the command's Python files in this process, where a debugger can reach them."""

from __future__ import annotations

import contextlib
import linecache
import os
import sys
from collections.abc import Iterator, Mapping
from importlib.machinery import PathFinder
from pathlib import Path
from typing import BinaryIO

from .finding import file_of, other_file_warning
from .host import Host
from .link import Link, Message
from .loading import generators, run_file
from .ownership import own_modules


@contextlib.contextmanager
def borrowed_process() -> Iterator[None]:
    """Put back what loading and seeding change."""
    path = sys.path.copy()
    sys.meta_path.insert(0, generators)
    try:
        with generators.preserved():
            yield
    finally:
        sys.meta_path.remove(generators)
        sys.path[:] = path


class Debugger:
    """Has a host for each of the command's programs. An exception in the user's code passes through it as it is."""

    def __init__(
        self, modules: Mapping[str, object], incoming: BinaryIO, outgoing: BinaryIO, cleanup: contextlib.ExitStack
    ) -> None:
        self._modules = modules
        self._link = Link(incoming, outgoing)
        self._cleanup = cleanup
        self._hosts: dict[tuple[str, str], Host] = {}

    def serve(self, message: Message) -> None:
        if not self._hosts:
            self._cleanup.enter_context(borrowed_process())
        file, name = message["host"]
        if message["type"] == "hello":
            self._hosts[file, name] = Host(lambda: self._load(file, self._hosts[file, name].warnings), self._link)
        self._link.send(self._hosts[file, name].answer(message))

    def _load(self, file: str, warnings: list[str]) -> object:
        linecache.checkcache(file)
        if os.path.realpath(file) in self._modules:
            return self._modules[os.path.realpath(file)]
        hidden = self._hide_namesakes(os.path.dirname(file))
        module = run_file(Path(file), ["handoffsim_scheme"], {})
        for name in sorted(hidden.keys() & sys.modules.keys()):
            warnings.append(other_file_warning(name, file_of(sys.modules[name].__spec__), hidden[name]))
        return module

    def _hide_namesakes(self, folder: str) -> dict[str, str]:
        """Let a file import the modules beside it, as in a worker. Return the files of those that make way."""
        files = {name: os.path.realpath(str(module.__file__)) for name, module in own_modules().items()}
        beside = {name: file_of(PathFinder.find_spec(name, [folder])) for name in files if "." not in name}
        namesakes = {name for name, file in beside.items() if file not in ("", files[name])}
        hidden = {name: file for name, file in files.items() if name.partition(".")[0] in namesakes}
        self._cleanup.callback(sys.modules.update, {name: sys.modules.pop(name) for name in hidden})
        return hidden

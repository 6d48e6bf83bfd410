"""Runs the command's Python files in this process, where a debugger can reach them."""

from __future__ import annotations

import contextlib
import linecache
import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

from .host import Host
from .link import Link, Message
from .loading import generators, run_file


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
            self._hosts[file, name] = Host(lambda: self._load(file), self._link)
        self._link.send(self._hosts[file, name].answer(message))

    def _load(self, file: str) -> object:
        linecache.checkcache(file)
        return self._modules.get(os.path.realpath(file)) or run_file(Path(file), ["handoffsim_scheme"], {})

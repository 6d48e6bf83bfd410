"""Runs a module's file in a worker, after the caller has run it with other arguments and with its logs open."""

from __future__ import annotations

import argparse
import contextlib
import logging
import sys
import types
from collections.abc import Callable, Iterator
from typing import Any

from .reads import Reads


@contextlib.contextmanager
def replaced(owner: object, name: str, value: object) -> Iterator[None]:
    before = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, before)


class Repeater:
    def __init__(self, arguments: list[str] | None, reads: Reads, cautions: list[str]) -> None:
        self._arguments = arguments  # the caller's sys.argv, if it is known
        self._reads = reads
        self._cautions = cautions

    def run(self, execute: Callable[[types.ModuleType], None], module: types.ModuleType) -> None:
        """Only a module that fails gets the caller's arguments, since they may be meant for another parser."""
        fresh = dict(vars(module))
        with self.sparing_logs():
            if self._arguments is None:
                return execute(module)
            # The first try prints no usage, since a fault that remains shows in the second.
            quietly = replaced(argparse.ArgumentParser, "error", lambda *_: sys.exit(2))
            with contextlib.suppress(Exception, SystemExit), quietly:
                return execute(module)
            vars(module).clear()
            vars(module).update(fresh)
            with replaced(sys, "argv", list(self._arguments)), replaced(self, "_arguments", None):
                return execute(module)

    @contextlib.contextmanager
    def sparing_logs(self) -> Iterator[None]:
        """Make the logging module append to its files, and warn of any other file that is emptied."""
        start = logging.FileHandler.__init__

        def start_appending(handler: Any, filename: Any, mode: str = "a", *others: Any, **keywords: Any) -> None:
            start(handler, filename, mode.replace("w", "a"), *others, **keywords)

        with replaced(logging.FileHandler, "__init__", start_appending), replaced(self._reads, "on_empty", self._warn):
            yield

    def _warn(self, path: str) -> None:
        self._cautions.append(
            f'each worker empties {path}, since a module opens it with mode "w" when it is imported; '
            'use mode "a", or open the file in your script'
        )

"""Lets a worker run a module's file after the caller has run it, with other arguments and with its logs open."""

from __future__ import annotations

import argparse
import contextlib
import logging
import os
import sys
import traceback
from collections.abc import Callable, Container
from typing import Any

from .reads import Reads


def retry_with(arguments: list[str] | None, execute: Callable[[], None]) -> None:
    """Run a module. It gets the caller's arguments only if it fails, since they may be meant for another parser."""
    if arguments is None or arguments == sys.argv:
        return execute()
    with contextlib.suppress(Exception, SystemExit), contextlib.ExitStack() as undo:
        # The first try prints no usage, since a fault that remains shows in the second.
        replace(argparse.ArgumentParser, "error", lambda *_: sys.exit(2), undo)
        return execute()
    with contextlib.ExitStack() as undo:
        replace(sys, "argv", list(arguments), undo)
        return execute()


def replace(owner: object, name: str, value: object, undo: contextlib.ExitStack) -> None:
    undo.callback(setattr, owner, name, getattr(owner, name))
    setattr(owner, name, value)


def spare_logs(files: Container[str], reads: Reads, cautions: list[str]) -> None:
    """While one of the files is run, make the logging module append, and warn of any other file that is emptied."""
    start = logging.FileHandler.__init__

    def is_repeating() -> bool:
        codes = [frame.f_code for frame, _ in traceback.walk_stack(sys._getframe())]
        return any(code.co_name == "<module>" and os.path.realpath(code.co_filename) in files for code in codes)

    def start_appending(handler: Any, filename: Any, mode: str = "a", *others: Any, **keywords: Any) -> None:
        start(handler, filename, mode.replace("w", "a") if is_repeating() else mode, *others, **keywords)

    def warn(path: str) -> None:
        if is_repeating():
            cautions.append(f'each worker empties {path}, which a module opens with mode "w" at import; use mode "a"')

    logging.FileHandler.__init__ = start_appending  # type: ignore[method-assign,assignment]
    reads.on_empty = warn

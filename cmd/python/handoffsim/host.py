"""Speaks the line protocol for a Python file.

The handoffsim command carries this module and those that it imports, and runs them with
no package installed. So they import only the standard library, and work on Python 3.9.
"""

from __future__ import annotations

import contextlib
import os
import sys
import traceback
from pathlib import Path
from typing import BinaryIO, NoReturn

from .link import PROTOCOL, Link, LinkClosed, Message, Pipe
from .loading import Maker, Refusal, load
from .playing import play
from .reads import Reads
from .view import Outcome, Request, Setup, View, observe

__all__ = ["PROTOCOL", "Link", "LinkClosed", "Message", "Outcome", "Request", "Setup", "View", "observe"]

HOW_TO_DEBUG = (
    "a debugger cannot work here, since the scheme runs in a process without a terminal; "
    "use print, or run it from Python with handoffsim.run(scheme, debug=True)"
)


class Host:
    """Answers each message with the method of its type's name."""

    def __init__(self, path: Path, link: Link, reads: Reads) -> None:
        self.path = path
        self.link = link
        self.reads = reads

    def hello(self, message: Message) -> Message:
        self.options = {name.replace("-", "_"): value for name, value in message["options"].items()}
        self.maker = Maker(getattr(load(self.path), "Scheme", None))
        scheme = self.maker.scheme_class
        return {
            "protocol": PROTOCOL,
            "coordinated": bool(getattr(scheme, "coordinated", False)),
            "proactive": bool(getattr(scheme, "proactive", False)),
            "learns": hasattr(scheme, "learn"),
        }

    def start(self, message: Message) -> Message:
        """Play the whole run, and return the answer to its end."""
        setup = Setup(*(message[name] for name in Setup._fields))
        play(self.maker.make(setup, self.options), setup, Pipe(self.link, setup.channels))
        return {}

    def serve(self) -> None:
        while True:
            message = self.link.receive()
            try:
                answer = getattr(self, message["type"])(message)
            except Exception as error:
                answer = {"error": describe(error)}
            self.link.send({**answer, "accessed": self.reads.take()})


def describe(error: Exception) -> str:
    """Return the user's part of a traceback."""
    if isinstance(error, Refusal):
        return str(error)
    if type(error).__name__ == "BdbQuit":
        return HOW_TO_DEBUG
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith("<handoffsim>")]
    return "".join(report.format())


def refuse_breakpoint(*args: object, **keywords: object) -> NoReturn:
    raise Refusal(f"it calls breakpoint(), but {HOW_TO_DEBUG}")


def main(path: str, incoming: BinaryIO, outgoing: BinaryIO) -> None:
    link = Link(incoming, outgoing)
    if os.environ.get("PYTHONBREAKPOINT") is None:
        sys.breakpointhook = refuse_breakpoint
    reads = Reads()
    reads.start()
    with contextlib.suppress(LinkClosed, BrokenPipeError):
        link.send({})
        Host(Path(path), link, reads).serve()

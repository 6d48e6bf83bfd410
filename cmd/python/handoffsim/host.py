"""Speaks the line protocol for a Python file.

The handoffsim command carries this module and those that it imports, and runs them with
no package installed. So they work on Python 3.9, and all but a batched scheme's import only the standard library.
"""

from __future__ import annotations

import contextlib
import os
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NoReturn, cast

from .carried import Carried, restore_all
from .hosted import Hosted
from .library import EngineError, Library, Session, library_of
from .link import PROTOCOL, Link, LinkClosed, Message, Pipe
from .loading import Maker, Refusal, batch_size, call, generators, has_method, load
from .playing import play, report_of
from .reads import Reads
from .view import Outcome, Request, Setup, View, observe, setup_from

if TYPE_CHECKING:
    from .batched import Player

__all__ = ["PROTOCOL", "Link", "LinkClosed", "Message", "Outcome", "Request", "Setup", "View", "observe"]

# The global of a pickled scheme with those of its options that a command line cannot spell.
OBJECT_OPTIONS = "_handoffsim_options"
# In a pickled scheme of release 1.3.0, this global lists the values of the caller's own modules.
MODULE_ENTRIES = "_handoffsim_modules"

OWN_FRAMES = "<handoffsim>", "<frozen importlib"
HOW_TO_DEBUG = (
    "a debugger cannot work here, since the scheme runs in a process without a terminal; "
    "use print, or run it from Python with handoffsim.run(scheme, debug=True)"
)


class Host:
    """Answers each message with the method of its type's name."""

    def __init__(self, load_module: Callable[[], object], link: Link) -> None:
        self.load_module = load_module
        self.link = link
        self.hosted: Hosted | Player | None = None  # set while the library does a run or a batch
        self.warnings: list[str] = []

    def hello(self, message: Message) -> Message:
        self.library = library_of(message.get("builds", []))
        module = self.load_module()
        restore_all(getattr(module, MODULE_ENTRIES, ()))
        self.options = options_of(message)
        self.objects: dict[str, object] = getattr(module, OBJECT_OPTIONS, {})
        if message["role"] == "recording":
            self.function = getattr(module, "record", None)
            if not callable(self.function):
                raise Refusal("it needs a function record(seed, slots)")
            return {"protocol": PROTOCOL}
        self.maker = Maker(getattr(module, "Scheme", None), self.warnings)
        scheme = self.maker.scheme_class
        return {
            "protocol": PROTOCOL,
            "coordinated": bool(getattr(scheme, "coordinated", False)),
            "proactive": bool(getattr(scheme, "proactive", False)),
            "learns": has_method(scheme, "learn"),
            "keeps": has_method(scheme, "keep"),
            "batch": batch_size(scheme),
            "engine": self.library is not None,
        }

    def start(self, message: Message) -> Message:
        """Play a run over the pipe, and return the answer to its end."""
        setup = setup_from(message)
        scheme = self.maker.make(setup, options_of(message), self.objects)
        pipe = Pipe(self.link, setup.channels)
        was_asked = play(scheme, setup, pipe)
        return {"report": report_of(scheme) if was_asked and not pipe.is_trial() else None}

    def run(self, order: Message) -> Message:
        """Do a whole run with the library."""
        self.hosted = None
        hosted = Hosted(cast(Library, self.library), order)
        self.hosted = hosted
        session = hosted.session
        try:
            setup = setup_from(session.description)
            scheme = self.maker.make(setup, options_of(order), self.objects)
            was_asked = play(scheme, setup, hosted, lambda: self.link.send(session.call({"type": "progress"})))
            report = report_of(scheme) if was_asked and not order["trial"] else None
            return {**session.call({"type": "result"}), "report": report}
        finally:
            session.close()

    def batch(self, order: Message) -> Message:
        """Play a batch of runs. If the order describes them, the command simulates them, and otherwise the library."""
        from .batched import PipedRuns, Player  # imported here, since only a batched scheme needs NumPy

        self.hosted = None
        if "description" in order:
            piped = PipedRuns(self.link, order["description"])
            player = Player(piped)
            scheme = self.maker.make(player.setup, options_of(order), self.objects)
            player.play(scheme)
            return {"reports": [] if piped.last.get("trial") else player.reports(scheme)}
        with contextlib.closing(Session(cast(Library, self.library), order)) as session:
            player = Player(session)
            self.hosted = player
            scheme = self.maker.make(player.setup, options_of(order), self.objects)
            player.play(scheme, lambda: self.link.send(session.call({"type": "progress"})))
            reports = player.reports(scheme)
            for row in range(player.runs):
                self.link.send(session.call({"type": "result", "row": row}))
            return {"reports": reports}

    def record(self, message: Message) -> Message:
        from .tables import as_file  # imported here, so that a scheme starts sooner

        generators.seed(message["seed"])
        first = {"seed": message["seed"], "slots": message["slots"]}
        table = call(cast(Any, self.function), "record", first, {**self.objects, **self.options})
        content, _ = as_file(table, message["slots"])
        Path(message["path"]).write_bytes(content)
        return {}

    def answer(self, message: Message) -> Message:
        """Return the answer to a message, unless the user's code raises an exception."""
        try:
            answer: Message = getattr(self, message["type"])(message)
        except (Refusal, EngineError) as error:
            return self.failure(error)
        return {**answer, "warnings": self.warnings}

    def failure(self, error: Exception) -> Message:
        answer: Message = {"error": describe(error)}
        if self.hosted is not None:
            answer["stage"] = "end" if self.hosted.kind == "end" else "decision"
            answer["slot"] = self.hosted.slot
        return {**answer, **error.reply} if isinstance(error, EngineError) else answer


def options_of(message: Message) -> dict[str, object]:
    return {name.replace("-", "_"): value for name, value in message.get("options", {}).items()}


def describe(error: Exception) -> str:
    """Return the user's part of a traceback."""
    if isinstance(error, (Refusal, EngineError)):
        return str(error)
    if type(error).__name__ == "BdbQuit":
        return HOW_TO_DEBUG
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(OWN_FRAMES)]
    return "".join(report.format())


def refuse_breakpoint(*args: object, **keywords: object) -> NoReturn:
    raise Refusal(f"it calls breakpoint(), but {HOW_TO_DEBUG}")


def main(path: str, incoming: BinaryIO, outgoing: BinaryIO) -> None:
    link = Link(incoming, outgoing)
    if os.environ.get("PYTHONBREAKPOINT") is None:
        sys.breakpointhook = refuse_breakpoint
    reads = Reads()
    carried: Carried | None = None

    def load_watched() -> object:
        nonlocal carried
        carried = Carried(path, reads, host.warnings)
        reads.start()
        return load(Path(path), carried.prepare)

    host = Host(load_watched, link)
    with contextlib.suppress(LinkClosed, BrokenPipeError):
        link.send({})
        while True:
            message = link.receive()
            try:
                answer = host.answer(message)
            except Exception as error:
                answer = host.failure(error)
            link.send({**answer, **(carried.news(message) if carried else {}), "accessed": reads.take()})

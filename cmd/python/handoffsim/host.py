"""Loads a scheme file, and speaks the line protocol for it.

The handoffsim command carries this file and runs it alone. So it imports only the
standard library, and works on Python 3.9.
"""

from __future__ import annotations

import ast
import contextlib
import importlib
import inspect
import json
import operator
import os
import random
import sys
import traceback
import types
from collections.abc import Iterable, Iterator, Mapping, Set
from pathlib import Path
from typing import Any, BinaryIO, Literal, NamedTuple

PROTOCOL = 1

Outcome = Literal["delivered", "collided", "clashed", "blocked"]
Message = dict[str, Any]


class Setup(NamedTuple):
    """What a scheme knows before a run starts."""

    pairs: int
    channels: int
    occupancy: Literal["shared", "exclusive"]
    sensing: Literal["all", "picked"]
    arrival: list[float]  # for each channel, the probability that a busy slot follows a free one
    release: list[float]  # and that a free slot follows a busy one
    seed: int


class Request:
    """One pair asking for a channel. Before its first pick, its last channel and outcome are None."""

    __slots__ = ("last_channel", "last_outcome", "pair")

    def __init__(self, pair: int, last_channel: int | None, last_outcome: Outcome | None) -> None:
        self.pair = pair
        self.last_channel = last_channel
        self.last_outcome = last_outcome

    def __repr__(self) -> str:
        return f"Request(pair={self.pair}, last_channel={self.last_channel}, last_outcome={self.last_outcome!r})"


def observe(channels: int, available: Iterable[int] | None, request: Request) -> list[float]:
    """Return 1 for each channel known to be available, -1 for each known not to be, and else 0.

    available is None for a pair that senses only the channel that it picks.
    """
    if available is None:
        values = [0.0] * channels
        if request.last_channel is not None:
            values[request.last_channel] = 1.0 if request.last_outcome in ("delivered", "clashed") else -1.0
        return values
    values = [-1.0] * channels
    for channel in available:
        values[channel] = 1.0
    return values


class View:
    """What a scheme sees in one slot. It is valid until select returns.

    Facts about the spectrum are fetched when first used, and the next slot's message
    brings those that this one needed. So a scheme pays only for what it looks at.
    """

    __slots__ = ("_facts", "_link", "_listed", "_setup", "_used", "slot")

    def __init__(self, message: Message, setup: Setup, link: Link) -> None:
        self.slot: int = message["slot"]
        self._facts = message
        self._setup = setup
        self._link: Link | None = link
        self._listed: list[int] | None = None
        self._used: dict[str, int] = {}  # how often each fact was looked at

    @property
    def available(self) -> list[int]:
        """The channels that may be picked, in rising order. With sensing picked, that is all."""
        if self._listed is None:
            self._listed = list(self._sensed_free() or range(self._setup.channels))
        return self._listed

    def free_for(self, channel: int) -> int:
        """Return for how many slots in a row, this one included, the channel has been sensed free."""
        return self._history("free_for", channel)

    def busy_slots(self, channel: int) -> int:
        """Return in how many slots so far, this one included, the channel was sensed busy."""
        return self._history("busy_slots", channel)

    def observation(self, request: Request) -> list[float]:
        """Return what the Gymnasium environment would show this pair now."""
        return observe(self._setup.channels, self._sensed_free(), request)

    def _sensed_free(self) -> list[int] | None:
        if self._setup.sensing == "picked":
            return None
        self._used["available"] = self._setup.channels
        return self._whole("available")

    def _history(self, fact: str, channel: int) -> int:
        channel = operator.index(channel)
        if not 0 <= channel < self._setup.channels:
            raise IndexError(f"there is no channel {channel}; the channels are 0 to {self._setup.channels - 1}")
        self._used[fact] = self._used.get(fact, 0) + 1
        if fact in self._facts or self._is_worth_sending(fact):
            return self._whole(fact)[channel]
        value: int = self._ask({"ask": fact, "channel": channel})["value"]
        return value

    def _is_worth_sending(self, fact: str) -> bool:
        # A question about one channel takes about as long as sending a fact about 64.
        return 64 * self._used[fact] >= self._setup.channels

    def _whole(self, fact: str) -> list[int]:
        if fact not in self._facts:
            self._facts[fact] = self._ask({"ask": fact})[fact]
        values: list[int] = self._facts[fact]
        return values

    def _ask(self, question: Message) -> Message:
        if self._link is None:
            raise RuntimeError("a view is valid only until select returns")
        self._link.send(question)
        return self._link.receive()

    def _close(self) -> list[str]:
        """Return the facts that the next slot's message should bring."""
        self._link = None
        return list(filter(self._is_worth_sending, self._used))


def plain(value: object) -> object:
    """Make JSON of NumPy's and PyTorch's values. Anything else is shown, for the error about it."""
    to_list = getattr(value, "tolist", None)
    return to_list() if to_list else repr(value)


class Link:
    """One JSON object on each line, in both directions."""

    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._incoming = incoming
        self._outgoing = outgoing
        self._encode = json.JSONEncoder(default=plain, allow_nan=False).encode
        self._decode = json.JSONDecoder().raw_decode

    def send(self, message: Message) -> None:
        self._outgoing.write(self._encode(message).encode() + b"\n")
        self._outgoing.flush()

    def receive(self) -> Message:
        line = self._incoming.readline()
        if not line:
            raise LinkClosed
        message: Message = self._decode(line.decode())[0]
        return message


class LinkClosed(BaseException):
    """The other side has gone. It is no Exception, so that a scheme does not catch it by chance."""


class Refusal(Exception):
    """Something wrong with a scheme that needs no traceback."""


def imported_names(path: Path) -> Iterator[str]:
    """Yield the top-level names that a file imports anywhere, even inside a function."""
    with contextlib.suppress(SyntaxError, ValueError):  # loading reports it, if the file is used at all
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and node.level == 0:
                yield node.module.partition(".")[0]


def module_files(folder: Path, name: str) -> list[Path]:
    """Return the files of the module or package of that name, if it is in the folder."""
    if (folder / f"{name}.py").is_file():
        return [folder / f"{name}.py"]
    loaded_from = getattr(sys.modules.get(name), "__file__", None)
    if loaded_from and Path(loaded_from).parent != folder / name:
        return []
    return [file for file in (folder / name).rglob("*.py") if file.is_file()]


def follow_imports(path: Path, names: Iterable[str]) -> tuple[set[Path], set[str]]:
    """Return the files in the scheme's folder that it or those names lead to, and every name on the way."""
    files: set[Path] = set()
    seen: set[str] = set()
    waiting = [*imported_names(path), *names]
    while waiting:
        name = waiting.pop()
        if name in seen:
            continue
        seen.add(name)
        for file in module_files(path.parent, name):
            files.add(file)
            waiting.extend(imported_names(file))
    return files, seen


def seed_generators(seed: int) -> None:
    random.seed(seed)
    if "numpy" in sys.modules:
        sys.modules["numpy"].random.seed(seed)
    if "torch" in sys.modules:
        sys.modules["torch"].manual_seed(seed)


def load(path: Path) -> tuple[type[Any], set[Path]]:
    """Return the file's Scheme, and the other files that its code is in."""
    # These are loaded now even if the scheme imports them late, or its first run would go unseeded.
    for library in sorted(follow_imports(path, [])[1] & {"numpy", "torch"}):
        with contextlib.suppress(ImportError):
            importlib.import_module(library)
    seed_generators(0)

    sys.dont_write_bytecode = True  # cached code can miss an edit made within a second
    sys.path.insert(0, str(path.parent))
    sys.argv = [str(path)]
    loaded_before = set(sys.modules)
    module = sys.modules["handoffsim_scheme"] = types.ModuleType("handoffsim_scheme")
    module.__file__ = str(path)
    exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), module.__dict__)

    scheme = getattr(module, "Scheme", None)
    if not isinstance(scheme, type) or not hasattr(scheme, "select"):
        raise Refusal("it needs a class Scheme with a method select(self, view, requests)")
    loaded = {name.partition(".")[0] for name in set(sys.modules) - loaded_before}
    return scheme, follow_imports(path, loaded)[0]


def in_order_asked(picks: list[object], requests: list[Request], asked: list[Request]) -> list[object]:
    """Undo any sorting or shuffling that the scheme did to its list of requests."""
    if len(picks) != len(asked) or set(requests) != set(asked):
        return picks
    pick_of = dict(zip(requests, picks))
    return [pick_of[request] for request in asked]


class Host:
    """Answers each message with the method of its type's name."""

    def __init__(self, path: Path, link: Link) -> None:
        self.path = path
        self.link = link
        self.facts: list[str] = []  # those that select messages bring

    def hello(self, message: Message) -> Message:
        self.options = {name.replace("-", "_"): value for name, value in message["options"].items()}
        self.scheme_class, files = load(self.path)
        return {
            "protocol": PROTOCOL,
            "coordinated": bool(getattr(self.scheme_class, "coordinated", False)),
            "proactive": bool(getattr(self.scheme_class, "proactive", False)),
            "learns": hasattr(self.scheme_class, "learn"),
            "files": sorted(map(str, files)),
        }

    def start(self, message: Message) -> Message:
        self.setup = Setup(*(message[name] for name in Setup._fields))
        seed_generators(self.setup.seed)
        self.scheme = self.make_scheme()
        self.facts = []
        return {"send": self.facts}

    def make_scheme(self) -> Any:
        if not self.options and self.scheme_class.__init__ is object.__init__:
            return self.scheme_class()
        signature = inspect.signature(self.scheme_class)
        try:
            signature.bind(self.setup, **self.options)
        except TypeError as error:
            given = "".join(f", {name}={value!r}" for name, value in self.options.items())
            raise Refusal(f"Scheme{signature} cannot be called as Scheme(setup{given}): {error}") from None
        return self.scheme_class(self.setup, **self.options)

    def select(self, message: Message) -> Message:
        if "learned" in message:
            self.teach(message)
        view = View(message, self.setup, self.link)
        asked = list(map(Request, message["pairs"], message["last_channels"], message["last_outcomes"]))
        requests = asked.copy()
        picks = self.scheme.select(view, requests)
        if type(picks) is not list and isinstance(picks, Iterable) and not isinstance(picks, (str, Mapping, Set)):
            picks = plain(picks) if hasattr(picks, "tolist") else list(picks)
        if requests != asked and isinstance(picks, list):
            picks = in_order_asked(picks, requests, asked)

        answer = {"channels": picks}
        facts = view._close()
        if facts != self.facts:
            answer["send"] = self.facts = facts
        return answer

    def end(self, message: Message) -> Message:
        self.teach(message)
        return {}

    def teach(self, message: Message) -> None:
        for pair, channel, outcome in message.get("learned", ()):
            self.scheme.learn(pair, channel, outcome)

    def serve(self) -> None:
        while True:
            message = self.link.receive()
            try:
                answer = getattr(self, message["type"])(message)
            except Exception as error:
                answer = {"error": describe(error)}
            try:
                self.link.send(answer)
            except (TypeError, ValueError):  # picks that JSON cannot hold, such as NaN
                self.link.send({"channels": repr(answer["channels"])})


def describe(error: Exception) -> str:
    """Return the user's part of a traceback."""
    if isinstance(error, Refusal):
        return str(error)
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if frame.filename != describe.__code__.co_filename]
    return "".join(report.format())


def main() -> None:
    # The protocol moves to descriptors of its own, so that nothing that the scheme prints or reads can touch it.
    link = Link(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    with contextlib.suppress(LinkClosed, BrokenPipeError):
        Host(Path(sys.argv[1]), link).serve()


if __name__ == "__main__":
    main()

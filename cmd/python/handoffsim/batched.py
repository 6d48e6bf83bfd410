"""Plays a batch of runs with one object of a batched scheme. episodes/runs.go is the engine's side."""

from __future__ import annotations

import base64
import functools
import time
from collections.abc import Callable, Mapping
from typing import Any, NoReturn, Protocol

import numpy as np
from numpy.typing import NDArray

from .arrays import Arrays, is_whole
from .library import EngineError
from .link import Link, Message
from .loading import Refusal, has_method
from .playing import numbers_of
from .view import Setup, setup_from

ACT, PAUSED, OVER = range(3)
ACTION_TYPE = np.dtype(np.int64)
PULSE = 0.1  # seconds between two messages on the progress


class BatchSetup(Setup):
    """What a batched scheme knows. Its arrival, release and success are arrays with a leading axis of runs."""

    runs: list[int]  # the numbers of the batch's runs
    seeds: list[int]  # for each run, the seed that a scheme with select would get

    @property
    def run(self) -> NoReturn:  # type: ignore[override]
        raise AttributeError("a batched scheme plays many runs at once, so it has setup.runs and no setup.run")

    @functools.cached_property
    def success(self) -> NDArray[np.float64]:  # type: ignore[override]
        return np.ones((len(self.runs), self.pairs, self.channels))

    def _replace(self, **changes: Any) -> BatchSetup:
        return batch_setup({**self._asdict(), **vars(self), **changes})


def batch_setup(message: Message) -> BatchSetup:
    fields = {**message, "run": None}
    for name in fields.keys() & {"arrival", "release", "success"}:
        fields[name] = np.array(fields[name], float)
    of_run = setup_from(fields)
    setup = BatchSetup(*of_run, **vars(of_run))
    setup.runs = message["runs"]
    setup.seeds = message["seeds"]
    return setup


class Engine(Protocol):
    """The way to the runs of one batch: a Session of the library, or a PipedRuns."""

    description: Message
    memory: bytearray

    @property
    def step(self) -> Callable[[], int]:
        """Hands over the actions, and returns ACT, PAUSED, OVER, or a negative number after a failure."""

    def raise_failure(self) -> None: ...


class PipedRuns:
    """The runs of a batch that the command simulates. Each step copies their memory over the pipe."""

    def __init__(self, link: Link, description: Message) -> None:
        self.description = description
        self.memory = bytearray(description["size"])
        self.last: Message = {}
        self._link = link
        actions = next(array["offset"] for array in description["arrays"] if array["name"] == "actions")
        self._actions = memoryview(self.memory)[actions : description["inputs"]]

    def step(self) -> int:
        self._link.send({"actions": base64.b64encode(self._actions).decode()})
        self.last = self._link.receive()
        if "memory" in self.last:
            self.memory[:] = base64.b64decode(self.last["memory"])
        status: int = self.last["status"]
        return status

    def raise_failure(self) -> None:
        raise EngineError({"error": self.last["error"]})


class Player:
    """Carries each step of a batch from the engine to the scheme, and the actions back."""

    def __init__(self, engine: Engine) -> None:
        self.setup = batch_setup(engine.description["setup"])
        self.runs = len(self.setup.runs)
        self.kind = "start"
        self._engine = engine
        self._arrays = Arrays()
        self._arrays.bind(engine.description, engine.memory)

    @property
    def slot(self) -> int:
        """The earliest slot at which one of the runs stands."""
        return int(self._arrays.slots.min())

    def play(self, scheme: Any, on_pulse: Callable[[], None] | None = None) -> None:
        arrays = self._arrays
        has_one_pair = arrays.pairs == 1
        actions = arrays.actions[:, 0] if has_one_pair else arrays.actions
        marks = arrays.marks(arrays.observe()[1])
        for mark in marks.values():  # all steps share them, which saves a tenth of a fast scheme's time
            mark.flags.writeable = False
        next_pulse = time.monotonic() + PULSE
        while (status := self._engine.step()) != OVER:
            if status < 0:
                self._engine.raise_failure()
            if status == ACT:
                observations, info = arrays.observe()
                info.update(marks)
                if has_one_pair:
                    info["asks"] = arrays.asks[:, 0].copy()
                actions[...] = as_actions(scheme.act(observations, arrays.totals.copy(), info), actions.shape)
            if on_pulse is not None and time.monotonic() > next_pulse:
                next_pulse = time.monotonic() + PULSE
                on_pulse()
        self.kind = "end"

    def reports(self, scheme: Any) -> list[dict[str, float | None]]:
        """Return the scheme's own numbers for each run, or an empty list if it reports none."""
        report = scheme.report() if has_method(type(scheme), "report") else None
        if report is None:
            return []
        expected = f"in the shape ({self.runs},), with a number for each run"
        if not isinstance(report, Mapping):
            raise Refusal(f"report returned {report!r:.200}; expected a dictionary of names and arrays {expected}")
        columns = {}
        for name, given in report.items():
            column = as_array(given)
            if column.shape != (self.runs,):
                raise Refusal(f"report returned {described(given)} for {name!r}; expected an array {expected}")
            columns[name] = column.tolist()
        return [numbers_of({name: column[row] for name, column in columns.items()}) for row in range(self.runs)]


def as_array(given: object) -> NDArray[Any]:
    """Convert what a scheme has returned. A masked item becomes NaN, and not the number that lies under its mask."""
    if isinstance(given, np.ndarray) and hasattr(given, "mask"):
        return np.where(np.ma.getmaskarray(given), np.nan, given)
    try:
        return np.asarray(given)
    except ValueError:  # its rows differ in length
        return np.asarray(None)


def described(given: object) -> str:
    array = as_array(given)
    return f"{array.dtype} values in the shape {array.shape}" if array.ndim else f"{given!r:.200}"


def as_actions(given: object, shape: tuple[int, ...]) -> NDArray[Any]:
    """Check the shape and the type of what act has returned. The engine checks the range."""
    if type(given) is np.ndarray and given.dtype is ACTION_TYPE and given.shape == shape:
        return given  # the usual case, which must be fast
    array = as_array(given)
    expected = f"expected whole numbers in the shape {shape}"
    if array.shape != shape:
        raise Refusal(f"act returned {described(given)}; {expected}")
    if not is_whole(array):
        for action in array.ravel().tolist():
            if not fits_action_type(action):
                raise Refusal(f"act returned the action {action!r:.80}; {expected}, with setup.channels for silence")
    return array


def fits_action_type(action: object) -> bool:
    """Report whether a value would reach the engine unchanged."""
    if isinstance(action, bool) or not isinstance(action, (int, float, np.integer)):
        return False
    return float(action).is_integer() and abs(int(action)) < 1 << 63

"""Opens and steps the engine's episodes. Every environment is built on a Batch."""

from __future__ import annotations

import hashlib
import operator
import os
import warnings
import weakref
from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from .arrays import Arrays
from .library import EngineError, Session, find_library
from .order import Order
from .server import Server

SKIP, STEP, START = range(3)
# The commands since the last reset are kept up to so many bytes, so that a copy can catch up by repeating them.
LONGEST_HISTORY = 1 << 24

connected: weakref.WeakSet[Batch] = weakref.WeakSet()


def forget_connections() -> None:
    for batch in list(connected):
        batch.forget_connection()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=forget_connections)


def engine_seed(seed: int) -> int:
    """Return any non-negative integer in the engine's 64 bits."""
    seed = operator.index(seed)
    if seed < 0:
        raise ValueError(f"a seed cannot be negative, as {seed} is")
    return seed if seed < 1 << 64 else int.from_bytes(hashlib.sha256(hex(seed).encode()).digest()[:8], "little")


def as_exception(error: EngineError) -> Exception:
    return (ValueError if error.reply["bad_input"] else RuntimeError)(str(error))


class Batch(Arrays):
    """The episodes of an environment. A copy, also one made by fork, connects when first used."""

    def __init__(self, parameters: Mapping[str, object], count: int, **kind: bool) -> None:
        self._order = Order(parameters)
        self._request = {"type": "episodes", "count": count, **kind}
        self._history: bytearray | None = bytearray()  # None if the episodes cannot be repeated
        self.carrier: Session | Server | None = None
        self.is_under_way = False
        description = self.connect().description
        self.default_seed: int = description["seed"]
        self.has_seed: bool = description["has_seed"]
        for warning in (*self._order.warnings, *description.get("warnings", ())):
            warnings.warn(warning, stacklevel=3)

    def connect(self) -> Session | Server:
        """Return the carrier. A new one is first brought to where the episodes were, if it can be."""
        if self.carrier is not None:
            return self.carrier
        carrier = self._open()
        self.bind(carrier.description, carrier.memory)
        inputs = self._inputs = memoryview(carrier.memory)[: carrier.description["inputs"]]
        history = self._history or b""
        for start in range(0, len(history), len(inputs)):
            inputs[:] = history[start : start + len(inputs)]
            while carrier.step() > 0:
                pass
        self.commands[:] = STEP
        self.is_under_way = bool(history)
        self.carrier = carrier
        connected.add(self)
        return carrier

    def _open(self) -> Session | Server:
        files = self._order.write_files()
        request = {**self._request, **self._order.request(files)}
        library = None if os.environ.get("HANDOFFSIM") or self._order.starts_programs else find_library()
        try:
            if library is None:
                self._files = files  # they must last, since the record function goes on using them
                server = Server(request, files.environment(), self._order.folder)
                files.announce()
                return server
            return Session(library, request)
        except EngineError as error:
            raise as_exception(error) from None

    def step(self) -> None:
        """Carry out the commands. The batch must be connected."""
        carrier: Any = self.carrier
        history = self._history
        if history is not None:
            history += self._inputs
        try:
            status = carrier.step()
            while status > 0:  # no pair has picked for long, and here Python can see a Ctrl-C
                status = carrier.step()
        except BaseException:  # such as a Ctrl-C, which leaves it open how far the step got
            self.close()
            raise
        if status < 0:
            if history is not None:
                del history[-len(self._inputs) :]
            try:
                carrier.raise_failure()
            except EngineError as error:
                raise as_exception(error) from None
        if history is not None and len(history) > LONGEST_HISTORY:
            self._history = None

    def start(self, seeds: Any, runs: Any, which: NDArray[np.bool_] | None = None) -> None:
        """Start the episodes that which marks, or by default all. Afterwards each episode's command is STEP."""
        if which is None:
            self._history = bytearray()
        self.connect()
        self.seeds[:] = seeds
        self.runs[:] = runs
        self.commands[:] = START if which is None else np.where(which, START, SKIP)
        self.is_under_way = False
        self.step()
        self.is_under_way = True
        self.commands[:] = STEP

    def resume(self) -> None:
        """Make sure that episodes are under way, and that the batch is connected."""
        if self.carrier is None and self._history:
            self.connect()
        if not self.is_under_way:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset")

    def forget_connection(self) -> None:
        self.carrier = None
        self.is_under_way = False

    def close(self) -> None:
        if self.carrier is not None:
            self.carrier.close()
        self._history = None
        self.forget_connection()

    def __getstate__(self) -> dict[str, object]:
        state = {name: value for name, value in vars(self).items() if name not in ("_inputs", "_files")}
        return {**state, "carrier": None, "is_under_way": False}

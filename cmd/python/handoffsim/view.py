"""What a scheme is given: the setup of a run, and in each slot a view and the requests."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, Protocol

Outcome = Literal["delivered", "collided", "clashed", "blocked"]
Learned = Iterable[tuple[int, int, Outcome]]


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


class Carrier(Protocol):
    """The way to the engine during one run."""

    def advance(self, answer: object) -> tuple[str, int, list[Request], Learned]:
        """Answer the last question. Return the next one's type, slot and requests, and the outcomes before it."""

    def available(self) -> Sequence[int]:
        """Return the channels that are available in the slot of the question."""

    def history(self, fact: str, channel: int) -> int:
        """Return free_for or busy_slots of a channel."""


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
    """What a scheme sees in one slot. It is valid until the method that was given it returns."""

    __slots__ = ("_carrier", "_listed", "_setup", "slot")

    def __init__(self, slot: int, setup: Setup, carrier: Carrier) -> None:
        self.slot = slot
        self._setup = setup
        self._carrier: Carrier | None = carrier
        self._listed: list[int] | None = None

    @property
    def available(self) -> list[int]:
        """The channels that may be picked, in rising order. With sensing picked, that is all."""
        if self._listed is None:
            sensed = self._sensed_free()
            self._listed = list(range(self._setup.channels) if sensed is None else sensed)
        return self._listed

    def free_for(self, channel: int) -> int:
        """Return for how many slots in a row, this one included, the channel has been sensed free."""
        return self._engine().history("free_for", self._existing(channel))

    def busy_slots(self, channel: int) -> int:
        """Return in how many slots so far, this one included, the channel was sensed busy."""
        return self._engine().history("busy_slots", self._existing(channel))

    def observation(self, request: Request) -> list[float]:
        """Return what the Gymnasium environment would show this pair now."""
        return observe(self._setup.channels, self._sensed_free(), request)

    def _sensed_free(self) -> Sequence[int] | None:
        return None if self._setup.sensing == "picked" else self._engine().available()

    def _existing(self, channel: int) -> int:
        channel = operator.index(channel)
        if not 0 <= channel < self._setup.channels:
            raise IndexError(f"there is no channel {channel}; the channels are 0 to {self._setup.channels - 1}")
        return channel

    def _engine(self) -> Carrier:
        if self._carrier is None:
            raise RuntimeError("a view is valid only until select returns")
        return self._carrier

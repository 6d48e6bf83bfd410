"""What a scheme is given: the setup of a run, and in each slot a view and the requests."""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple, Protocol

Outcome = Literal["delivered", "collided", "clashed", "blocked", "lost", "crowded"]
Learned = Iterable[tuple[int, int, Outcome]]


class _Basics(NamedTuple):
    pairs: int
    channels: int
    occupancy: Literal["shared", "exclusive"]
    sensing: Literal["all", "picked"]
    arrival: list[float]  # for each channel, the probability that a busy slot follows a free one
    release: list[float]  # for each channel, the probability that a free slot follows a busy one
    seed: int


class Setup(_Basics):
    """What a scheme knows before a run starts. It unpacks as its first seven fields; the others are keywords."""

    slots: int  # the measured slots
    warmup: int  # the slots before the measured ones
    run: int  # the number of the run, from 0
    frame_slots: int
    frames: int  # the frames in a packet
    clash_feedback: Literal["free", "always"]
    switch_slots: int
    sensing_delay: int
    rendezvous: Literal["ideal", "hop", "contend", "none"]
    rts_prob: float
    su_arrival: float
    buffer: int
    false_alarm: float
    missed_detection: float
    frames_law: Literal["fixed", "geometric"]
    max_wait: int | None = None
    pu_law: str | None = None  # of the free periods; None for a recording, or if bands differ in their laws
    pu_busy_law: str | None = None
    pu_queue: bool  # whether PUs queue on any channel
    network_pairs: int  # all pairs of the network, also those of groups that have other schemes
    group: list[str]  # for each of this scheme's pairs, the name of its group

    def __new__(cls, *basics: Any, **fields: Any) -> Setup:
        more = {name: fields.pop(name, None) for name in _FURTHER_FIELDS}
        setup = super().__new__(cls, *basics, **fields)
        vars(setup).update({name: value for name, value in more.items() if value is not None})
        return setup

    @functools.cached_property
    def success(self) -> list[list[float]]:
        """For each pair and channel, the probability that a frame which no PU hit is received."""
        return [[1.0] * self.channels for _ in range(self.pairs)]

    def _replace(self, **changes: Any) -> Setup:
        return Setup(**{**self._asdict(), **vars(self), **changes})


_FURTHER_FIELDS = (*Setup.__annotations__, "success")


def setup_from(message: dict[str, Any]) -> Setup:
    return Setup(**{name: message.get(name) for name in (*Setup._fields, *_FURTHER_FIELDS)})


class Request:
    """One pair asking for a channel. Before its first pick, its last channel, outcome and slot are None."""

    __slots__ = ("_state", "last_channel", "last_outcome", "last_slot", "pair")

    def __init__(
        self,
        pair: int,
        last_channel: int | None,
        last_outcome: Outcome | None,
        last_slot: int | None = None,
        tuned_to: int | None = None,
        is_handoff: bool = False,
        frames_left: int = 1,
    ) -> None:
        self.pair = pair
        self.last_channel = last_channel
        self.last_outcome = last_outcome
        self.last_slot = last_slot
        # The engine sends these, and gave_up, as one number, so that a scheme which ignores them does not pay for them.
        self._state = frames_left << 20 | (0 if tuned_to is None else tuned_to + 1) << 1 | is_handoff

    @property
    def tuned_to(self) -> int | None:
        """The channel that the pair last won. Winning any other costs a switch."""
        channel = (self._state >> 1 & 0x3FFFF) - 1
        return None if channel < 0 else channel

    @property
    def is_handoff(self) -> bool:
        """Whether the pair asks for a channel to go on with a packet, and not to start one."""
        return bool(self._state & 1)

    @property
    def frames_left(self) -> int:
        """How many frames of its packet are yet to be delivered."""
        return self._state >> 20

    @property
    def gave_up(self) -> bool:
        """Whether the pair's previous packet was given up under max_wait."""
        return bool(self._state >> 19 & 1)

    def __repr__(self) -> str:
        last = f"last_channel={self.last_channel}, last_outcome={self.last_outcome!r}, last_slot={self.last_slot}"
        return f"Request(pair={self.pair}, {last})"


class Carrier(Protocol):
    """The way to the engine during one run."""

    waited_in: dict[int, int]  # for a pair that has waited, the last slot in which it did
    # These have each channel's value in the slot of the question, or are empty. They save a view two calls.
    free_for: Sequence[int]
    busy_slots: Sequence[int]

    def advance(self, answer: object) -> tuple[str, int, list[Request], Learned]:
        """Answer the last question. Return the next one's type, slot and requests, and the outcomes before it."""

    def available(self) -> Sequence[int]:
        """Return the channels that are available in the slot of the question."""

    def history(self, fact: str, channel: int) -> int:
        """Return free_for or busy_slots of a channel."""

    def stays_free(self, channel: int, slots: int) -> float:
        """Return what the view's method does."""


def observe(channels: int, available: Iterable[int] | None, request: Request) -> list[float]:
    """Return 1 for each channel known to be available, -1 for each known not to be, and else 0.

    available is None for a pair that senses only the channel that it picks.
    """
    if available is None:
        values = [0.0] * channels
        if request.last_channel is not None:
            values[request.last_channel] = 1.0 if request.last_outcome in ("delivered", "clashed", "lost") else -1.0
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
        known = self._carrier.free_for if self._carrier else ()
        if type(channel) is int and 0 <= channel < len(known):
            return known[channel]
        return self._engine().history("free_for", self._existing(channel))

    def busy_slots(self, channel: int) -> int:
        """Return in how many slots so far, this one included, the channel was sensed busy."""
        known = self._carrier.busy_slots if self._carrier else ()
        if type(channel) is int and 0 <= channel < len(known):
            return known[channel]
        return self._engine().history("busy_slots", self._existing(channel))

    def stays_free(self, channel: int, slots: int) -> float:
        """Return the probability that a channel which is sensed free now stays free for the next slots, or else 0."""
        slots = operator.index(slots)
        if slots < 0:
            raise ValueError(f"stays_free needs 0 or more slots, not {slots}")
        return self._engine().stays_free(self._existing(channel), min(slots, 1 << 62))

    def observation(self, request: Request) -> list[float]:
        """Return what the Gymnasium environment would show this pair now."""
        if self._carrier is not None and self._carrier.waited_in.get(request.pair, -1) > (request.last_slot or 0):
            request = Request(request.pair, None, None)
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
            raise RuntimeError("a view is valid only until select or keep returns")
        return self._carrier

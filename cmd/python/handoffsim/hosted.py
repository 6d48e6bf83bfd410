"""Connects a scheme to a run that the library simulates here. The Go package hosted explains their shared memory."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

from .library import Library, Session
from .link import FEW_CHANNELS, Message, encode, note_waits
from .view import Learned, Outcome, Request

GO_ON, ANSWER_SELECT, ANSWER_KEEP, ASK_AVAILABLE, ASK_FREE_FOR, ASK_BUSY_SLOTS, ASK_STAYS_FREE = range(7)
HISTORIES = {"free_for": ASK_FREE_FOR, "busy_slots": ASK_BUSY_SLOTS}
WAITS = -(1 << 63)
ALL_CHANNELS = -1
KINDS = ("select", "keep", "pause", "end")
HEAD_WORDS = 3
REQUEST_WORDS = 3
MOST_REMEMBERED = 100_000


class BlankRequest(Request):
    """Making one of these and filling it takes half the time of calling Request."""

    __slots__ = ()
    __init__ = object.__init__


class Reports(dict[int, tuple[int, Any, Any]]):
    """The pair, channel and outcome that each word stands for. Looking them up is faster than making them."""

    def __init__(self, outcomes: list[Outcome]) -> None:
        self._outcomes = [sys.intern(name) for name in outcomes]

    def __missing__(self, word: int) -> tuple[int, Any, Any]:
        if len(self) >= MOST_REMEMBERED:
            self.clear()
        pair = word >> 32
        channel = (word >> 8 & 0xFFFFFF) - 1
        self[word] = (pair, None, None) if channel < 0 else (pair, channel, self._outcomes[word & 0xFF])
        return self[word]


class Hosted:
    def __init__(self, library: Library, order: Message) -> None:
        self.session = Session(library, order)
        self.kind = "start"
        self.slot = 0
        self.waited_in: dict[int, int] = {}
        self.free_for: Sequence[int] = ()
        self.busy_slots: Sequence[int] = ()
        self._step = self.session.step
        self._words = memoryview(self.session.memory).cast("q")
        self._reals = memoryview(self.session.memory).cast("d")
        self._reports = Reports(self.session.description["outcomes"])
        self._report_of = self._reports.__getitem__
        self._channels: int = self.session.description["channels"]
        self._question: list[int] = []
        self._asked = 0
        self._chances: dict[int, list[float]] = {}  # what stays_free has fetched in this slot, by its slots

    def advance(self, answer: Any) -> tuple[str, int, list[Request], Learned]:
        words = self._words
        if self.kind != "select":
            words[0] = ANSWER_KEEP if self.kind == "keep" else GO_ON
            words[1] = answer is True
        elif type(answer) is not list or len(answer) != self._asked:
            self._send_as_json(answer)
        else:
            words[0] = ANSWER_SELECT
            for at, pick in enumerate(answer, 1):
                if type(pick) is int and 0 <= pick < self._channels:
                    words[at] = pick
                elif not self._put_unusual(at, pick):
                    self._send_as_json(answer)
                    break

        length = self._step()
        if length < 0:
            self.session.raise_failure()
        if self._chances:
            self._chances = {}
        self.free_for = self.busy_slots = ()
        question = self._question = words[:length].tolist()
        reports = self._reports
        requests = []
        at = HEAD_WORDS
        end = question[2]
        while at < end:
            request = BlankRequest()
            request.pair, channel, request.last_outcome = reports[question[at]]
            request.last_channel = channel
            request.last_slot = None if channel is None else question[at + 1]
            request._state = question[at + 2]
            requests.append(request)
            at += REQUEST_WORDS
        self._asked = len(requests)
        kind = self.kind = KINDS[question[0]]
        slot = self.slot = question[1]
        return kind, slot, requests, map(self._report_of, question[end:])

    def _pair_at(self, place: int) -> int:
        return self._report_of(self._question[HEAD_WORDS + REQUEST_WORDS * place])[0]

    def _put_unusual(self, at: int, pick: Any) -> bool:
        """Put None or a NumPy integer into the words, or report that the pick is neither."""
        number = pick.tolist() if hasattr(pick, "tolist") else pick
        if number is None:
            self._words[at] = WAITS
            self.waited_in[self._pair_at(at - 1)] = self.slot
        elif type(number) is int and 0 <= number < self._channels:
            self._words[at] = number
        else:
            return False
        return True

    def _send_as_json(self, answer: object) -> None:
        """Send an answer that is no list of plain channels, so that the engine refuses it as it would over the pipe."""
        try:
            encode(answer)
        except (TypeError, ValueError):
            answer = repr(answer)
        self.session.call({"type": "picks", "channels": answer})
        self._words[0] = GO_ON
        note_waits(self.waited_in, answer, map(self._pair_at, range(self._asked)), self.slot)

    def available(self) -> list[int]:
        return self._ask(ASK_AVAILABLE, ALL_CHANNELS, 0)

    def history(self, fact: str, channel: int) -> int:
        if self._channels > FEW_CHANNELS:
            return int(self._ask(HISTORIES[fact], channel, 0)[0])
        values: list[int] = getattr(self, fact) or self._ask(HISTORIES[fact], ALL_CHANNELS, 0)
        setattr(self, fact, values)
        return values[channel]

    def stays_free(self, channel: int, slots: int) -> float:
        if self._channels > FEW_CHANNELS:
            return float(self._ask(ASK_STAYS_FREE, channel, slots)[0])
        if slots not in self._chances:
            self._chances[slots] = self._ask(ASK_STAYS_FREE, ALL_CHANNELS, slots)
        return self._chances[slots][channel]

    def _ask(self, fact: int, channel: int, slots: int) -> list[Any]:
        self._words[0] = fact
        self._words[1] = channel
        self._words[2] = slots
        length = self._step()
        if length < 0:
            self.session.raise_failure()
        return (self._reals if fact == ASK_STAYS_FREE else self._words)[:length].tolist()

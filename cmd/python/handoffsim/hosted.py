"""The carrier of a run that the library simulates in this process. program/hosted.go explains the memory."""

from __future__ import annotations

from pickle import loads
from typing import Any

from .library import Library, Session
from .link import FEW_CHANNELS, Message, encode, note_waits
from .view import Learned, Request

GO_ON, ANSWER_SELECT, ANSWER_KEEP, ASK_AVAILABLE, ASK_FREE_FOR, ASK_BUSY_SLOTS, ASK_STAYS_FREE = range(7)
HISTORIES = {"free_for": ASK_FREE_FOR, "busy_slots": ASK_BUSY_SLOTS}
WAITS = -(1 << 63)
ALL_CHANNELS = -1

allocate = object.__new__


class Hosted:
    def __init__(self, library: Library, order: Message) -> None:
        self.session = Session(library, order)
        self.kind = "start"
        self.slot = 0
        self.waited_in: dict[int, int] = {}
        self._step = self.session.step
        self._memory = self.session.memory
        self._words = memoryview(self._memory).cast("q")
        self._channels: int = self.session.description["channels"]
        self._asked: tuple[tuple[Any, ...], ...] = ()
        self._facts: dict[tuple[int, int], list[Any]] = {}  # of this slot

    def advance(self, answer: Any) -> tuple[str, int, list[Request], Learned]:
        words = self._words
        if self.kind != "select":
            words[0] = ANSWER_KEEP if self.kind == "keep" else GO_ON
            words[1] = answer is True
        elif type(answer) is not list or len(answer) != len(self._asked):
            self._send_as_json(answer)
        else:
            words[0] = ANSWER_SELECT
            for at, pick in enumerate(answer, 1):
                if type(pick) is int and 0 <= pick < self._channels:
                    words[at] = pick
                elif not self._put_unusual(at, pick):
                    self._send_as_json(answer)
                    break

        if self._step():
            self.session.raise_failure()
        if self._facts:
            self._facts = {}
        self.kind, self.slot, self._asked, learned = loads(self._memory)
        requests = []
        for pair, channel, outcome, slot in self._asked:
            request = allocate(Request)  # filling it here takes half the time of calling the class
            request.pair = pair
            request.last_channel = channel
            request.last_outcome = outcome
            request.last_slot = slot
            requests.append(request)
        return self.kind, self.slot, requests, learned

    def _put_unusual(self, at: int, pick: Any) -> bool:
        """Put None or a NumPy integer into the words, or report that the pick is neither."""
        number = pick.tolist() if hasattr(pick, "tolist") else pick
        if number is None:
            self._words[at] = WAITS
            self.waited_in[self._asked[at - 1][0]] = self.slot
        elif type(number) is int and 0 <= number < self._channels:
            self._words[at] = number
        else:
            return False
        return True

    def _send_as_json(self, answer: object) -> None:
        """Have the engine judge an odd answer, in the words that it has for the pipe."""
        try:
            encode(answer)
        except (TypeError, ValueError):
            answer = repr(answer)
        self.session.call({"type": "picks", "channels": answer})
        self._words[0] = GO_ON
        note_waits(self.waited_in, answer, (request[0] for request in self._asked), self.slot)

    def available(self) -> list[int]:
        return self._ask(ASK_AVAILABLE, ALL_CHANNELS, 0)

    def history(self, fact: str, channel: int) -> int:
        value: int = self._fact(HISTORIES[fact], channel, 0)
        return value

    def stays_free(self, channel: int, slots: int) -> float:
        value: float = self._fact(ASK_STAYS_FREE, channel, slots)
        return value

    def _fact(self, fact: int, channel: int, slots: int) -> Any:
        if self._channels > FEW_CHANNELS:
            return self._ask(fact, channel, slots)[0]
        if (fact, slots) not in self._facts:
            self._facts[fact, slots] = self._ask(fact, ALL_CHANNELS, slots)
        return self._facts[fact, slots][channel]

    def _ask(self, fact: int, channel: int, slots: int) -> list[Any]:
        self._words[0] = fact
        self._words[1] = channel
        self._words[2] = slots
        if self._step():
            self.session.raise_failure()
        values: list[Any] = loads(self._memory)
        return values

"""The carrier of a run that the library simulates in this process. program/hosted.go explains the words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, get_args

from .library import Library, Session
from .link import FEW_CHANNELS, Message, encode
from .view import Learned, Outcome, Request

GO_ON, ANSWER_SELECT, ANSWER_KEEP, ASK_AVAILABLE, ASK_FREE_FOR, ASK_BUSY_SLOTS, ASK_STAYS_FREE = range(7)
HISTORIES = {"free_for": ASK_FREE_FOR, "busy_slots": ASK_BUSY_SLOTS}
KINDS = ("select", "keep", "pause", "end")
OUTCOMES: tuple[Outcome, ...] = get_args(Outcome)
WAITS = -(1 << 63)
ALL_CHANNELS = -1


class Hosted:
    def __init__(self, library: Library, order: Message) -> None:
        self.session = Session(library, order)
        self.kind = "start"
        self.slot = 0
        self.waited_in: dict[int, int] = {}
        self._step = self.session.step
        self._words = memoryview(self.session.memory).cast("q")
        self._reals = memoryview(self.session.memory).cast("d")
        self._channels: int = self.session.description["channels"]
        self._asked = 0
        self._facts: dict[tuple[int, int], Sequence[Any]] = {}  # of this slot

    def advance(self, answer: Any) -> tuple[str, int, list[Request], Learned]:
        words = self._words
        if self.kind == "select":
            words[0] = ANSWER_SELECT
            if type(answer) is not list or len(answer) != self._asked:
                self._send_as_json(answer)
            else:
                at = 1
                for pick in answer:
                    if type(pick) is int and 0 <= pick < self._channels:
                        words[at] = pick
                    elif not self._put_unusual(at, pick):
                        self._send_as_json(answer)
                        break
                    at += 1
        elif self.kind == "keep":
            words[0] = ANSWER_KEEP
            words[1] = answer
        else:
            words[0] = GO_ON

        length = self._step()
        if length < 0:
            self.session.raise_failure()
        if self._facts:
            self._facts = {}
        reply = words[:length].tolist()
        kind = self.kind = KINDS[reply[0]]
        slot = self.slot = reply[1]
        self._asked = reply[2]
        requests = []
        at = 3
        for _ in range(self._asked):
            if reply[at + 1] < 0:
                requests.append(Request(reply[at], None, None, None))
            else:
                requests.append(Request(reply[at], reply[at + 1], OUTCOMES[reply[at + 2]], reply[at + 3]))
            at += 4
        learned = []
        while at < length:
            learned.append((reply[at], reply[at + 1], OUTCOMES[reply[at + 2]]))
            at += 3
        return kind, slot, requests, learned

    def _put_unusual(self, at: int, pick: Any) -> bool:
        """Put None or a NumPy integer into the words, or report that the pick is neither."""
        number = pick.tolist() if hasattr(pick, "tolist") else pick
        if number is None:
            self._words[at] = WAITS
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
        self.session.call({"channels": answer})
        self._words[0] = GO_ON

    def available(self) -> list[int]:
        return self._words[: self._ask(ASK_AVAILABLE, ALL_CHANNELS, 0)].tolist()

    def history(self, fact: str, channel: int) -> int:
        value: int = self._fact(self._words, HISTORIES[fact], channel, 0)
        return value

    def stays_free(self, channel: int, slots: int) -> float:
        value: float = self._fact(self._reals, ASK_STAYS_FREE, channel, slots)
        return value

    def _fact(self, reply: memoryview[Any], fact: int, channel: int, slots: int) -> Any:
        if self._channels > FEW_CHANNELS:
            self._ask(fact, channel, slots)
            return reply[0]
        if (fact, slots) not in self._facts:
            self._facts[fact, slots] = reply[: self._ask(fact, ALL_CHANNELS, slots)].tolist()
        return self._facts[fact, slots][channel]

    def _ask(self, fact: int, channel: int, slots: int) -> int:
        self._words[0] = fact
        self._words[1] = channel
        self._words[2] = slots
        length: int = self._step()
        if length < 0:
            self.session.raise_failure()
        return length

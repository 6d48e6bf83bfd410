"""The line protocol, and the class that connects a scheme to the engine over it."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

from .view import Learned, Request

PROTOCOL = 1
FEW_CHANNELS = 64  # asking about one channel takes about as long as being sent a fact about this many

Message = dict[str, Any]


def plain(value: object) -> object:
    """Make JSON of NumPy's and PyTorch's values. Any other object becomes its repr, which the error then shows."""
    to_list = getattr(value, "tolist", None)
    return to_list() if to_list else repr(value)


encode = json.JSONEncoder(default=plain, allow_nan=False).encode


def note_waits(waited_in: dict[int, int], answer: object, pairs: Iterable[int], slot: int) -> None:
    if isinstance(answer, list):
        waited_in.update((pair, slot) for pair, pick in zip(pairs, answer) if pick is None)


class LinkClosed(BaseException):
    """The other side has gone. It is no Exception, so that a scheme does not catch it by chance."""


class Link:
    """One JSON object on each line, in both directions."""

    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._incoming = incoming
        self._outgoing = outgoing
        self._decode = json.JSONDecoder().raw_decode

    def send(self, message: Message) -> None:
        self._outgoing.write(encode(message).encode() + b"\n")
        self._outgoing.flush()

    def receive(self) -> Message:
        line = self._incoming.readline()
        if not line:
            raise LinkClosed
        message: Message = self._decode(line.decode())[0]
        return message


class Pipe:
    """The carrier of a run that the command simulates, from its start message to its end message.

    Facts about the spectrum are fetched when first used, and the next slot's message
    brings those that this one needed. So a scheme pays only for what it looks at.
    """

    free_for: Sequence[int] = ()  # both stay empty, since history counts how often each fact is looked at
    busy_slots: Sequence[int] = ()

    def __init__(self, link: Link, channels: int) -> None:
        self._link = link
        self._channels = channels
        self._message: Message = {"type": "start"}
        self.waited_in: dict[int, int] = {}
        self._sent: list[str] | None = None  # the facts that messages bring
        self._used: dict[str, int] = {}  # how often each fact was looked at in this slot

    def advance(self, answer: object) -> tuple[str, int, list[Request], Learned]:
        reply = {"keep" if self._message["type"] == "keep" else "channels": answer}
        facts = list(filter(self._is_worth_sending, self._used))
        if facts != self._sent:
            self._sent = facts
            reply["send"] = [*facts, "state"]
        self._used = {}
        if self._message["type"] == "select":
            note_waits(self.waited_in, answer, self._message["pairs"], self._message["slot"])
        try:
            self._link.send(reply)
        except (TypeError, ValueError):  # picks that JSON cannot hold, such as NaN
            self._link.send({"channels": repr(answer)})
        message = self._link.receive()
        self._message = message
        learned = message.get("learned", ())
        if message["type"] == "end":
            return "end", 0, [], learned
        requests = list(
            map(Request, message["pairs"], message["last_channels"], message["last_outcomes"], message["last_slots"])
        )
        for request, state in zip(requests, message["state"]):
            request._state = state
        return message["type"], message["slot"], requests, learned

    def available(self) -> list[int]:
        self._used["available"] = self._channels
        return self._whole("available")

    def history(self, fact: str, channel: int) -> int:
        self._used[fact] = self._used.get(fact, 0) + 1
        if fact in self._message or self._is_worth_sending(fact):
            return self._whole(fact)[channel]
        value: int = self._ask({"ask": fact, "channel": channel})["value"]
        return value

    def stays_free(self, channel: int, slots: int) -> float:
        if self._channels > FEW_CHANNELS:
            return float(self._ask({"ask": "stays_free", "channel": channel, "slots": slots})["value"])
        key = f"stays_free {slots}"
        if key not in self._message:
            self._message[key] = self._ask({"ask": "stays_free", "slots": slots})["stays_free"]
        return float(self._message[key][channel])

    def is_trial(self) -> bool:
        """Report whether a run that has ended was cut short."""
        return bool(self._message.get("trial"))

    def _is_worth_sending(self, fact: str) -> bool:
        return FEW_CHANNELS * self._used[fact] >= self._channels

    def _whole(self, fact: str) -> list[int]:
        if fact not in self._message:
            self._message[fact] = self._ask({"ask": fact})[fact]
        values: list[int] = self._message[fact]
        return values

    def _ask(self, question: Message) -> Message:
        self._link.send(question)
        return self._link.receive()

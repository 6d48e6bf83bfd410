"""One run of a scheme, over any carrier."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

from .link import plain
from .view import Carrier, Request, Setup, View


def play(scheme: Any, setup: Setup, carrier: Carrier) -> None:
    """Let the scheme answer every question of a run. This loop is most of the time of a fast scheme."""
    advance = carrier.advance
    answer: object = None
    while True:
        kind, slot, asked, learned = advance(answer)
        for pair, channel, outcome in learned:
            scheme.learn(pair, channel, outcome)
        if kind == "end":
            return
        view = View(slot, setup, carrier)
        requests = asked.copy()
        answer = scheme.select(view, requests)
        if type(answer) is not list:
            answer = as_list(answer, len(asked))
        if requests != asked and isinstance(answer, list):
            answer = in_order_asked(answer, requests, asked)
        view._carrier = None


def as_list(picks: object, wanted: int) -> object:
    """Make a list of an array or an iterator. One item too many is enough to refuse an endless one."""
    if not isinstance(picks, Iterable) or isinstance(picks, (str, Mapping, Set)):
        return picks
    return plain(picks) if hasattr(picks, "tolist") else list(islice(picks, wanted + 1))


def in_order_asked(picks: list[object], requests: list[Request], asked: list[Request]) -> list[object]:
    """Undo any sorting or shuffling that the scheme did to its list of requests."""
    if len(picks) != len(asked) or set(requests) != set(asked):
        return picks
    pick_of = dict(zip(requests, picks))
    return [pick_of[request] for request in asked]

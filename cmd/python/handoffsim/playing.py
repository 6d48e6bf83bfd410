"""Plays one run of a scheme. Its carrier, which is the library or the pipe, connects it to the engine."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Set
from itertools import islice
from numbers import Real
from typing import Any

from .link import plain
from .loading import Refusal, has_method
from .view import Carrier, Request, Setup, View


class BlankView(View):
    """Making one of these and filling it takes half the time of calling View."""

    __slots__ = ()
    __init__ = object.__init__


def play(scheme: Any, setup: Setup, carrier: Carrier, on_pause: Callable[[], None] | None = None) -> bool:
    """Let the scheme answer every question of a run, and return whether there was any.

    This loop is most of the time of a fast scheme.
    """
    advance = carrier.advance
    answer: object = None
    view: View | None = None
    while True:
        kind, slot, asked, learned = advance(answer)
        for pair, channel, outcome in learned:
            scheme.learn(pair, channel, outcome)
        if kind == "select":
            view = BlankView()
            view.slot = slot
            view._setup = setup
            view._carrier = carrier
            view._listed = None
            requests = asked.copy()
            answer = scheme.select(view, requests)
            if type(answer) is not list:
                answer = as_list(answer, len(asked))
            if requests != asked and isinstance(answer, list):
                answer = in_order_asked(answer, requests, asked)
            view._carrier = None
        elif kind == "keep":
            view = View(slot, setup, carrier)
            answer = as_truth(scheme.keep(view, asked[0]))
            view._carrier = None
        elif kind == "end":
            return view is not None
        elif on_pause is not None:
            on_pause()


def as_truth(answer: object) -> bool:
    if answer is None:
        raise Refusal("keep returned None; expected True to keep the channel, or False to leave it")
    return bool(answer)


def report_of(scheme: Any) -> dict[str, float | None] | None:
    """Return the scheme's own numbers, with None for NaN."""
    report = scheme.report() if has_method(type(scheme), "report") else None
    if report is None:
        return None
    if not isinstance(report, Mapping):
        raise Refusal(f"report returned {report!r:.200}; expected a dictionary of names and numbers")
    return numbers_of(report)


def numbers_of(report: Mapping[Any, Any]) -> dict[str, float | None]:
    """Check the names and the numbers that a scheme reports for one run."""
    numbers: dict[str, float | None] = {}
    for name, given in report.items():
        value = plain(given) if hasattr(given, "tolist") else given
        if not isinstance(name, str) or not name or not name.isprintable():
            raise Refusal(f"report returned the name {name!r:.200}; expected printable text")
        if not isinstance(value, Real) or math.isinf(value):
            raise Refusal(f"report returned {given!r:.200} for {name!r}; expected a finite number")
        numbers[name] = None if math.isnan(value) else float(value)
    return numbers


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

"""Treats a large container of plain data as one part, which the C pickler handles without a walk in Python.

A row is a list, dictionary or array in such a container. Rows can belong to its part only if nothing else
holds them. A few that something else does hold are left out, and become the children of the part.
"""

from __future__ import annotations

import collections
import functools
import gc
import io
import itertools
import numbers
import pickle
import sys
from collections.abc import Callable, Iterable
from typing import Any

# This starts the digest of such a part. The digest of its recipe follows, and then the places of the rows left out.
BULK = "bulk-"
FEWEST_ENTRIES = 100
FEWEST_OBJECTS = 10_000
MOST_LEFT_OUT = 16  # their places must fit into the name of a file
CONTAINERS = {list, dict, collections.defaultdict}


@functools.cache
def is_inline(kind: type) -> bool:
    """Report whether objects of a type belong to the part that holds them, as numbers, texts and tuples do."""
    is_number = issubclass(kind, numbers.Number) and kind.__module__ in ("builtins", "numpy")
    return is_number or kind in (type(None), str, bytes, tuple)


def row_kinds() -> set[type]:
    return {*CONTAINERS, getattr(sys.modules.get("numpy"), "ndarray", list)}


def of_kinds(items: list[Any], kinds: set[type]) -> list[Any]:
    return list(itertools.compress(items, map(kinds.__contains__, map(type, items))))


def shared_rows(items: list[Any]) -> set[int]:
    """Return the ids of the rows that have a second holder. The items must be a fresh list of a container's own."""
    rows = of_kinds(items, row_kinds())
    # A row with one holder has four references: from that holder, from items, from rows, and as the argument.
    return {id(rows[place]) for place, count in enumerate(map(sys.getrefcount, rows)) if count > 4}


def count_plain(items: list[Any], may_have_rows: bool = True) -> float:
    """Count the objects in and below the items. The result is NaN unless all are plain, and no row is shared."""
    kinds = set(map(type, items))
    others = set(itertools.filterfalse(is_inline, kinds))
    if type in others and set(of_kinds(items, {type})) <= {int, float, *CONTAINERS}:
        others.remove(type)  # a defaultdict holds such a type
    if others and (not may_have_rows or others - row_kinds() or shared_rows(items)):
        return float("nan")
    if others - CONTAINERS and any(array.dtype.hasobject for array in of_kinds(items, others - CONTAINERS)):
        return float("nan")
    count: float = len(items)
    if tuple in kinds:  # a tuple may be shared, and with it any row in it
        count += count_plain(gc.get_referents(*of_kinds(items, {tuple})), may_have_rows=False)
    if others:
        count += count_plain(gc.get_referents(*of_kinds(items, others)))
    return count


def reduce_array(array: Any) -> Any:
    """NumPy's own way spells out the type of the elements, which takes most of the time for a short row."""
    is_simple = array.flags.c_contiguous and array.dtype.kind in "biuf" and array.size > 0
    return (type(array), (array.shape, array.dtype.str, bytearray(array.data))) if is_simple else array.__reduce__()


def dumps(content: object) -> bytes:
    file = io.BytesIO()
    pickler = pickle.Pickler(file, protocol=5)
    pickler.fast = True  # the bytes must not depend on which equal texts are one object
    if numpy := sys.modules.get("numpy"):
        pickler.dispatch_table = {numpy.ndarray: reduce_array, numpy.float64: lambda x: (numpy.float64, (float(x),))}
    pickler.dump(content)
    return file.getvalue()


def take_apart(entries: list[Any], like: str | None) -> tuple[bytes, dict[int, object]] | None:
    """Return the pickle of a container's entries and the rows left out of it, or None if it is no bulk.

    like is the digest of the part with which it will be compared, if any. The same rows are then left out.
    """
    if len(entries) < FEWEST_ENTRIES or (like and not like.startswith(BULK)):
        return None
    if like:
        places = [int(place) for place in like.split("-")[2:]]
    else:
        shared = shared_rows(entries)
        places = [place for place, entry in enumerate(entries) if id(entry) in shared] if shared else []
    left_out = {place: entries[place] for place in places}
    for place in places:
        entries[place] = None
    is_bulk = len(places) <= MOST_LEFT_OUT and count_plain(entries) >= FEWEST_OBJECTS
    taken = (dumps(entries), left_out) if is_bulk else None
    for place, row in left_out.items():
        entries[place] = row
    return taken


def may_hold(pickled: bytes, constants: Iterable[object]) -> bool:
    """Report whether one of the constants may be in a pickle."""
    return any(dumps(constant)[11:-1] in pickled for constant in constants)  # without the header and the end


def way_back_for_rows(bulk: Any, left_out: Iterable[object]) -> Callable[[], None]:
    """Return a function that gives the rows of a bulk the contents that they have now."""
    shared = set(map(id, left_out))
    entries = bulk.values() if hasattr(bulk, "values") else bulk
    rows = of_kinds([entry for entry in entries if id(entry) not in shared], row_kinds())
    before = dumps(rows)

    def refill() -> None:
        for row, saved in zip(rows, pickle.loads(before)) if dumps(rows) != before else ():
            if isinstance(row, dict):
                row.clear()
                row.update(saved)
            elif dumps(row) != dumps(saved):
                row[:] = saved

    return refill

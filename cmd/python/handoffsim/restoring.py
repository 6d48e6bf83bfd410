"""Gives the user's own modules, in a worker, the values that they have in the caller.

The worker imports each module from its file, and then applies what snapshots.py has listed.
"""

from __future__ import annotations

import importlib
import json
import os
import pickle
import sys
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from .loading import Refusal

# The environment variable that names a snapshot for each scheme file, as JSON.
SNAPSHOTS = "HANDOFFSIM_SNAPSHOTS"


class Entry(NamedTuple):
    """One value. It is pickled as a plain tuple, so that a worker needs no package."""

    path: tuple[str, ...]  # the module, and the attributes that lead from it to the value
    value: object
    is_outline: bool  # the value cannot be pickled, so the worker can only check that its own looks the same


def part_of(owner: object, name: str) -> Any:
    """Return an attribute as it is stored, and not as a class would bind it."""
    stored = getattr(owner, "__dict__", {})
    return stored[name] if name in stored else getattr(owner, name)


def outline(value: object, depth: int = 6) -> object:
    """Describe a value by its plain parts, and by the types of the others."""
    if value is None or isinstance(value, (bool, int, float, str, bytes)):
        return repr(value)
    if depth > 0 and isinstance(value, Mapping):
        return [(outline(key, 0), outline(part, depth - 1)) for key, part in value.items()]
    if depth > 0 and isinstance(value, (list, tuple)):
        return [outline(part, depth - 1) for part in value]
    if type(value).__name__ == "ndarray":
        return repr(value)
    is_record = type(value).__name__ == "SimpleNamespace" or is_own(sys.modules.get(type(value).__module__))
    if depth > 0 and is_record and hasattr(value, "__dict__"):
        return outline(vars(value), depth - 1)
    return type(value).__name__


def is_own(module: object) -> bool:
    """Report whether a module is the user's, and not part of Python or of an installed package."""
    names = getattr(module, "__dict__", {})
    file = names.get("__file__")
    if not isinstance(file, str) or not file.endswith(".py"):
        return False
    is_installed = "site-packages" in file or "dist-packages" in file or file.startswith(os.path.dirname(os.__file__))
    return not is_installed and names["__name__"].partition(".")[0] not in ("handoffsim", "__main__", "__mp_main__")


def restore(entries: Iterable[Any]) -> None:
    for path, value, is_outline in map(Entry._make, entries):
        name = ".".join(path)
        try:
            owner = importlib.import_module(path[0])
            for step in path[1:-1]:
                owner = part_of(owner, step)
            if not is_outline:
                setattr(owner, path[-1], value)
                continue
            is_same = outline(part_of(owner, path[-1])) == value
        except (AttributeError, TypeError, ValueError):
            is_same = False
        if not is_same:
            raise Refusal(f"{name} cannot be sent to the workers, and is not what its file makes; pass debug=True")


def read_snapshot(file: str) -> bytes | None:
    """Return what the caller has saved for a scheme file, if anything."""
    path = json.loads(os.environ.get(SNAPSHOTS, "{}")).get(os.path.realpath(file))
    if path is None:
        return None
    with open(path, "rb") as saved:
        return saved.read()


def restore_snapshot(snapshot: bytes) -> None:
    folders, pickled = pickle.loads(snapshot)
    sys.path += [folder for folder in folders if folder not in sys.path]
    restore(pickle.loads(pickled))

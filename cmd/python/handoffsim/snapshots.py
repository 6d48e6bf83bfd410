"""Lists the values that the user's own modules have now, for restoring.py to apply in a worker."""

from __future__ import annotations

import enum
import functools
import linecache
import os
import re
import sys
import types
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from .restoring import Entry, is_own, outline, part_of

CACHED_FUNCTION = type(functools.cache(len))
# The parts of a definition that hold its code and values.
PARTS: dict[type, tuple[str, ...]] = {
    types.FunctionType: ("__code__", "__defaults__", "__kwdefaults__"),
    staticmethod: ("__func__",),
    classmethod: ("__func__",),
    property: ("fget",),
    functools.cached_property: ("func",),
    CACHED_FUNCTION: ("__wrapped__",),
}

# For each own module, the spec of its latest import, and when its file had been written by then.
first_seen: dict[str, tuple[object, float]] = {}


def own_modules() -> dict[str, types.ModuleType]:
    modules = {name: module for name, module in list(sys.modules.items()) if is_own(module) and module.__name__ == name}
    for name, module in modules.items():
        if name not in first_seen or first_seen[name][0] is not module.__spec__:
            first_seen[name] = module.__spec__, written(module)
    return modules


def written(module: types.ModuleType) -> float:
    file = str(module.__file__)
    return os.path.getmtime(file) if os.path.exists(file) else 0


def words_in(code: types.CodeType) -> list[str]:
    """Return the names and the texts that code uses, which are all that it can import or look up by name."""
    inner = [word for part in code.co_consts if isinstance(part, types.CodeType) for word in words_in(part)]
    return [*code.co_names, *(part for part in code.co_consts if isinstance(part, str)), *inner]


def named_by(words: Iterable[str], modules: Iterable[str]) -> set[str]:
    steps = {step for word in words for step in word.split(".")}
    return {name for name in modules if steps.issuperset(name.split(".")[-1:])}


def values_in(path: tuple[str, ...], owner: object) -> Iterator[tuple[tuple[str, ...], object]]:
    """Yield all that can be set in a module, class or function. What the module defines is not sent, but gone into."""
    is_definition = isinstance(owner, (types.ModuleType, type, types.FunctionType))
    stored = [name for name in vars(owner) if not re.fullmatch("__.*__|_abc_impl", name)] if is_definition else []
    methods = [name for name in vars(owner) if name not in stored] if isinstance(owner, type) else []
    for name in [*PARTS.get(type(owner), ()), *stored, *methods]:
        value = part_of(owner, name)
        if is_defined_at((*path, name), value):
            if not isinstance(value, enum.EnumMeta):
                yield from values_in((*path, name), value)
        elif name not in methods and not is_slot(owner, value):
            yield (*path, name), value


def is_defined_at(path: tuple[str, ...], value: object) -> bool:
    while type(value) in PARTS and not isinstance(value, types.FunctionType):
        value = part_of(value, PARTS[type(value)][0])
    if not isinstance(value, (type, types.FunctionType)):
        return False
    inner = [parts[0] for parts in PARTS.values()]
    return value.__module__ == path[0] and value.__qualname__ == ".".join(s for s in path[1:] if s not in inner)


def is_slot(owner: object, value: object) -> bool:
    """Report whether Python itself has made the value, for a field of a class."""
    return isinstance(owner, type) and type(value).__name__ in ("member_descriptor", "_tuplegetter")


def is_reassigned(name: str) -> bool:
    """Report whether the script, a notebook's cell or an own module may give a module's variable another value."""
    files = [getattr(module, "__file__", "") for module in [sys.modules["__main__"], *own_modules().values()]]
    sources = ["".join(linecache.getlines(file)) for file in {*files, *linecache.cache} if "site-packages" not in file]
    sources += getattr(sys, "orig_argv", [])
    pattern = rf"(?<!self)\.{name}\s*=[^=]|\bglobal\b.*\b{name}\b|setattr\(.*['\"]{name}['\"]"
    return any(re.search(pattern, source) for source in sources)


# A Survey pickles a value. It returns the own modules that the pickle refers to, and the words of its code.
Survey = Callable[[object], tuple[set[str], set[str]]]


def snapshot(
    wanted: set[str], words: set[str], survey: Survey, left_out: Iterable[str] = ()
) -> list[tuple[object, ...]]:
    """Return the entries of some own modules, and of those that they or the words lead to."""
    modules = {name: module for name, module in own_modules().items() if name not in left_out}
    entries: list[Entry] = []
    unpicklable = []
    done: set[str] = set()
    while pending := sorted((wanted | named_by(words, modules)) & modules.keys() - done):
        done.add(pending[0])
        for path, value in values_in((pending[0],), modules[pending[0]]):
            try:
                more_modules, more_words = survey(value)
            except Exception:
                unpicklable.append((path, value))
                continue
            entries.append(Entry(path, value, False))
            wanted = wanted | more_modules
            words = words | more_words
    for path, value in unpicklable:
        if path[-1] not in words:
            continue
        if is_reassigned(path[-1]):
            raise ValueError(
                f"{'.'.join(path)} cannot be pickled, so the workers cannot get the value that was assigned to it; "
                "create it inside the scheme, or pass debug=True"
            )
        entries.append(Entry(path, outline(value), True))
    return [tuple(entry) for entry in entries]


def snapshot_for_file(file: Path, survey: Survey) -> list[tuple[object, ...]]:
    """Return the entries of the modules that a scheme file may import. A file means what is on the disk now."""
    try:
        words = set(words_in(compile(file.read_bytes(), file, "exec", dont_inherit=True)))
    except (OSError, SyntaxError, ValueError):
        return []  # the command says what is wrong
    modules = own_modules()
    left_out = []
    for name, module in modules.items():
        beside = file.parent.joinpath(*name.split(".")).with_suffix(".py")
        if os.path.realpath(str(module.__file__)) == os.path.realpath(file):
            left_out.append(name)
        elif beside.exists() and os.path.realpath(beside) != os.path.realpath(str(module.__file__)):
            left_out.append(name)  # the worker imports another of that name
        elif written(module) != first_seen[name][1]:
            left_out.append(name)
            if named_by(words, [name]):
                warnings.warn(
                    f"{module.__file__} has changed since it was imported: {file.name} gets the new file, "
                    "without any value that was set in it here",
                    stacklevel=2,
                )
    return snapshot(set(), words, survey, left_out)

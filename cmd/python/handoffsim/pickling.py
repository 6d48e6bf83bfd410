"""Makes a Python file of a class or function, for workers in other processes."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import importlib.util
import inspect
import io
import linecache
import marshal
import os
import pickle
import re
import sys
import types
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from .host import MODULE_ENTRIES, OBJECT_OPTIONS
from .restoring import is_own
from .snapshots import CACHED_FUNCTION, snapshot, snapshot_for_file, words_in

# Without cloudpickle, plain values still reach the modules of a scheme file.
library: Any = importlib.import_module("cloudpickle") if importlib.util.find_spec("cloudpickle") else pickle

SOURCE = """\
# Written by handoffsim: {name}, pickled by Python {version}.
import linecache
import pickle
import sys

if sys.version_info[:2] != {release!r}:
    raise RuntimeError("this file needs Python {version}")
sys.path[:] = {path!r}
linecache.cache.update({lines!r})
{role}, {options}, {entries} = pickle.loads({pickled!r})
"""


def as_source(role: str, thing: Any, options: Mapping[str, object]) -> tuple[str, str]:
    """Return a file that defines the thing under the name of its role, and a digest of what decides its results."""
    if library is pickle:
        raise ImportError("a class or function needs cloudpickle: pip install cloudpickle, or pass debug=True")
    with contextlib.ExitStack() as sent_whole:
        sent_whole.enter_context(by_value(thing))
        if not can_pickle((thing, options)):
            sent_whole.close()  # workers can still import it, if it is from a module
        try:
            modules, words = survey((thing, options))
        except Exception as error:
            raise ValueError(
                f"{name_of(thing)} cannot be sent to the workers, since {culprit(thing, options)} "
                f"cannot be pickled ({error}); create that inside the scheme, or pass debug=True"
            ) from None
        content = (thing, dict(options), snapshot(modules, words, survey))
        pickled = dumps(content)
        digest, files = fingerprint(content)
    path = search_path()
    # A notebook's cells are in no file, and a traceback should show their lines.
    lines = {file: (0, None, linecache.getlines(file), file) for file in sorted(files) if not os.path.exists(file)}
    version = sys.version.split()[0]
    source = SOURCE.format(
        name=ascii(name_of(thing)),
        version=version,
        release=tuple(sys.version_info[:2]),
        path=path,
        lines=lines,
        role=role,
        options=OBJECT_OPTIONS,
        entries=MODULE_ENTRIES,
        pickled=pickled,
    )
    return source, hashlib.sha256(f"{digest} {version} {path}".encode()).hexdigest()


def snapshot_of_imports(file: Path) -> bytes | None:
    """Return what restore_snapshot takes, if a scheme file imports modules of which this process has its own."""
    entries = snapshot_for_file(file, survey)
    return pickle.dumps((search_path(), dumps(entries))) if entries else None


def search_path() -> list[str]:
    return [os.path.abspath(folder) for folder in sys.path]


def name_of(thing: object) -> str:
    return str(getattr(thing, "__name__", type(thing).__name__))


@contextlib.contextmanager
def by_value(thing: object) -> Iterator[None]:
    """Send the thing's own module as it is now, so that the workers need not run its file, which may be a script."""
    module: Any = inspect.getmodule(thing)
    if not is_own(module) or module.__name__ in library.list_registry_pickle_by_value():
        yield
        return
    library.register_pickle_by_value(module)
    try:
        yield
    finally:
        library.unregister_pickle_by_value(module)


class Call:
    """What a call returns, made when it is unpickled."""

    def __init__(self, function: Callable[..., Any], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call

    def __call__(self, *arguments: object) -> object:
        function, own = self._call
        return function(*own)(*arguments)


class Pickler(library.Pickler):  # type: ignore[misc]
    """It notes which own modules the workers will import, and the words of all code."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.modules: set[str] = set()
        self.words: set[str] = set()

    def reducer_override(self, item: Any) -> Any:
        if isinstance(item, types.CodeType):
            self.words.update(words_in(item))
            return marshal.loads, (marshal.dumps(item),)  # with its file's name, which cloudpickle may drop
        if isinstance(item, types.ModuleType) and sys.modules.get(item.__name__) is item:
            self.modules.add(item.__name__)
            return importlib.import_module, (item.__name__,)
        if isinstance(item, functools.cached_property):  # which holds a lock before Python 3.12
            return functools.cached_property, (item.func,), {"attrname": item.attrname}
        if isinstance(item, CACHED_FUNCTION) and not is_importable(item):
            size = item.cache_parameters()
            return Call(functools.lru_cache, size["maxsize"], size["typed"]), (item.__wrapped__,)
        reduced = NotImplemented if library is pickle else super().reducer_override(item)
        if reduced is NotImplemented and isinstance(item, (type, types.FunctionType, CACHED_FUNCTION)):
            self.modules.add(item.__module__)
        return reduced


def is_importable(function: Any) -> bool:
    """Report whether the workers get a cached function by importing its module."""
    sent_whole = () if library is pickle else library.list_registry_pickle_by_value()
    found = sys.modules.get(function.__module__)
    for name in function.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is function and function.__module__ not in ("__main__", *sent_whole)


def dumps(content: object) -> bytes:
    file = io.BytesIO()
    Pickler(file).dump(content)
    return file.getvalue()


def survey(content: object) -> tuple[set[str], set[str]]:
    pickler = Pickler(io.BytesIO())
    pickler.dump(content)
    return pickler.modules, pickler.words


def can_pickle(content: object) -> bool:
    try:
        dumps(content)
    except Exception:
        return False
    return True


def fingerprint(content: object) -> tuple[str, set[str]]:
    """Return the digest of a pickle without what differs between kernels, and the files of the code in it."""
    files: set[str] = set()

    class Fingerprinter(Pickler):
        def persistent_id(self, item: object) -> object:
            if isinstance(item, (set, frozenset)) and all(type(member) is str for member in item):
                return type(item).__name__, sorted(item)
            return item.encode(errors="surrogatepass").hex().encode() if type(item) is str else None

        def reducer_override(self, item: object) -> Any:
            if isinstance(item, types.CodeType):
                files.add(item.co_filename)
                parts = item.co_code, item.co_consts, item.co_names, item.co_varnames, item.co_freevars
                counts = item.co_argcount, item.co_kwonlyargcount, item.co_flags
                return tuple, ((parts, counts, getattr(item, "co_exceptiontable", b"")),)
            reduced = super().reducer_override(item)
            if isinstance(item, type) and isinstance(reduced, tuple):  # each class gets a random id
                arguments = tuple(a for a in reduced[1] if not (type(a) is str and re.fullmatch("[0-9a-f]{32}", a)))
                if len(reduced) > 2 and reduced[2]:
                    reduced[2][0].pop("__firstlineno__", None)  # in a copy of the class's dictionary
                return reduced[0], arguments, *reduced[2:]
            return reduced

    file = io.BytesIO()
    Fingerprinter(file).dump(content)
    return hashlib.sha256(file.getvalue()).hexdigest(), files


def culprit(thing: object, options: Mapping[str, object]) -> str:
    """Name the innermost part that cannot be pickled."""
    name = name_of(thing)
    parts = {**{f"the option {key}": value for key, value in options.items()}, name: thing}
    seen: set[int] = set()
    while failing := [(key, part) for key, part in parts.items() if id(part) not in seen and not can_pickle(part)]:
        name, part = failing[0]
        seen.add(id(part))
        parts = parts_of(name, part)
    return name


def parts_of(name: str, thing: object) -> dict[str, object]:
    thing = getattr(thing, "__func__", thing)
    thing = getattr(thing, "__wrapped__", thing)
    if isinstance(thing, type):
        members = {
            f"{name}.{key}": value for key, value in vars(thing).items() if key not in ("__dict__", "__weakref__")
        }
        return {**members, **{base.__name__: base for base in thing.__bases__}}
    if not isinstance(thing, types.FunctionType):
        return {}
    used = {key: thing.__globals__[key] for key in words_in(thing.__code__) if key in thing.__globals__}
    used.update(inspect.getclosurevars(thing).nonlocals)
    return {f"{key}, which {thing.__qualname__} uses,": value for key, value in used.items()}

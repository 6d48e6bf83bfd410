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
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from .carried import LOADS
from .host import MODULE_ENTRIES, OBJECT_OPTIONS
from .loading import CANNOT_BE_SENT, global_generators
from .objects import Snapshot
from .ownership import is_own
from .parts import CACHED_FUNCTION, SCRIPTS, UNSENDABLE, has_identity, is_importable, reduce_module
from .snapshots import Graph, search_path

# Without cloudpickle this module must still load, since only a class or function needs it.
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
{role}, {options}, {entries} = globals().get({loads!r}, pickle.loads)({pickled!r})
"""


def as_source(role: str, thing: Any, options: Mapping[str, object], graph: Graph) -> tuple[str, str, Snapshot]:
    """Return a file that defines the thing under the name of its role, its digest, and the snapshot that it needs.

    The digest covers only what decides the thing's results.
    """
    if library is pickle:
        raise ImportError("a class or function needs cloudpickle: pip install cloudpickle, or pass debug=True")
    content: object = (thing, dict(options), [])  # the list keeps the digests of release 1.3.0, and so its runs
    with contextlib.ExitStack() as sent_whole:
        sharing = Sharing(graph, sent_whole.enter_context(by_value(thing, graph)))
        if not sharing.can_pickle(content):
            sent_whole.close()  # workers can still import it, if it is from a module
            sharing = Sharing(graph, None)
        file = io.BytesIO()
        pickler = Pickler(file, sharing)
        try:
            pickler.dump(content)
        except Exception as error:
            raise ValueError(
                f"{name_of(thing)} {CANNOT_BE_SENT}, since {culprit(thing, options, sharing.can_pickle)} "
                f"cannot be pickled ({error!s:.200}); create that inside the scheme, or pass debug=True"
            ) from None
        digest, files = fingerprint(content, sharing)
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
        loads=LOADS,
        pickled=file.getvalue(),
    )
    digest = hashlib.sha256(f"{digest} {version} {path}".encode()).hexdigest()
    imports = dict.fromkeys([*pickler.modules, *sharing.makers_of_unsendable(pickler.shared)])
    return source, digest, graph.snapshot(pickler.shared, imports, sharing.sent_whole)


def name_of(thing: object) -> str:
    return str(getattr(thing, "__name__", type(thing).__name__))


@contextlib.contextmanager
def by_value(thing: object, graph: Graph) -> Iterator[str | None]:
    """Send the thing's own module as it is now, and yield its name. Its file may be a script that must not run again.

    A module that other modules refer to is imported instead, since a worker would otherwise have two of it.
    """
    module: Any = inspect.getmodule(thing)
    name = getattr(module, "__name__", "")
    is_needed = name in graph.own and any(graph.parts[number][2] == name for number in graph.outside(name))
    if not is_own(name, getattr(module, "__file__", None)) or is_needed:
        yield None
    elif name in library.list_registry_pickle_by_value():
        yield name
    else:
        library.register_pickle_by_value(module)
        try:
            yield name
        finally:
            library.unregister_pickle_by_value(module)


class Sharing:
    """Tells which objects a class has in common with the user's modules. A copy of one would not be that object."""

    def __init__(self, graph: Graph, sent_whole: str | None) -> None:
        self.graph = graph
        self.sent_whole = sent_whole
        self.imported = graph.own - {sent_whole}
        self._held = graph.outside(sent_whole)

    def part_of(self, item: Any) -> int | None:
        number = self.graph.numbers.get(id(item))
        # A copy of a module's lambda or closure would have frozen copies of the module's globals too.
        is_inner = type(item) is types.FunctionType and not is_importable(item)
        if is_inner and self.graph.describer.module_of(item) in self.imported:
            return self.graph.add(item)
        if number is None or number not in self._held or self.graph.parts[number][2]:
            return None
        return number if has_identity(item) or type(item).__module__ in self.graph.own else None

    def makers_of_unsendable(self, shared: Iterable[int]) -> list[str]:
        """Return the modules that a worker must import to have a lock or a log that the class has taken from them."""
        graph = self.graph
        missing = {number for number in graph.below(shared) if graph.parts[number][0].startswith(UNSENDABLE)}
        makers = []
        for name, module in graph.modules.items():
            if missing and name in self.imported and (held := missing & graph.below(module.values.values()).keys()):
                makers.append(name)
                missing -= held
        return makers

    def can_pickle(self, content: object) -> bool:
        try:
            Pickler(io.BytesIO(), self).dump(content)
        except Exception:
            return False
        return True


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
    """It notes which objects of the user's modules the pickle refers to, and which of those modules it imports."""

    def __init__(self, file: io.BytesIO, sharing: Sharing) -> None:
        super().__init__(file)
        self.shared: dict[int, int] = {}  # the place of each part in the order in which they were met
        self.modules: dict[str, None] = {}
        self.sharing = sharing
        # The script's functions have one set of globals, whether a class or a module's value holds them.
        self.globals_ref = sharing.graph.describer.library.globals_ref

    def persistent_id(self, item: object) -> object:
        part = self.sharing.part_of(item)
        return None if part is None else self.shared.setdefault(part, len(self.shared))

    def reducer_override(self, item: Any) -> Any:
        for place, generator in global_generators().items():
            if item is generator:
                return getattr, place
        if isinstance(item, types.CodeType):
            return marshal.loads, (marshal.dumps(item),)  # with its file's name, which cloudpickle may drop
        if isinstance(item, types.ModuleType) and sys.modules.get(item.__name__) is item:
            self._note_import(item.__name__)
            return importlib.import_module, (item.__name__,)
        if type(item) is types.ModuleType:
            self.globals_ref[id(vars(item))] = Call(vars, item)  # so that its functions see what is set in the copy
            return reduce_module(item)
        if isinstance(item, functools.cached_property):  # which holds a lock before Python 3.12
            return functools.cached_property, (item.func,), {"attrname": item.attrname}
        sent_whole = *SCRIPTS, *library.list_registry_pickle_by_value()
        if isinstance(item, CACHED_FUNCTION) and not is_importable(item, sent_whole):
            size = item.cache_parameters()
            return Call(functools.lru_cache, size["maxsize"], size["typed"]), (item.__wrapped__,)
        reduced = super().reducer_override(item)
        if reduced is NotImplemented and isinstance(item, (type, types.FunctionType, CACHED_FUNCTION)):
            self._note_import(item.__module__)
        return reduced

    def _note_import(self, module: str) -> None:
        if module in self.sharing.imported:
            self.modules[module] = None


def fingerprint(content: object, sharing: Sharing) -> tuple[str, set[str]]:
    """Return the digest of a pickle without what differs between kernels, and the files of the code in it."""
    files: set[str] = set()

    class Fingerprinter(Pickler):
        def persistent_id(self, item: object) -> object:
            if (place := super().persistent_id(item)) is not None:
                return place, sharing.graph.fingerprint([sharing.graph.add(item)])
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
    Fingerprinter(file, sharing).dump(content)
    return hashlib.sha256(file.getvalue()).hexdigest(), files


def culprit(thing: object, options: Mapping[str, object], can_pickle: Callable[[object], bool]) -> str:
    """Name the innermost part that cannot be pickled."""
    name = name_of(thing)
    parts = {**{f"the option {key}": value for key, value in options.items()}, name: thing}
    seen: set[int] = set()
    while failing := [(key, part) for key, part in parts.items() if id(part) not in seen and not can_pickle(part)]:
        name, part = failing[0]
        seen.add(id(part))
        parts = parts_of(name, part)
    return name


def names_in(code: types.CodeType) -> list[str]:
    inner = [name for part in code.co_consts if isinstance(part, types.CodeType) for name in names_in(part)]
    return [*code.co_names, *inner]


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
    used = {key: thing.__globals__[key] for key in names_in(thing.__code__) if key in thing.__globals__}
    used.update(inspect.getclosurevars(thing).nonlocals)
    return {f"{key}, which {thing.__qualname__} uses,": value for key, value in used.items()}

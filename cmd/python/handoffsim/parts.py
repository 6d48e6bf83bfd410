"""Takes Python objects apart, so that two processes can compare them and one can rebuild the other's.

A part is one object without the objects that it holds, which are its children. Numbers, texts
and tuples belong to the part that holds them. Unlike a pickle, which is all or nothing, parts let
a worker rebuild a changed dictionary around the very objects that its own import has made.
"""

from __future__ import annotations

import contextlib
import copyreg
import enum
import functools
import hashlib
import importlib
import io
import itertools
import marshal
import math
import os
import pickle
import re
import sys
import threading
import types
import weakref
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from .bulk import BULK, is_inline, take_apart

CACHED_FUNCTION = type(functools.cache(len))
LOCKS_AND_THREADS = type(threading.Lock()), type(threading.RLock()), threading.Thread
FUNCTION_FIELDS = "__name__", "__qualname__", "__module__", "__doc__", "__defaults__", "__kwdefaults__"
# The names under which a script or a scheme file runs. A worker cannot import these.
SCRIPTS = "__main__", "__mp_main__", "handoffsim_scheme"
# This starts the digest of an object that cannot be pickled. The name of its type follows.
UNSENDABLE = "unsendable "


class Part(NamedTuple):
    digest: str
    children: list[Any]
    module: str = ""  # the module that must be imported before the part can be rebuilt, if any
    recipe: bytes = b""  # two pickles: how to make the object, and how to fill it; a bulk's entries are a third


def find(module: str, name: str) -> Any:
    return functools.reduce(getattr, filter(None, name.split(".")), importlib.import_module(module))


def names_of(item: object) -> tuple[str, str]:
    """Return the module and the name of a definition. A cache has neither if what it wraps has none."""
    return getattr(item, "__module__", ""), getattr(item, "__qualname__", "")


def is_importable(item: object, scripts: Container[object] = SCRIPTS) -> bool:
    module, name = names_of(item)
    found = sys.modules.get(str(module))
    for step in name.split("."):
        found = getattr(found, step, None)
    return found is item and module not in scripts


def has_identity(item: object) -> bool:
    """Report whether code can tell the object from an equal copy, as it can a list or a sentinel."""
    hash_method: object = type(item).__hash__
    return hash_method is None or hash_method is object.__hash__


def is_resource(item: Any) -> bool:
    """Report whether an object belongs to its process. A copy would not work, or would release what it owns."""
    kind = type(item)
    if issubclass(kind, io.IOBase):
        return kind not in (io.StringIO, io.BytesIO) and (kind is not io.TextIOWrapper or item.writable())
    has_cleanup = type(getattr(kind, "__del__", None)) is types.FunctionType
    return has_cleanup or issubclass(kind, threading.Thread) or kind.__name__ == "CDLL"


def needs_lock(kind: type, state: object = None) -> bool:
    """Report whether a library's object, such as a pool or a queue, works with a lock or a thread.

    A namespace does not count, since the user's data in it must reach the workers.
    """
    if type(state) is not dict or issubclass(kind, dict) or kind.__module__ in ("types", "argparse"):
        return False
    return any(issubclass(type(value), LOCKS_AND_THREADS) for value in state.values())


def is_numeric(item: object) -> bool:
    return type(item) in (int, float) or (type(item) is tuple and all(map(is_numeric, item)))


def meaning_of(item: object) -> object:
    """Return what code does, without its file and lines, and without the order that hashing gives to its sets."""
    if isinstance(item, types.CodeType):
        names = item.co_names, item.co_varnames, item.co_freevars
        counts = item.co_argcount, item.co_kwonlyargcount, item.co_flags
        return item.co_code, list(map(meaning_of, item.co_consts)), names, counts, getattr(item, "co_exceptiontable", 0)
    return sorted(map(repr, item)) if isinstance(item, frozenset) else item


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


class PartPickler(pickle.Pickler):
    """It writes a number for each child."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=4)
        self.fast = True  # the bytes must not depend on which equal texts are one object
        self.children: dict[int, tuple[int, object]] = {}

    def persistent_id(self, item: object) -> int | None:
        if is_inline(type(item)):  # type: ignore[arg-type]
            return None
        if item is sys.stdout or item is sys.stderr or item is sys.__stdout__:
            item = sys.__stderr__  # all that a worker prints goes there
        return self.children.setdefault(id(item), (len(self.children), item))[0]


def pickled(*stages: object) -> tuple[bytes, list[object]]:
    file = io.BytesIO()
    pickler = PartPickler(file)
    for stage in stages:
        pickler.dump(stage)
    return file.getvalue(), [child for _, child in pickler.children.values()]


def items_and_pairs(entries: list[Any], first_key: int) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
    """Split the entries of a container, which are its items, and then its keys and values in turn."""
    return tuple(entries[:first_key]), tuple(zip(entries[first_key::2], entries[first_key + 1 :: 2]))


def reduce_module(module: types.ModuleType) -> tuple[Any, ...]:
    """Copy a module that is not in sys.modules. An import of its name would give another, or none."""
    of_the_import = "__builtins__", "__loader__", "__spec__", "__cached__"
    values = {name: value for name, value in vars(module).items() if name not in of_the_import}
    return types.ModuleType, (module.__name__,), values


class Describer:
    """Gives equal objects equal parts, in the caller and in a worker."""

    def __init__(self, own: Container[str], scripts: Container[object], numbers: Mapping[int, int]) -> None:
        self._own = own  # the names of the modules whose values are carried
        self._scripts = scripts
        self._numbers = numbers  # of the parts that both processes know, by the id of the object
        self._held_by: dict[str, dict[int, str]] = {}
        self._copied: dict[int, types.ModuleType] = {}  # the modules outside sys.modules, by the id of their globals
        self._is_sorting = False
        self.library: Any = None
        with contextlib.suppress(ImportError):
            self.library = importlib.import_module("cloudpickle").Pickler(io.BytesIO())

    def describe(self, item: Any, like: str | None = None) -> Part:
        """like is the digest of the part with which this one will be compared, if any."""
        kind = type(item)
        try:
            reduced: Any = (*self._reduce(item), None, None, None, None)
            make, arguments, state, items, pairs, set_state = reduced[:6]
            entries = list(items or ())
            first_key = len(entries)
            entries += itertools.chain.from_iterable(pairs or ())
            if not self._is_sorting and (bulk := take_apart(entries, like)):
                content, left_out = bulk
                recipe, children = pickled((make, arguments), (state, first_key, tuple(left_out.items()), set_state))
                recipe += content
                return Part(BULK + "-".join([digest_of(recipe), *map(str, left_out)]), children, "", recipe)
            filling = state, *items_and_pairs(entries, first_key), set_state
            recipe, children = pickled((make, arguments), filling)
        except Exception:
            # An object of the user's class cannot be rebuilt either, but a change to its attributes is noticed.
            inside = [getattr(item, "__dict__", None)] if self._is_users(kind) else []
            return Part(UNSENDABLE + kind.__name__, pickled(*inside)[1])
        content = recipe
        if kind is types.CodeType:
            content = ascii(meaning_of(item)).encode()
        elif kind.__module__ == "torch.storage":  # PyTorch writes the address of its memory into the pickle
            content = recipe.replace(str(item._cdata).encode(), b"")
        module = arguments[0] if type(make) is str and make in ("find", "function") else ""
        return Part(digest_of(content), children, module, recipe)

    def _reduce(self, item: Any) -> tuple[Any, ...]:
        """Return what pickle calls a reduction. Where it has a text for a function, that is a key of MAKERS."""
        kind: Any = type(item)
        if place := self._place_of(item):
            return "find", place
        if kind is list:
            return "list", (), None, item
        if kind is dict:
            return "dict", (), None, None, item.items()
        if dict in kind.__bases__ and hasattr(kind, "__getattr__") and not hasattr(kind, "__getstate__"):
            # Before Python 3.11, pickle fails on a dictionary that answers for any attribute.
            return dict.__new__, (kind,), getattr(item, "__dict__", None), None, item.items()
        if issubclass(kind, (set, frozenset)):
            return kind, (self._in_order(item),), getattr(item, "__dict__", None)
        if kind is types.ModuleType:
            self._copied[id(vars(item))] = item
            return reduce_module(item)
        if kind is types.FunctionType and (home := self.module_of(item) or self._copied.get(id(item.__globals__))):
            fields = {**{name: getattr(item, name) for name in FUNCTION_FIELDS}, **vars(item)}
            maker = "function" if type(home) is str else "function of a copy"
            return maker, (home, item.__code__, item.__closure__), tuple(fields.items()), None, None, "attributes"
        if kind is CACHED_FUNCTION:
            return "cached", (item.__wrapped__, *item.cache_parameters().values())
        if kind is types.CellType:
            contents = () if item == types.CellType() else (("cell_contents", item.cell_contents),)
            return kind, (), contents, None, None, "attributes"
        if kind.__name__ == "memmap" and item.mode == "r" and type(item.base).__name__ == "mmap":
            order = "C" if item.flags.c_contiguous else "F"  # the file stands for what may not fit into memory
            return kind, (str(item.filename), item.dtype, "r", item.offset, item.shape, order)
        if kind.__name__ == "NpzFile":
            return kind, (os.path.realpath(item.zip.filename), False, item.allow_pickle)
        if kind in (weakref.WeakKeyDictionary, weakref.WeakValueDictionary):
            raise TypeError("its keys or values would not stay alive")
        if not self._is_users(kind) and is_resource(item):
            raise TypeError("it belongs to this process")
        if kind in REDUCERS:
            return REDUCERS[kind](item)
        if kind is types.FunctionType or issubclass(kind, type):
            return self._reduce_definition(item)
        table = self.library.dispatch_table if self.library else copyreg.dispatch_table
        reduced = table[kind](item) if kind in table else kind.__reduce_ex__(item, 4)
        if isinstance(reduced, str):
            return "find", (pickle.whichmodule(item, reduced), reduced)  # type: ignore[attr-defined]
        if not self._is_users(kind) and needs_lock(kind, *reduced[2:3]):
            raise TypeError("its attributes say how it was used, and not what the user has set")
        return tuple(reduced)

    def _reduce_definition(self, item: Any) -> tuple[Any, ...]:
        """Have cloudpickle reduce a class or function that no module makes. Without cloudpickle this fails."""
        make, arguments, *rest = self.library.reducer_override(item)
        if isinstance(item, type) and rest:
            arguments = (*arguments[:-2], None, None)  # without the random id that cloudpickle gives a class
            for name in "__slotnames__", "__firstlineno__":
                rest[0][0].pop(name, None)  # from a copy of the class's dictionary
        return make, arguments, *rest

    def module_of(self, function: types.FunctionType) -> str:
        """Return the module whose globals a function uses, or "" if a worker cannot import it."""
        name: str = function.__globals__.get("__name__", "")
        is_of_module = getattr(sys.modules.get(name), "__dict__", None) is function.__globals__
        return name if is_of_module and name not in self._scripts else ""

    def _is_users(self, kind: type) -> bool:
        return kind.__module__ in self._own or kind.__module__ in self._scripts

    def _place_of(self, item: Any) -> tuple[str, str] | None:
        """Return the module and name under which each process has this object for itself, if there are any."""
        kind = type(item)
        if issubclass(kind, types.ModuleType):
            name = item.__name__
            return (name, "") if sys.modules.get(name) is item else None
        is_class = issubclass(kind, type)
        if is_class or (kind in (types.FunctionType, CACHED_FUNCTION) and names_of(item)[0] not in self._own):
            if is_importable(item, self._scripts):
                return names_of(item)
            holders = ["types"]
        elif self._is_users(kind) or kind is types.FunctionType:
            holders = []
        else:  # a library may hold it, as it does os.environ and the global generators
            holders = ["sys" if kind.__module__ in ("builtins", "_io") else kind.__module__, "numpy.random.mtrand"]
        for module in holders:
            if module not in self._held_by and module in sys.modules:
                names = sorted(vars(sys.modules[module]).items())
                self._held_by[module] = {id(value): name for name, value in reversed(names)}
            name = self._held_by.get(module, {}).get(id(item))
            if name and getattr(sys.modules[module], name, None) is item:
                return module, name
        return None

    def _in_order(self, members: Iterable[object]) -> tuple[object, ...]:
        """Sort a set, unless it has the same order in every process."""
        if self._is_sorting:  # a member may hold the very set that is being sorted
            return ()
        if all(map(is_numeric, members)):
            return tuple(members)
        self._is_sorting = True
        try:
            return tuple(sorted(members, key=lambda item: (self._outline([item], 4), self._numbers.get(id(item), -1))))
        finally:
            self._is_sorting = False

    def _outline(self, item: object, depth: int) -> list[object]:
        part = self.describe(item)
        return [part.digest, *(self._outline(child, depth - 1) for child in part.children if depth)]


REDUCERS: dict[type, Callable[[Any], tuple[Any, ...]]] = {
    types.CodeType: lambda code: ("code", (marshal.dumps(code),)),
    types.MethodType: lambda method: (types.MethodType, (method.__func__, method.__self__)),
    types.MappingProxyType: lambda proxy: (types.MappingProxyType, (dict(proxy),)),
    threading.local: lambda local: (threading.local, (), vars(local)),
    staticmethod: lambda method: (staticmethod, (method.__func__,)),
    classmethod: lambda method: (classmethod, (method.__func__,)),
    property: lambda value: (property, (value.fget, value.fset, value.fdel)),
    functools.cached_property: lambda value: (functools.cached_property, (value.func,), {"attrname": value.attrname}),
}
MAKERS: dict[str, Callable[..., Any]] = {
    "find": find,
    "list": list,
    "dict": dict,
    "code": marshal.loads,
    "function": lambda module, code, closure: types.FunctionType(code, vars(find(module, "")), closure=closure),
    "function of a copy": lambda module, code, closure: types.FunctionType(code, module.__dict__, closure=closure),
    "cached": lambda function, size, typed: functools.lru_cache(size, typed)(function),
}


def is_constant(item: object) -> bool:
    """Report whether a value may be a sentinel, as NaN, infinity and short texts and tuples may."""
    if type(item) is float:
        return not math.isfinite(item)
    if type(item) is tuple:
        return len(item) <= 4 and all(type(member) in (int, float, str, type(None)) for member in item)
    return type(item) is str and len(item) <= 100


class PartUnpickler(pickle._Unpickler):
    """It gives a constant the object that a module has for it, since code may compare those with "is".

    Only the unpickler that is written in Python lets a subclass do that.
    """

    def __init__(self, file: io.BytesIO, child_at: Callable[[int], object], constants: Mapping[str, object]) -> None:
        super().__init__(file)
        self.persistent_load = child_at  # type: ignore[method-assign,assignment]

        def load_constant(load: Callable[[Any], None], unpickler: Any) -> None:
            load(unpickler)
            item = unpickler.stack[-1]
            if is_constant(item):
                unpickler.stack[-1] = constants.get(repr(item), sys.intern(item) if type(item) is str else item)

        self.dispatch = dict(self.dispatch)  # type: ignore[misc]
        tuples = pickle.TUPLE1 + pickle.TUPLE2 + pickle.TUPLE3 + pickle.TUPLE
        for code in pickle.SHORT_BINUNICODE + pickle.BINFLOAT + tuples:
            self.dispatch[code] = functools.partial(load_constant, self.dispatch[code])


def make(maker: Any, arguments: tuple[object, ...]) -> Any:
    """Carry out the first pickle of a recipe."""
    return (MAKERS[maker] if type(maker) is str else maker)(*arguments)


def fill(item: Any, state: Any, items: tuple[Any, ...], pairs: tuple[Any, ...], set_state: Any) -> None:
    """Carry out the second pickle of a recipe, as unpickling would."""
    for value in items:
        item.append(value)
    for key, value in pairs:
        item[key] = value
    if state is None:
        return
    set_state = set_state or getattr(type(item), "__setstate__", None)
    if callable(set_state):
        set_state(item, state)
        return
    if set_state == "attributes":
        state = None, dict(state)
    in_dictionary, in_slots = state if type(state) is tuple else (state, {})
    if in_dictionary:
        vars(item).update(in_dictionary)
    for name, value in in_slots.items():
        setattr(item, name, value)


def reachable(roots: Iterable[int], children_of: Callable[[int], Iterable[int]]) -> dict[int, int]:
    """Return the parts that some roots lead to, each with its place in the order in which they were met."""
    queue = list(dict.fromkeys(roots))
    places = {number: place for place, number in enumerate(queue)}
    for number in queue:
        for child in children_of(number):
            if child not in places:
                places[child] = len(places)
                queue.append(child)
    return places


Address = tuple[str, ...]  # a module's name, and the attributes that lead from the module to a value


def values_in(address: Address, owner: Any) -> Iterator[tuple[Address, Any, Any]]:
    """Yield each value of a module with its owner, and also those of the classes that the module defines."""
    members: Mapping[str, object] = owner.__members__ if isinstance(owner, enum.EnumMeta) else {}
    for name, member in members.items():
        yield from values_in((*address, name), member)
    reserved = "_(?!value_).*_" if isinstance(owner, (enum.Enum, enum.EnumMeta)) else "__.*__"
    if len(address) == 1:
        reserved = "__(name|doc|package|loader|spec|file|cached|path|builtins|warningregistry|.*annotat.*)__"
    for name, value in list(vars(owner).items()):
        kind = type(value)
        is_method = kind in (types.FunctionType, classmethod, staticmethod) and not name.startswith("__annotate")
        is_pythons = re.fullmatch(reserved, name) and not is_method
        is_submodule = value is not None and sys.modules.get(".".join((*address, name))) is value
        if is_pythons or is_submodule or name in members:
            continue
        yield (*address, name), owner, value
        if issubclass(kind, type) and is_defined_at((*address, name), value):
            yield from values_in((*address, name), value)


def is_defined_at(address: Address, value: Any) -> bool:
    """Report whether a def or class statement gave the value this name."""
    if type(value) in (staticmethod, classmethod, property, functools.cached_property):
        value = getattr(value, "__func__", None) or getattr(value, "fget", None) or getattr(value, "func", None)
    is_definition = issubclass(type(value), (type, types.FunctionType, CACHED_FUNCTION))
    return is_definition and names_of(value) == (address[0], ".".join(address[1:]))

"""Gives the user's own modules, in a worker, the values that they have in the caller.

The worker imports each module from its file, compares it with the caller's snapshot, and
replaces only the values that differ. snapshots.py takes the snapshot.
"""

from __future__ import annotations

import contextlib
import functools
import importlib
import io
import itertools
import json
import operator
import os
import pickle
import sys
import types
import warnings
from collections.abc import Callable, Iterable, Iterator
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from .loading import CANNOT_BE_SENT, Refusal, generators
from .parts import (
    UNSENDABLE,
    Address,
    Describer,
    PartUnpickler,
    fill,
    has_identity,
    is_constant,
    make,
    reachable,
    values_in,
)

# This stands for the state of a module whose file has changed since the caller imported it.
EDITED = "edited"


class Module(NamedTuple):
    file: str
    state: str  # the digest of all its values, or EDITED
    values: dict[Address, int]  # for each value, the part of a list that holds just this value
    definitions: set[Address]  # the values that a def or class statement made
    submodules: list[str]


class Snapshot(NamedTuple):
    """The caller's modules. Results directories keep it, as plain tuples, so its form must stay readable."""

    release: str  # of Python
    modules: dict[str, Any]  # each is a Module
    own: set[str]  # see Describer
    scripts: set[str]
    parts: dict[int, tuple[str, list[int], str]]  # the digest, children and module of each part, by its number
    recipes: dict[str, bytes | None]  # by digest; None says that the recipe is in a file of that name
    shared: list[int]  # the parts that the pickle of a class refers to
    imports: list[str]  # the modules that the pickle of a class imports
    reports: str  # the folder in which workers say what they have taken, or ""

    def below(self, roots: Iterable[int]) -> dict[int, int]:
        return reachable(roots, lambda number: self.parts[number][1])

    def report_on(self, module: str, state: str) -> Path:
        """Return the file of a report. The state is in its name, so that runs which are reused later find theirs."""
        return Path(self.reports, f"{module}-{state}.json")


class Unsent:
    """Stands in for an object that the worker cannot have."""

    __reduce_ex__: Any = None


def stand_in(name: str, on_use: Callable[[], NoReturn]) -> Unsent:
    """Return an object that calls on_use when anything is done with it. Python's own errors show the name."""
    uses = "getattribute setattr call bool len iter next getitem setitem contains enter exit eq lt gt str repr index"
    methods = {f"__{use}__": lambda *_, **__: on_use() for use in uses.split()}
    kind: type[Unsent] = type(f"unsent {name}", (Unsent,), {**methods, "__hash__": object.__hash__})
    return kind()


def contents_of(item: Any) -> list[object]:
    return list(itertools.chain(*item.items()) if isinstance(item, dict) else item)


def way_back(item: Any) -> Callable[[], object]:
    """Return a function that gives a container, an array or an object the contents that it has now."""
    if type(item).__name__ == "ndarray" and item.flags.writeable:
        return functools.partial(item.__setitem__, ..., item.copy())
    if not issubclass(type(item), (list, dict, set)):
        has_attributes = type(item).__dictoffset__ and not issubclass(type(item), type)
        return way_back(object.__getattribute__(item, "__dict__")) if has_attributes else lambda: None
    before = contents_of(item)

    def refill() -> None:
        now = contents_of(item)
        if len(now) != len(before) or not all(map(operator.is_, now, before)):
            item.clear()
            add = item.extend if isinstance(item, list) else item.update
            add(dict(zip(before[::2], before[1::2])) if isinstance(item, dict) else before)

    return refill


class Objects:
    """The worker's object for each of the caller's parts: its own where that is equal, and otherwise a rebuilt one."""

    def __init__(self, snapshot: Snapshot, folder: Path) -> None:
        self.by_part: dict[int, Any] = {}
        self.rebuilt: set[int] = set()
        self.constants: dict[str, object] = {}  # the texts and short tuples that unchanged names hold, by their repr
        self.failure = ""  # set once a stand-in is used, since the scheme might catch the exception
        self._numbers: dict[int, int] = {}  # the reverse of by_part, by the id of the object
        self._snapshot = snapshot
        self._folder = folder
        self._describer = Describer(snapshot.own, snapshot.scripts, self._numbers)

    def adopt(self, root: int, value: object) -> int | None:
        """Take a value's objects for the caller's if they are equal. Otherwise return the first part that is not."""
        found: dict[int, object] = {}
        numbers: dict[int, int] = {}
        queue: list[tuple[int, Any]] = [(root, [value])]
        for number, item in queue:
            known = found.get(number, self.by_part.get(number))
            if known is item:
                continue
            digest, children, _ = self._snapshot.parts[number]
            is_taken = known is not None or id(item) in numbers or id(item) in self._numbers
            # A sentinel equals any other, so which of them a name holds is told by who else holds it.
            if is_taken and has_identity(item) and not digest.startswith(UNSENDABLE):
                return number
            if known is not None and type(known) is type(item) and not has_identity(item) and known == item:
                continue
            part = self._describer.describe(item)
            if part.digest != digest:
                return number
            found[number] = item
            numbers[id(item)] = number
            queue += zip(children, part.children)
        del found[root]
        for number, item in found.items():
            self._bind(number, item)
        return None

    def adopt_unsendable(self, root: int, value: object) -> None:
        """Keep the locks and files of a value that is being replaced, if the caller's value has the same kinds."""
        parts = self._snapshot.parts
        theirs = [n for n in self._snapshot.below([root]) if parts[n][0].startswith(UNSENDABLE) and not parts[n][1]]
        ours = []
        queue: list[object] = [[value]] if theirs else []
        seen = set()
        for item in queue:
            if id(item) not in seen:
                seen.add(id(item))
                part = self._describer.describe(item)
                queue += part.children
                ours += [(part.digest, item)] if part.digest.startswith(UNSENDABLE) and not part.children else []
        if [parts[number][0] for number in theirs] == [digest for digest, _ in ours]:
            for number, (_, item) in zip(theirs, ours):
                self._bind(number, item)

    def can_build(self, root: int) -> bool:
        """Report whether the snapshot has all that a part needs. A results directory keeps only what was used."""
        parts = self._snapshot.parts
        needed = reachable([root], lambda number: () if number in self.by_part else parts[number][1])
        digests = [parts[number][0] for number in needed if number not in self.by_part]
        return all(digest in self._snapshot.recipes or digest.startswith(UNSENDABLE) for digest in digests)

    def build(self, name: str, number: int) -> Any:
        """Return the object of a part. If it cannot be had, return a stand-in that fails, with the name, when used."""
        if number in self.by_part:
            return self.by_part[number]
        digest, children, _ = self._snapshot.parts[number]
        if digest.startswith(UNSENDABLE):
            return self._unsent(name, number, f"a {digest.removeprefix(UNSENDABLE)} cannot be pickled")
        failure = self.failure
        try:
            recipe = io.BytesIO(self._snapshot.recipes[digest] or (self._folder / digest).read_bytes())
            making = self.load(recipe, name, children)
            if number not in self.by_part:  # a child may have led back to this part
                self._bind(number, make(*making))
                self.rebuilt.add(number)
                fill(self.by_part[number], *self.load(recipe, name, children))
        except Exception as error:
            self.failure = failure  # only a use by the scheme counts
            return self._unsent(name, number, f"rebuilding it fails with {error!r:.200}")
        return self.by_part[number]

    def load(self, file: io.BytesIO, name: str, children: list[int]) -> Any:
        """Unpickle what refers to the given parts by their places."""
        return PartUnpickler(file, lambda place: self.build(name, children[place]), self.constants).load()

    def _unsent(self, name: str, number: int, reason: str) -> object:
        def fail() -> NoReturn:
            self.failure = f"{name} {CANNOT_BE_SENT}, since {reason}; create it inside the scheme, or pass debug=True"
            raise Refusal(self.failure)

        self.by_part[number] = stand_in(name, fail)
        return self.by_part[number]

    def _bind(self, number: int, item: object) -> None:
        if self.by_part.setdefault(number, item) is item:
            self._numbers.setdefault(id(item), number)


class Restorer:
    """Restores each of the caller's modules when this process imports it."""

    def __init__(self, snapshot: Snapshot, folder: Path, cautions: list[str]) -> None:
        self.objects = Objects(snapshot, folder)
        self._snapshot = snapshot
        self._modules = {name: Module(*module) for name, module in snapshot.modules.items()}
        self._cautions = cautions
        self._imported: dict[str, types.ModuleType] = {}
        self._carried: dict[str, list[str]] = {}  # for each imported module, the names that differed
        # The rest is about the imports that are going on.
        self._depth = 0
        self._waiting: dict[Address, None] = {}  # the values that differ, and need a module that is not there yet
        self._undo: dict[object, Callable[[], object]] = {}

    def start(self) -> None:
        """Watch the step that every way of importing a source file ends in."""
        execute = SourceFileLoader.exec_module

        def execute_and_restore(loader: Any, module: types.ModuleType) -> None:
            name = module.__name__
            is_first = name in self._modules and name not in self._carried and sys.modules.get(name) is module
            if not is_first or os.path.realpath(loader.path) != self._modules[name].file:
                execute(loader, module)
            elif self._modules[name].state == EDITED:
                self._report(name)
                execute(loader, module)
            else:
                with self._importing():
                    execute(loader, module)
                    self._settle(name, module)

        SourceFileLoader.exec_module = execute_and_restore  # type: ignore[method-assign,assignment]

    def loads(self, pickled: bytes) -> Any:
        """Unpickle a class. Its modules are imported first, so that it gets their objects and not copies."""
        for name in self._snapshot.imports:
            importlib.import_module(name)
        name = "a value that the class takes from a module"
        content = self.objects.load(io.BytesIO(pickled), name, self._snapshot.shared)
        self._report("__main__")
        return content

    def states(self) -> dict[str, str]:
        """Return, by file, the state of each module that differs from its file, or may do so when it is imported."""
        unsure = {name for name, module in self._modules.items() if module.state != EDITED} - self._carried.keys()
        differing = {name for name, names in self._carried.items() if names}
        return {self._modules[name].file: self._modules[name].state for name in unsure | differing}

    @contextlib.contextmanager
    def _importing(self) -> Iterator[None]:
        """Undo what an import does to other modules and to the generators.

        The caller has run this import before, so its effects are in the snapshot already, and must not come twice.
        """
        with contextlib.ExitStack() as outermost:
            if self._depth == 0:
                outermost.callback(self._undo.clear)
                outermost.enter_context(generators.preserved())
                self._remember(list(self._imported))
            known = set(self._carried)
            self._depth += 1
            try:
                yield
                if self._depth == 1:
                    self._finish()
                    for name in self._carried.keys() - known:
                        self._report(name)
            finally:
                self._depth -= 1

    def _remember(self, modules: Iterable[str]) -> None:
        for name in modules:
            for address, owner, value in values_in((name,), self._imported[name]):
                if address not in self._waiting:
                    self._undo[address] = functools.partial(assign, owner, address[-1], value)
        for number, item in self.objects.by_part.items():
            if number not in self._undo and not self._snapshot.parts[number][2]:  # not a library's, as sys.modules is
                self._undo[number] = way_back(item)

    def _settle(self, name: str, module: types.ModuleType) -> None:
        """Restore a module that has just run, as far as the modules that are there allow."""
        self._imported[name] = module
        self._carried[name] = []
        theirs = self._modules[name].values
        for address, owner, _ in list(values_in((name,), module)):
            is_deleted = address not in theirs and (
                len(address) == 2 or address[:-1] in self._modules[name].definitions
            )
            if is_deleted:
                delattr(owner, address[-1])
                self._carried[name].append(".".join(address))
        self._restore(name, theirs, can_wait=True)
        offer_submodules(module, self._modules[name].submodules)
        if self._depth > 1 or self._waiting:
            self._remember([name])

    def _finish(self) -> None:
        """Import what the waiting values need, and restore those that still differ, as a filled registry does not."""
        tried: set[str] = set()
        while needed := [name for address in list(self._waiting) for name in self._needs(address) if name not in tried]:
            tried.add(needed[0])
            with contextlib.suppress(Exception):  # rebuilding the value meets the error again, and says so
                importlib.import_module(needed[0])
        for undo in self._undo.values():
            undo()
        waiting = list(self._waiting)
        self._waiting.clear()
        for name in dict.fromkeys(address[0] for address in waiting):
            self._restore(name, [address for address in waiting if address[0] == name], can_wait=False)

    def _needs(self, address: Address) -> list[str]:
        """Return the user's modules that a value refers to, and that have not finished their import."""
        below = self._snapshot.below([self._modules[address[0]].values[address]])
        modules = dict.fromkeys(self._snapshot.parts[number][2] for number in below)
        return [name for name in modules if name in self._snapshot.own and name not in self._imported]

    def _restore(self, name: str, addresses: Iterable[Address], can_wait: bool) -> None:
        module = self._modules[name]
        ours = {address: value for address, _, value in values_in((name,), self._imported[name])}
        # All values are compared before any is replaced, so that a replaced one can hold those that are equal.
        differing: dict[Address, int | None] = {}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for address in addresses:
                if address not in ours:
                    if address not in module.definitions:
                        differing[address] = None
                elif (part := self.objects.adopt(module.values[address], ours[address])) is not None:
                    differing[address] = part
                elif is_constant(ours[address]):
                    self.objects.constants.setdefault(repr(ours[address]), ours[address])
        copies = set(self.objects.rebuilt)
        for address, part in differing.items():
            if can_wait and self._needs(address):
                self._waiting[address] = None
            else:
                self._replace(address, ours, is_news=part not in copies)

    def _replace(self, address: Address, ours: dict[Address, object], is_news: bool) -> None:
        """Without is_news, the value only has to hold the same object as one that was replaced before."""
        name = ".".join(address)
        root = self._modules[address[0]].values[address]
        try:
            owner = functools.reduce(getattr, address[1:-1], self._imported[address[0]])
        except AttributeError:  # the file no longer has the class
            return
        self.objects.adopt_unsendable(root, ours.get(address))
        if not self.objects.can_build(root):
            self._cautions.append(f"{name} is not what it was when the study was started from Python")
            return
        [value] = self.objects.build(name, root)
        if is_news and not issubclass(type(value), Unsent):
            self._carried[address[0]].append(name)
        assign(owner, address[-1], value)

    def _report(self, name: str) -> None:
        if not self._snapshot.reports:
            return
        state = self._modules[name].state if name in self._modules else ""
        report = {
            "names": self._carried.get(name, []),
            "recipes": [self._snapshot.parts[number][0] for number in self.objects.rebuilt],
        }
        unfinished = Path(self._snapshot.reports, f".{os.urandom(8).hex()}")
        unfinished.write_text(json.dumps(report))
        unfinished.replace(self._snapshot.report_on(name, state))


def assign(owner: object, name: str, value: object) -> None:
    if name not in vars(owner) or vars(owner)[name] is not value:
        setattr(owner, name, value)


def offer_submodules(package: types.ModuleType, names: list[str]) -> None:
    """Import a submodule when it is first used as an attribute, which in the caller it already is."""
    own_lookup = vars(package).get("__getattr__")

    def lookup(name: str) -> object:
        if name in names:
            return importlib.import_module(f"{package.__name__}.{name}")
        return own_lookup(name) if own_lookup else object.__getattribute__(package, name)

    if names:
        vars(package)["__getattr__"] = lookup


def start(content: bytes, folder: Path, cautions: list[str]) -> Restorer | None:
    snapshot = Snapshot(*pickle.loads(content))
    if snapshot.release != sys.implementation.cache_tag:
        cautions.append("it runs under another release of Python, so it gets no value that was set in a module")
        return None
    restorer = Restorer(snapshot, folder, cautions)
    restorer.start()
    return restorer

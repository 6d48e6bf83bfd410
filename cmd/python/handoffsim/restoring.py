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
from typing import Any

from .bulk import BULK, way_back_for_rows
from .finding import file_of
from .loading import generators
from .objects import EDITED, Module, Objects, Snapshot, Unsent
from .parts import Address, is_constant, values_in
from .repeating import retry_with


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


class Restorer:
    """Restores each of the caller's modules when this process imports it."""

    def __init__(self, snapshot: Snapshot, folder: Path, cautions: list[str]) -> None:
        self.objects = Objects(snapshot, folder)
        self._snapshot = snapshot
        self._modules = {name: Module(*module) for name, module in snapshot.modules.items()}
        self.files = {name: module.file for name, module in self._modules.items()}
        self._cautions = cautions
        self._imported: dict[str, types.ModuleType] = {}
        self._carried: dict[str, list[str]] = {}  # for each imported module, the names that differed
        # The rest is about the imports that are going on.
        self._depth = 0
        self._waiting: dict[Address, None] = {}  # the values that differ, and need a module that is not there yet
        self._undo: dict[object, Callable[[], object]] = {}

    def start(self, arguments: list[str] | None) -> None:
        """Watch the step that every way of importing a source file ends in."""
        execute = SourceFileLoader.exec_module

        def execute_and_restore(loader: Any, module: types.ModuleType) -> None:
            name = module.__name__
            is_first = name in self._modules and name not in self._carried and sys.modules.get(name) is module
            if not is_first or os.path.realpath(loader.path) != self._modules[name].file:
                execute(loader, module)
            elif self._modules[name].state == EDITED:
                self._report(name)
                retry_with(arguments, lambda: execute(loader, module))
            else:
                with self._importing():
                    retry_with(arguments, lambda: execute(loader, module))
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
                    self._settle_hand_loaded()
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
            digest, children, module = self._snapshot.parts[number]
            if number not in self._undo and not module:  # not a library's, as sys.modules is
                self._undo[number] = way_back(item)
                if digest.startswith(BULK):
                    self._undo[number, "rows"] = way_back_for_rows(item, map(self.objects.by_part.get, children))

    def _settle(self, name: str, module: types.ModuleType) -> None:
        """Restore a module that has just run, as far as the modules that are there allow."""
        self._imported[name] = module
        self._carried[name] = []
        if name == self._snapshot.sent_whole:
            self._cautions.append(
                f"its module {name} is also imported inside a function, which gets other objects than the class has; "
                f"import {name} at the top of that function's file, or pass debug=True"
            )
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

    def _settle_hand_loaded(self) -> None:
        """Restore the modules that an import has run from their files, and has itself put into sys.modules."""
        for name in sorted(self._snapshot.own & self.files.keys() & sys.modules.keys()):
            is_callers = file_of(getattr(sys.modules[name], "__spec__", None)) == self.files[name]
            if is_callers and sys.modules[name] is not self._imported.get(name):
                self._settle(name, sys.modules[name])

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
        with contextlib.suppress(PermissionError):  # on Windows, while another worker writes the same report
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


def start(folder: Path, cautions: list[str], content: bytes, arguments: list[str] | None = None) -> Restorer | None:
    snapshot = Snapshot(*pickle.loads(content))
    if snapshot.release != sys.implementation.cache_tag:
        cautions.append("it runs under another release of Python, so it gets no value that was set in a module")
        return None
    restorer = Restorer(snapshot, folder, cautions)
    restorer.start(arguments)
    return restorer

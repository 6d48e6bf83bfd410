"""Takes a snapshot of the user's own modules, for restoring.py to compare with in a worker."""

from __future__ import annotations

import json
import os
import pickle
import sys
import uuid
import warnings
from collections.abc import Iterable, Mapping
from importlib.machinery import FileFinder
from pathlib import Path
from typing import Any

from .carried import ANY_FILE
from .objects import EDITED, Module, Snapshot
from .ownership import imports, own_modules, substitutes
from .parts import SCRIPTS, Describer, digest_of, is_defined_at, reachable, values_in

LONGEST_INLINE_RECIPE = 1 << 16  # bytes; a longer one gets a file, which only a worker that needs it reads


def search_path() -> list[str]:
    """Spell the folders as an import does, with any "..", so that a module has the same __file__ in a worker."""
    spelt = [FileFinder(os.fspath(folder)).path for folder in sys.path]
    return [os.getcwd() if folder == "." else os.path.join(os.getcwd(), folder) for folder in spelt]


def edited_modules() -> frozenset[str]:
    return frozenset(name for name, module in own_modules().items() if imports.is_edited(module))


class Graph:
    """The numbered parts of all values in the user's own modules, except in the edited ones that it is given."""

    def __init__(self, edited: frozenset[str]) -> None:
        modules = own_modules()
        # A module whose import has led to this study is a script. A worker that imported it would start the study.
        running = {name for name, module in modules.items() if getattr(module.__spec__, "_initializing", False)}
        self.scripts = {*SCRIPTS, *running}
        self.own = modules.keys() - running - edited
        self.numbers: dict[int, int] = {}  # by the id of the object
        self.parts: dict[int, tuple[str, list[int], str]] = {}
        self.describer = Describer(self.own, self.scripts, self.numbers)
        self._objects: list[Any] = []
        self._recipes: dict[str, bytes | None] = {}
        self._holders: dict[int, list[str]] = {}  # the names of each object that may be a sentinel
        self.modules = {name: self._take(name, module) for name, module in modules.items() if name not in running}
        self.modules.update({name: Module(file, EDITED, {}, set(), []) for name, file in substitutes().items()})
        for name in self.own:
            values = self.modules[name].values
            self.modules[name] = self.modules[name]._replace(state=self.fingerprint(values.values(), list(values)))

    def _take(self, name: str, module: Any) -> Module:
        submodules = [key for key in vars(module) if f"{name}.{key}" in sys.modules]
        taken = Module(os.path.realpath(module.__file__), EDITED, {}, set(), submodules)
        for address, _, value in values_in((name,), module) if name in self.own else ():
            taken.values[address] = self.add([value])
            if is_defined_at(address, value):
                taken.definitions.add(address)
            if type(value) is object or type(value).__module__ in self.own:
                self._holders.setdefault(id(value), []).append(".".join(address))
        return taken

    def add(self, item: object) -> int:
        """Return the number of an object's part, after taking apart all that is new in it."""
        root = self._number(item)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # some objects warn when they are pickled, and most are never sent
            while len(self.parts) < len(self._objects):
                digest, children, module, recipe = self.describer.describe(self._objects[len(self.parts)])
                self.parts[len(self.parts)] = digest, list(map(self._number, children)), module
                if recipe:
                    self._recipes[digest] = recipe
        return root

    def _number(self, item: object) -> int:
        if id(item) not in self.numbers:
            self.numbers[id(item)] = len(self._objects)
            self._objects.append(item)
        return self.numbers[id(item)]

    def below(self, roots: Iterable[int]) -> dict[int, int]:
        return reachable(roots, lambda number: self.parts[number][1])

    def outside(self, name: str | None) -> dict[int, int]:
        """Return the parts that the other modules hold."""
        return self.below(roots_of({other: module for other, module in self.modules.items() if other != name}))

    def fingerprint(self, roots: Iterable[int], names: object = None) -> str:
        """Return a digest of some values that is the same in every process that has equal ones."""
        places = self.below(roots)
        described = [names]
        for number in places:
            digest, children, _ = self.parts[number]
            holders = sorted(self._holders.get(id(self._objects[number]), ()))
            described.append((digest, [places[child] for child in children], holders))
        return digest_of(ascii(described).encode())

    def snapshot(
        self, shared: Iterable[int] = (), imports: Iterable[str] = (), sent_whole: str | None = None
    ) -> Snapshot:
        modules = {name: tuple(module) for name, module in self.modules.items()}
        release = sys.implementation.cache_tag
        of_class = [*shared], [*imports], sent_whole
        return Snapshot(release, modules, self.own, self.scripts, self.parts, self._recipes, *of_class, "")


def write_whole(path: Path, content: bytes) -> None:
    """Write a file so that no reader sees a part of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{uuid.uuid4().hex}")
    unfinished.write_bytes(content)
    unfinished.replace(path)


class Handover:
    """What the workers of one Python file get from this process, and what they report to have taken."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._path = search_path()

    def report_to(self, folder: Path) -> None:
        if self.snapshot.modules:
            folder.mkdir(parents=True, exist_ok=True)
        self.snapshot = self.snapshot._replace(reports=str(folder))

    def save(self, file: Path, snapshot: Snapshot, arguments: list[str] | None = None) -> str:
        """Write a snapshot. The script's arguments may hold secrets, so give them only for workers yet to start."""
        recipes = dict(snapshot.recipes)
        for digest, recipe in recipes.items():
            if recipe and len(recipe) > LONGEST_INLINE_RECIPE:
                recipes[digest] = None
                if not file.with_name(digest).exists():
                    write_whole(file.with_name(digest), recipe)
        content = pickle.dumps(tuple(snapshot._replace(recipes=recipes)), 4)
        # Release 1.3.0 had a list of values in place of the snapshot, and its command refuses a third item.
        items = [self._path, pickle.dumps([])] + [content, arguments] * bool(snapshot.modules or snapshot.shared)
        write_whole(file, pickle.dumps(items, 4))
        return str(file)

    def reports(self) -> dict[str, Any]:
        """Return the report on each module that a worker has imported, in this call or with these values before."""
        states = {"__main__": "", **{name: Module(*module).state for name, module in self.snapshot.modules.items()}}
        files = {name: self.snapshot.report_on(name, state) for name, state in sorted(states.items())}
        return {name: json.loads(file.read_bytes()) for name, file in files.items() if file.exists()}

    def taken(self) -> dict[str, str]:
        """Return the names of the values that workers have taken from this process, each with its module's state."""
        states = {name: Module(*module).state for name, module in self.snapshot.modules.items()}
        return {name: states[module] for module, report in self.reports().items() for name in report["names"]}

    def reduced(self, keeps_unseen: bool) -> Snapshot:
        """Return the snapshot without the values that were found equal.

        It also leaves out the modules that no worker has imported, unless there are runs to come that still may.
        """
        reports = self.reports()
        whole = self.snapshot
        modules = {name: module for name, module in whole.modules.items() if keeps_unseen or name in reports}
        seen = whole.below([*roots_of({name: modules[name] for name in modules.keys() & reports}), *whole.shared])
        parts = {number: whole.parts[number] for number in whole.below([*roots_of(modules), *whole.shared])}
        used = {digest for report in reports.values() for digest in report["recipes"]}
        used.update(parts[number][0] for number in parts.keys() - seen)
        used.intersection_update(whole.recipes, (digest for digest, _, _ in parts.values()))
        recipes = {digest: whole.recipes[digest] for digest in used}
        return whole._replace(modules=modules, parts=parts, recipes=recipes)


def roots_of(modules: Mapping[str, Any]) -> list[int]:
    return [root for module in modules.values() for root in Module(*module).values.values()]


class Announcer:
    """Says what the workers have taken from this process. Nothing can know whether that or the file was meant."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def announce(self, handovers: Mapping[str, Handover]) -> None:
        """Say what has not been said yet. The handovers are given by their Python file."""
        names = []
        cautions = []
        for file, handover in handovers.items():
            program = "the study" if file == ANY_FILE else os.path.basename(file)
            for name, report in handover.reports().items():
                names += report["names"]
                module = handover.snapshot.modules.get(name)
                if module and Module(*module).state == EDITED:
                    path = Module(*module).file
                    problem = f"{path} has changed since it was imported: {program} gets the new file"
                    if name in substitutes():
                        problem = f"sys.modules[{name!r}] was not imported under that name: {program} imports {path}"
                    cautions.append(f"{problem}, without any value that was set in it here")
        if new := self._new(names):
            listed = new[0] if len(new) == 1 else f"{', '.join(new[:-1])} and {new[-1]}"
            differ = "differs from what its file makes" if len(new) == 1 else "differ from what their files make"
            print(
                f"The workers use this process's {listed}, which {differ}. Reload a module if you have edited it.",
                file=sys.stderr,
            )
        for caution in self._new(cautions):
            warnings.warn(caution, stacklevel=2)

    def _new(self, texts: list[str]) -> list[str]:
        new = [text for text in dict.fromkeys(texts) if text not in self._said]
        self._said.update(new)
        return new

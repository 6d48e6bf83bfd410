"""The form of the caller's snapshot, and the objects that a worker has for its parts."""

from __future__ import annotations

import io
import pickle
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from .bulk import BULK, may_hold
from .loading import CANNOT_BE_SENT, Refusal
from .parts import (
    UNSENDABLE,
    Address,
    Describer,
    PartUnpickler,
    fill,
    has_identity,
    items_and_pairs,
    make,
    reachable,
)

# This stands for the state of a module whose file has changed since the caller imported it, or that has another name.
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
    sent_whole: str | None  # the module of which the pickle of a class holds a copy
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


class Objects:
    """The worker's object for each of the caller's parts: its own where that is equal, and otherwise a rebuilt one."""

    def __init__(self, snapshot: Snapshot, folder: Path) -> None:
        self.by_part: dict[int, Any] = {}
        self.rebuilt: set[int] = set()
        self.constants: dict[str, object] = {}  # those that unchanged names hold, by their repr; see is_constant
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
            part = self._describer.describe(item, like=digest)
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
                filling = self.load(recipe, name, children)
                if digest.startswith(BULK):
                    filling = self._with_entries(recipe.read(), *filling)
                fill(self.by_part[number], *filling)
        except Exception as error:
            self.failure = failure  # only a use by the scheme counts
            return self._unsent(name, number, f"rebuilding it fails with {error!r:.200}")
        return self.by_part[number]

    def _with_entries(self, pickled: bytes, state: Any, first_key: int, left_out: Any, set_state: Any) -> Any:
        """Return the filling of a bulk. The unpickler that is written in C is faster, but knows no constants."""
        needs_constants = may_hold(pickled, self.constants.values())
        entries = self.load(io.BytesIO(pickled), "", []) if needs_constants else pickle.loads(pickled)
        for place, row in left_out:
            entries[place] = row
        return state, *items_and_pairs(entries, first_key), set_state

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

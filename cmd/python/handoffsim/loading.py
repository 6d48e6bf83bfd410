"""Loads a user's file, and makes its scheme the same way in every run."""

from __future__ import annotations

import contextlib
import copy
import importlib.util
import inspect
import random
import sys
import types
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib.machinery import ModuleSpec
from numbers import Integral
from pathlib import Path
from typing import Any

from .view import Setup

# The caller knows by these words that a failed study was given bad input.
CANNOT_BE_SENT = "cannot be sent to the workers"


class Refusal(Exception):
    """Something wrong with a user's code that needs no traceback."""


def global_generators() -> dict[tuple[types.ModuleType, str], object]:
    """Return the generators that each run seeds, by their module and name.

    None may be copied, not even inside a method such as "from random import choice" gives, since no run seeds a copy.
    """
    names = {"random": "_inst", "numpy.random.mtrand": "_rand", "torch": "default_generator"}
    places = [(sys.modules[module], name) for module, name in names.items() if module in sys.modules]
    return {place: getattr(*place) for place in places}


class Generators:
    """The global generators of Python, NumPy and PyTorch. A library that is imported during a run is seeded then."""

    def __init__(self) -> None:
        self._seed = 0
        self._importing: set[str] = set()

    def seed(self, seed: int) -> None:
        self._seed = seed
        random.seed(seed)
        for library in "numpy", "torch":
            if library in sys.modules:
                self._seed_library(library)

    @contextlib.contextmanager
    def preserved(self) -> Iterator[None]:
        """Put the generators back afterwards. One whose library is imported meanwhile ends as it was seeded."""
        with contextlib.ExitStack() as undo:
            undo.callback(random.setstate, random.getstate())
            new = [library for library in ("numpy", "torch") if library not in sys.modules]
            if "numpy" not in new:
                numpy = sys.modules["numpy"].random
                undo.callback(numpy.set_state, numpy.get_state())
            if "torch" not in new:
                torch = sys.modules["torch"]
                undo.callback(torch.set_rng_state, torch.get_rng_state())
            yield
            for library in sys.modules.keys() & new:
                self._seed_library(library)

    def _seed_library(self, library: str) -> None:
        module = sys.modules[library]
        if library == "numpy":
            module.random.seed(self._seed)
        else:
            module.manual_seed(self._seed)

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        if name not in ("numpy", "torch") or name in self._importing:
            return None
        self._importing.add(name)
        try:
            spec = importlib.util.find_spec(name)
        finally:
            self._importing.remove(name)
        if spec is None or spec.loader is None:
            return None
        execute = spec.loader.exec_module

        def execute_and_seed(module: types.ModuleType) -> None:
            state = random.getstate()  # the import may draw, which would change a process's first run
            execute(module)
            random.setstate(state)
            self._seed_library(name)

        spec.loader.exec_module = execute_and_seed  # type: ignore[method-assign]
        return spec


generators = Generators()


def load(path: Path, prepare: Callable[[], Mapping[str, object]]) -> types.ModuleType:
    """Run a file as the main module of this process. prepare is called first, and returns its globals."""
    sys.meta_path.insert(0, generators)
    sys.dont_write_bytecode = True
    sys.argv = [str(path)]
    sys.path.insert(0, str(path.parent))
    generators.seed(0)
    # multiprocessing runs the main file under this name in its own processes, which so find its functions.
    return run_file(path, ["__mp_main__", "__main__", "handoffsim_scheme"], prepare())


def run_file(path: Path, names: Sequence[str], given: Mapping[str, object]) -> types.ModuleType:
    """Run a file as a module that has all the names, and starts with the given globals."""
    generators.seed(0)
    if sys.path[:1] != [str(path.parent)]:
        sys.path.insert(0, str(path.parent))
    module = types.ModuleType(names[0])
    vars(module).update(given, __file__=str(path))
    sys.modules.update(dict.fromkeys(names, module))
    exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), module.__dict__)
    return module


# The arguments of each method that a scheme may have.
OPTIONAL_METHODS = {"keep": ("view", "request"), "learn": ("pair", "channel", "outcome"), "report": ()}
# What to do in place of each optional method that a batched scheme cannot have.
INSTEAD_IF_BATCHED = {
    "keep": "to leave a channel between frames, write select in place of act",
    "learn": 'act gets the outcomes as rewards and info["outcome"]',
}


def has_method(scheme_class: type, name: str) -> bool:
    """Report whether a class has an optional method, with the right arguments."""
    stored = inspect.getattr_static(scheme_class, name, None)
    method = getattr(scheme_class, name, None)
    if name == "learn" and hasattr(scheme_class, name) and (stored is None or isinstance(stored, property)):
        return True  # __init__ or a property gives each object its own learn
    takes_self = hasattr(stored, "__get__") and not isinstance(stored, (staticmethod, classmethod))
    return accepts(method, len(OPTIONAL_METHODS[name]) + takes_self)


def accepts(method: object, arguments: int) -> bool:
    if not callable(method) or isinstance(method, type):
        return False
    try:
        inspect.signature(method).bind(*[None] * arguments)
    except TypeError:
        return False
    except ValueError:  # compiled code may have no signature
        pass
    return True


PICKING_METHOD = "a method select(self, view, requests), or act(self, observations, rewards, info)"
DEFAULT_BATCH = 20


def is_scheme(scheme_class: type) -> bool:
    return has_select(scheme_class) or hasattr(scheme_class, "act")


def has_select(scheme_class: type) -> bool:
    """A class can drop the select that it inherits, by setting it to None."""
    return getattr(scheme_class, "select", None) is not None


def batch_size(scheme_class: type) -> int:
    """Return how many runs one object plays, or 0 for a scheme that is not batched."""
    if has_select(scheme_class):
        return 0
    if "numpy" not in sys.modules and importlib.util.find_spec("numpy") is None:
        raise Refusal(f"a scheme with act needs NumPy, which {sys.executable} lacks; install it there")
    size = getattr(scheme_class, "batch", DEFAULT_BATCH)
    if isinstance(size, bool) or not isinstance(size, Integral) or not 0 < int(size) < 1 << 62:
        raise Refusal(f"its batch is {size!r:.80}; expected the number of runs in a batch, a whole number from 1")
    return int(size)


def ignored_parts(scheme: object) -> Iterator[str]:
    """Say what a scheme has that looks meant for handoffsim, and is not used."""
    scheme_class = type(scheme)
    size = batch_size(scheme_class)
    if size and isinstance(own_size := getattr(scheme, "batch", None), Integral) and int(own_size) != size:
        yield "its batch has no effect, since it is set on the object and not on the class"
    for name, arguments in OPTIONAL_METHODS.items():
        if not callable(getattr(scheme, name, None)):
            continue
        if size and name in INSTEAD_IF_BATCHED:
            yield f"its {name} is never called by handoffsim, since the scheme is batched; {INSTEAD_IF_BATCHED[name]}"
        elif not has_method(scheme_class, name):
            signature = ", ".join(["self", *arguments])
            yield f"its {name} is never called by handoffsim, which needs a method {name}({signature}) of the class"
    for name in "coordinated", "proactive":
        if bool(getattr(scheme, name, False)) != bool(getattr(scheme_class, name, False)):
            yield f"its {name} has no effect, since it is set on the object and not on the class"


def call(function: Callable[..., Any], name: str, first: Mapping[str, object], options: Mapping[str, object]) -> Any:
    """Call a user's class or function, or say why it does not take these options."""
    signature = inspect.signature(function)
    try:
        signature.bind(*first.values(), **options)
    except TypeError as error:
        given = [*first, *(f"{option}={value!r}" for option, value in options.items())]
        raise Refusal(f"{name}{signature} cannot be called as {name}({', '.join(given)}): {error}") from None
    return function(*first.values(), **options)


def copies_of(options: Mapping[str, object]) -> dict[str, object]:
    """Return deep copies of options. A sentinel has nothing but its identity, so it stays itself."""
    sentinels = [option for option in options.values() if type(option) is object]
    return copy.deepcopy(dict(options), {id(item): item for item in [*sentinels, *global_generators().values()]})


class Maker:
    """Makes the scheme of each run."""

    def __init__(self, scheme_class: object, warnings: list[str]) -> None:
        if not isinstance(scheme_class, type) or not is_scheme(scheme_class):
            raise Refusal(f"it needs a class Scheme with {PICKING_METHOD}")
        self.scheme_class: type[Any] = scheme_class
        self._made_for: set[str] = set()
        self._warnings = warnings

    def make(self, setup: Setup, named: Mapping[str, object], objects: Mapping[str, object]) -> Any:
        """Return the scheme of a run. Its options are those that the command names, and objects from the caller."""
        # The first object may load a model into a cache, which can reseed the generators. So it is discarded.
        kind = repr((setup.pairs, setup.channels, setup.occupancy, setup.sensing, named))
        if kind not in self._made_for:
            self._made_for.add(kind)
            discarded = self._make(copy.deepcopy(setup), named, objects)
            self._warnings += [text for text in ignored_parts(discarded) if text not in self._warnings]
        return self._make(setup, named, objects)

    def _make(self, setup: Setup, named: Mapping[str, object], objects: Mapping[str, object]) -> Any:
        options = {**copies_of(objects), **named}
        generators.seed(setup.seed)
        if not options and self.scheme_class.__init__ is object.__init__:
            return self.scheme_class()
        return call(self.scheme_class, self.scheme_class.__name__, {"setup": setup}, options)

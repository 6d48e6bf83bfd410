"""Spells keywords as the command's flags, and objects as files that it can read."""

from __future__ import annotations

import csv
import functools
import hashlib
import io
import json
import math
import os
import re
import shutil
import sys
import tempfile
import types
import weakref
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Union

from .carried import ANY_FILE, PICKLED_SUFFIX, SNAPSHOTS, kept_snapshot
from .host import OBJECT_OPTIONS
from .loading import PICKING_METHOD, Refusal, copies_of, is_scheme
from .pickling import as_source, name_of
from .reads import state_of
from .snapshots import Announcer, Graph, Handover, edited_modules, write_whole
from .tables import as_file, is_wider_than_long

# A list usually gives a channel for each value. These keywords repeat their flag instead, or join it with commas.
REPEATED = ("band", "group", "sbatch_arg", "y_label")
COMMA_SEPARATED = ("labels", "metric", "trace_columns")
SET_IN_PYTHON = "set-in-python.json"  # the command reads this file too
TRANSPOSED = (
    "trace has more channels than slots, so it looks transposed; "
    'give a row for each slot, or trace_layout="channels", or trace_layout="slots" if it is right'
)


@dataclass(frozen=True)
class Configured:
    """A scheme with its label and options, as handoffsim.scheme returns it."""

    scheme: str | os.PathLike[str] | type
    label: str | None = None
    options: Mapping[str, object] = field(default_factory=dict)


SchemeLike = Union[str, "os.PathLike[str]", type, Configured]


def plain(value: Any) -> Any:
    """Make Python's own types of NumPy's, and a list of any other collection."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "to_numpy"):
        return value.to_numpy().tolist()
    if isinstance(value, Mapping):
        return {name: plain(part) for name, part in value.items()}
    # Each item is taken as it comes, since a generator may yield one that it keeps changing.
    return [plain(item) for item in value] if isinstance(value, Iterable) and not isinstance(value, str) else value


def copied(value: object) -> object:
    """Return the value as it is now, so that a later change to it does not count."""
    try:
        return copies_of({"": value})[""]
    except Exception:  # sending the value fails later, with an error that names it
        return value


def refuse_empty(name: str, value: object) -> None:
    if isinstance(value, list) and not value:
        raise ValueError(f"{name}: the list is empty; give one or more values, or leave it out")


def spell(value: object) -> str:
    """Spell a value as the command line does."""
    item = plain(value)
    if isinstance(item, Configured):  # the scheme of a group
        return spell(item.scheme) + spell_options(item.options)
    if isinstance(item, Mapping):
        return ",".join(f"{name}={spell(part)}" for name, part in item.items() if part is not None)
    if isinstance(item, bool):
        return str(item).lower()
    if not isinstance(item, list):
        return str(item)
    if any(isinstance(plain(row), list) for row in item):
        return ";".join(map(spell, item))
    return "/".join(map(spell, item)) + "/" * (len(item) == 1)


def spell_options(options: Mapping[str, object]) -> str:
    return "".join(f":{name}={spell(value)}" for name, value in options.items())


def comma_separated(items: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow([" ".join(spell(item).splitlines()) for item in items])
    return line.getvalue()


def flag(name: str, text: str) -> str:
    return f"--{name.replace('_', '-')}={text}"


def flags(parameters: Mapping[str, object]) -> list[str]:
    """Return the flags of keywords whose values need no file."""
    arguments = []
    for name, given in parameters.items():
        value = plain(given)
        if value is None:
            continue
        if name != "sbatch_arg":
            refuse_empty(name, value)
        if not isinstance(value, list):
            arguments.append(flag(name, spell(value)))
        elif name in REPEATED:
            arguments += [flag(name, spell(item)) for item in value]
        elif name in COMMA_SEPARATED:
            arguments.append(flag(name, comma_separated(value)))
        else:
            arguments.append(flag(name, ":".join(map(str, value)) if name == "freq_range" else spell(value)))
    return arguments


def survives_spelling(value: object) -> bool:
    """Report whether an option reaches a scheme as it is, if it is spelt on the command line."""
    if getattr(value, "shape", None) == ():  # one of NumPy's numbers
        value = plain(value)
    if isinstance(value, str):
        return re.fullmatch(r"[A-Za-z_][\w./-]*", value) is not None and value.lower() not in ("true", "false")
    return type(value) in (bool, int) or (isinstance(value, float) and math.isfinite(value))


class Saved(NamedTuple):
    """Files in a form that can be pickled."""

    folder: str  # the folder in which the files were
    contents: dict[tuple[str, str], bytes]  # by digest and name
    handovers: dict[str, Handover]


def remove_own(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # a forked copy must leave its parent's files alone
        shutil.rmtree(folder, ignore_errors=True)


class Files:
    """The files in which the command gets Python objects. They go into a lasting folder, or a temporary one."""

    def __init__(self, folder: Path | None = None, debug: bool = False) -> None:
        self.in_caller: dict[str, object] = {}  # with debug, the object that replaces each file's module
        self.warnings: list[str] = []
        self.has_temporary_arguments = False
        self._lasting = None if folder is None else folder.absolute()
        self._temporary: Path | None = None
        self._cleanup: Callable[[], object] = lambda: None
        self._debug = debug
        self._names: dict[str, tuple[object, list[int]]] = {}
        self._graph = functools.cache(Graph)
        self._handovers: dict[str, Handover] = {}  # by the path of their Python file
        self._for_cluster: dict[str, Path] = {}  # the snapshot that a Slurm job reads for each of those files
        self._announcer = Announcer()

    def close(self) -> None:
        self._cleanup()

    def save(self) -> Saved:
        """Return all that has been written into the temporary folder."""
        written = [] if self._temporary is None else self._temporary.glob("*/*")
        contents = {(path.parent.name, path.name): path.read_bytes() for path in written}
        return Saved(str(self._temporary), contents, self._handovers)

    @classmethod
    def from_saved(cls, saved: Saved) -> Files:
        """Write the saved files into a new temporary folder."""
        files = cls()
        for (digest, name), content in saved.contents.items():
            files._write(digest, name, content)
        files._handovers = {files.moved(file, saved): handover for file, handover in saved.handovers.items()}
        return files

    def moved(self, path: str, saved: Saved) -> str:
        """Return where a saved file is now. Any other path stays as it is."""
        return path.replace(saved.folder, str(self._temporary), 1) if saved.contents else path

    def has_modules(self) -> bool:
        """Report whether a worker may import a module that this process has its own values for."""
        return any(handover.snapshot.modules for handover in self._handovers.values())

    def environment(self, for_cluster: bool = False) -> dict[str, str]:
        """Save the snapshots, and return the variables that the command needs for these files.

        A cluster reads them from the lasting folder, so they are then without what workers here have found equal.
        """
        paths = {}
        for file, handover in self._handovers.items():
            key = hashlib.sha256(os.fsencode(os.path.basename(file) + state_of("read", file))).hexdigest()[:24]
            handover.report_to((self._lasting or self._temporary_folder()) / key / "carried")
            name = os.urandom(8).hex()  # an earlier job may still be queued
            if for_cluster and self._lasting:
                self._for_cluster[file] = self._lasting / key / name / "modules"
                path = handover.save(self._for_cluster[file], handover.reduced(keeps_unseen=True), sys.argv)
            else:
                path = handover.save(self._temporary_folder() / "snapshots" / name, handover.snapshot, sys.argv)
            paths[file if file == ANY_FILE else os.path.realpath(file)] = path
        return {SNAPSHOTS: json.dumps(paths), "HANDOFFSIM_TEMPORARY": "yes" if self.has_temporary_arguments else ""}

    def drop_unseen_modules(self) -> None:
        """Call this once a Slurm job has ended, since it is then known which modules its runs import."""
        for file, path in self._for_cluster.items():
            shutil.rmtree(path.parent)
            self._handovers[file].save(path, self._handovers[file].reduced(keeps_unseen=False))

    def keep_snapshots(self) -> None:
        """Keep beside each class what its workers have taken so far, so that the stored scenario repeats the study.

        For a file, keep only the names of those values. The command warns of them when it repeats the study.
        """
        if self._lasting is None:
            return
        taken: dict[str, str] = {}
        for file, handover in self._handovers.items():
            if file.endswith(PICKLED_SUFFIX):
                handover.save(kept_snapshot(file), handover.reduced(keeps_unseen=False)._replace(reports=""))
            else:
                taken.update(handover.taken())
        if taken or (self._lasting / SET_IN_PYTHON).exists():
            write_whole(self._lasting / SET_IN_PYTHON, json.dumps(taken).encode())

    def announce(self) -> None:
        self._announcer.announce(self._handovers)

    def allow_for(self, text: str) -> str:
        """Return text that only the command can parse. If it may name Python files, take a snapshot for them."""
        if ".py" in text.lower():
            self._hand_over(ANY_FILE)
        return text

    def _hand_over(self, file: str) -> None:
        # A class means the code that this process has imported, but a file means what is on the disk now.
        if not self._debug:
            self._handovers[file] = Handover(self._graph(edited_modules()).snapshot())

    def scheme(self, given: SchemeLike) -> str:
        configured = given if isinstance(given, Configured) else Configured(given)
        if isinstance(configured.scheme, type):
            if not is_scheme(configured.scheme):
                raise ValueError(f"the class {configured.scheme.__name__} needs {PICKING_METHOD}")
            return self._program("Scheme", configured.scheme, configured.options)
        if not isinstance(configured.scheme, (str, os.PathLike)):
            raise ValueError(f"a scheme is a name, a path or a class, not {configured.scheme!r:.80}")
        for name, value in configured.options.items():
            if isinstance(plain(value), (list, Mapping)) or value is None:
                raise ValueError(f"{name}: only a class takes {value!r:.80} as an option; use a number or text")
        return self._named(configured.scheme) + spell_options(configured.options)

    def trace(self, given: Any) -> str:
        if isinstance(given, (str, os.PathLike)):
            return self._named(given)
        if isinstance(given, functools.partial) and not given.args:
            return self._program("record", given.func, given.keywords)
        if callable(given):
            return self._program("record", given, {})
        try:
            content, suffix = as_file(given)
        except Refusal as refusal:
            raise ValueError(f"trace: {refusal}") from None
        if suffix == ".npy" and is_wider_than_long(given):
            self.warnings.append(TRANSPOSED)
        name = self._own_name("table" if suffix == ".csv" else "array", given, {})
        return self._write(hashlib.sha256(content).hexdigest(), name + suffix, content)

    def flags(self, parameters: Mapping[str, object]) -> list[str]:
        """Return the flags of keywords, of which trace may be an object."""
        trace = parameters.get("trace")
        spelt = {**parameters, "trace": None if trace is None else self.trace(trace)}
        if parameters.get("trace_layout") is not None:
            self.warnings = [text for text in self.warnings if text != TRANSPOSED]
        elif trace is not None and not isinstance(trace, (str, os.PathLike)):
            spelt["trace_layout"] = "slots"
        return flags(spelt)

    def _named(self, given: str | os.PathLike[str]) -> str:
        """Return a name or path as text. If it names a Python file, take a snapshot of the modules for its workers."""
        text = os.fspath(given)
        match = re.match(r".*?\.py(?=:|$)", text, re.IGNORECASE)
        if match and os.path.isfile(match[0]):
            self._hand_over(os.path.abspath(match[0]))
        return text

    def _program(self, role: str, thing: object, options: Mapping[str, object]) -> str:
        spelt = {name: value for name, value in options.items() if survives_spelling(value)}
        objects = {name: value for name, value in options.items() if name not in spelt}
        name = self._own_name(re.sub(r"\W", "", name_of(thing)), thing, objects) + PICKLED_SUFFIX
        if self._debug:
            path = self._write("debug", name, b"# This ran in the caller's process, and was not saved.\n")
            self.in_caller[os.path.realpath(path)] = types.SimpleNamespace(**{role: thing, OBJECT_OPTIONS: objects})
        else:
            source, digest, snapshot = as_source(role, thing, objects, self._graph(frozenset()))
            path = self._write(digest, name, source.encode())
            self._handovers[path] = Handover(snapshot)
        return path + spell_options(spelt)

    def _own_name(self, name: str, thing: object, objects: Mapping[str, object]) -> str:
        """Return the name, with a number added if another thing already has that name."""
        identity = [id(thing), *(hash((key, id(value))) for key, value in objects.items())]
        numbered = name
        count = 1
        while self._names.setdefault(numbered, (thing, identity))[1] != identity:
            count += 1
            numbered = f"{name}-{count}"
        return numbered

    def _write(self, digest: str, name: str, content: bytes) -> str:
        """Write a file and return its path. An existing one is kept, since stored runs depend on its exact bytes."""
        self.has_temporary_arguments = self._lasting is None
        path = (self._lasting or self._temporary_folder()) / digest[:24] / name
        if not path.exists():
            write_whole(path, content)
        return str(path)

    def _temporary_folder(self) -> Path:
        if self._temporary is None:
            self._temporary = Path(tempfile.mkdtemp(prefix="handoffsim-")).absolute()
            self._cleanup = weakref.finalize(self, remove_own, self._temporary, os.getpid())
        return self._temporary

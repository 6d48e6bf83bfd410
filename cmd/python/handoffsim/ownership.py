"""Tells which modules are the user's own, and which of those were edited after their import."""

from __future__ import annotations

import contextlib
import csv
import functools
import os
import struct
import sys
import types
from collections.abc import Sequence
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from .finding import file_of
from .parts import SCRIPTS
from .reads import state_of


@functools.lru_cache(64)
def installed_files(folder: Path, written: int) -> set[str]:
    """Return the Python files that pip has put into a folder. The time of its last change keeps the cache fresh."""
    records = [record.read_text("utf-8", "replace").splitlines() for record in folder.glob("*.dist-info/RECORD")]
    return {row[0] for lines in records for row in csv.reader(lines) if row and row[0].endswith(".py")}


def is_own(name: str, file: object) -> bool:
    """Report whether a module is the user's, and not part of Python or of an installed package."""
    if not isinstance(file, str) or not file.endswith(".py") or name.partition(".")[0] in ("handoffsim", *SCRIPTS):
        return False
    if "site-packages" in file or "dist-packages" in file or file.startswith(os.path.dirname(os.__file__) + os.sep):
        return False
    path = Path(file).absolute()
    with contextlib.suppress(OSError):
        for folder in list(path.parents)[: name.count(".") + 2]:
            if path.relative_to(folder).as_posix() in installed_files(folder, folder.stat().st_mtime_ns):
                return False
    return True


def loaded_modules() -> list[tuple[str, Any, dict[str, Any]]]:
    """Return the name, the module and the globals of each entry of sys.modules."""
    # Looking at a lazy module would run it.
    loaded = [(name, module) for name, module in list(sys.modules.items()) if type(module).__name__ != "_LazyModule"]
    return [(name, module, getattr(module, "__dict__", {})) for name, module in loaded]


def own_modules() -> dict[str, types.ModuleType]:
    named = [(name, module, has) for name, module, has in loaded_modules() if has.get("__name__") == name]
    return {name: module for name, module, has in named if is_own(name, has.get("__file__"))}


def substitutes() -> dict[str, str]:
    """Return the names in sys.modules that hold something other than an import of them, each with the user's file."""
    files = {
        name: has.get("__file__") or ("" if "." in name else file_of(PathFinder.find_spec(name)))
        for name, _, has in loaded_modules()
        if has.get("__name__") != name or not (has.get("__file__") or has.get("__spec__"))
    }
    return {name: os.path.realpath(file) for name, file in files.items() if is_own(name, file)}


class Imports:
    """Notes what each own file held when it was last imported. As a finder of modules, it never finds any."""

    def __init__(self) -> None:
        self._digests: dict[str, str] = {}
        if "_handoffsim" in sys.modules:  # in a worker, each folder that this looks into would count as an input
            return
        for module in own_modules().values():
            self.is_edited(module)
        sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> None:
        with contextlib.suppress(Exception):  # an import must not fail for this
            is_import = target is not None or name not in sys.modules
            spec = PathFinder.find_spec(name, path) if is_import else None
            if spec is not None and is_own(name, spec.origin):
                self._digests[str(spec.origin)] = state_of("read", str(spec.origin))

    def is_edited(self, module: types.ModuleType) -> bool:
        file = str(module.__file__)
        digest = state_of("read", file)
        if file not in self._digests:
            self._digests[file] = "" if has_older_bytecode(module) else digest
        return self._digests[file] != digest


def has_older_bytecode(module: types.ModuleType) -> bool:
    """Report whether the import has cached another version of the file. This tells of imports that were not seen."""
    try:
        cached = str(vars(module)["__spec__"].cached)
        flags, written, size = struct.unpack("<4xIII", Path(cached).read_bytes()[:16])
        source = os.stat(str(module.__file__))
    except (AttributeError, KeyError, OSError, struct.error):
        return False
    is_kept_fresh = flags == 0 and not sys.dont_write_bytecode and os.access(os.path.dirname(cached), os.W_OK)
    return is_kept_fresh and (written, size) != (int(source.st_mtime), source.st_size)


imports = Imports()

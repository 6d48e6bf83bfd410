"""Decides, in a worker, which file is imported where the caller has a module of the same name."""

from __future__ import annotations

import importlib.util
import os
import sys
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder


def file_of(spec: ModuleSpec | None) -> str:
    return os.path.realpath(spec.origin) if spec and spec.origin and spec.has_location else ""


def other_file_warning(name: str, used: str, callers: str) -> str:
    return f"it imports {name} from {used}, and not from {callers}, which the calling process has imported"


class Finder:
    """Finds the caller's file, even if no search path leads to it any more.

    The exception is a scheme file's own module: one beside it, or in a folder that it adds to the search path.
    """

    def __init__(self, files: Mapping[str, str], folders: Sequence[str], home: str | None, cautions: list[str]) -> None:
        self._files = files  # the caller's, by the name of the module
        self._folders = folders  # the caller's search path
        self._home = home  # the folder of a scheme file; a class has none
        self._cautions = cautions
        # These count in the inputs of a run, so that runs with another file of the same name are not reused.
        self.marks: dict[str, str] = {}

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        if not any(f"{known}.".startswith(f"{name}.") for known in self._files):
            return None
        others = [finder for finder in sys.meta_path if finder is not self and hasattr(finder, "find_spec")]
        found = next(filter(None, (finder.find_spec(name, path) for finder in others)), None)
        if name not in self._files:  # a package without a file, which only has to exist
            return found or ModuleSpec(name, None, is_package=True)
        callers = self._files[name]
        if file_of(found) == callers:
            return found
        if self._is_schemes_own(name) or not os.path.exists(callers):
            if file_of(found):
                self._cautions.append(other_file_warning(name, file_of(found), callers))
            return found
        self.marks[callers] = "chosen"
        if file_of(found):
            self.marks[file_of(found)] = "passed over"
        return importlib.util.spec_from_file_location(name, callers)

    def _is_schemes_own(self, name: str) -> bool:
        folders = [folder for folder in sys.path if folder == self._home or folder not in self._folders]
        return self._home is not None and PathFinder.find_spec(name.partition(".")[0], folders) is not None

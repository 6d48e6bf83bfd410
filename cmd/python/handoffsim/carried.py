"""Finds, in a worker, what the caller has saved for a Python file."""

from __future__ import annotations

import importlib
import json
import os
import pickle
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .finding import Finder
from .link import Message
from .reads import Reads

# The environment variable that names a snapshot for each Python file, as JSON.
SNAPSHOTS = "HANDOFFSIM_SNAPSHOTS"
# This key in it stands for the Python files that the caller does not know by name, such as those of a scenario.
ANY_FILE = "*"
PICKLED_SUFFIX = ".pickled.py"
# The global of a pickled class that unpickles it, if it refers to objects of the user's modules.
LOADS = "_handoffsim_loads"


def kept_snapshot(file: str) -> Path:
    """Return where a results directory keeps the snapshot of a pickled class."""
    return Path(file).with_suffix(".modules")


def restore_all(entries: Iterable[Any]) -> None:
    """Set the values that release 1.3.0 has saved. It gave only an outline of one that it could not pickle."""
    for (module, *steps, name), value, is_outline in entries:
        if not is_outline:
            owner = importlib.import_module(module)
            for step in steps:
                owner = getattr(owner, "__dict__", {}).get(step) or getattr(owner, step)
            setattr(owner, name, value)


class Carried:
    """The caller's search path and snapshot. Make this before reads are recorded, since its file is no input."""

    def __init__(self, file: str, reads: Reads, cautions: list[str]) -> None:
        self._file = os.path.realpath(file)
        self._entries = pickle.dumps([])
        self._restorer: Any = None
        paths = json.loads(os.environ.get(SNAPSHOTS, "{}"))
        if not file.endswith(PICKLED_SUFFIX):
            path = paths.get(self._file, paths.get(ANY_FILE))
        else:
            path = paths.get(self._file, kept_snapshot(file) if kept_snapshot(file).exists() else None)
        if path is None:
            return
        folders, self._entries, *optional = pickle.loads(Path(path).read_bytes())
        sys.path += [folder for folder in folders if folder not in sys.path]
        if not optional:
            return
        from .repeating import spare_logs  # imported here, so that other workers start sooner
        from .restoring import start

        reads.ignore(os.path.dirname(path))
        self._restorer = start(Path(path).parent, cautions, *optional)
        files = self._restorer.files if self._restorer else {}
        home = None if file.endswith(PICKLED_SUFFIX) else str(Path(file).parent)
        self._finder = Finder(files, folders, home, cautions)
        sys.meta_path.insert(0, self._finder)
        spare_logs(files.values(), reads, cautions)

    def prepare(self) -> dict[str, object]:
        """Return the globals that the file needs. Call this when all is ready for the file's imports."""
        restore_all(pickle.loads(self._entries))
        return {LOADS: self._restorer.loads} if self._restorer else {}

    def news(self, message: Message) -> Message:
        """Return the fields to add to the answer to a message."""
        if self._restorer is None:
            return {}
        if self._restorer.objects.failure:
            return {"error": self._restorer.objects.failure}
        if message["type"] != "hello":
            return {}
        states = {**self._finder.marks, **self._restorer.states()}
        states.pop(self._file, None)  # the file itself is run anew, even if the caller has imported it
        return {"carried": states}

"""Records the files that this process reads and writes, so that stored runs cannot go stale."""

from __future__ import annotations

import functools
import hashlib
import os
import pathlib
import stat
import sys
import threading
from collections.abc import Callable, Sequence
from importlib.machinery import PathFinder
from typing import Any

SYSTEM_FOLDERS = ("/dev/", "/proc/", "/sys/", "/etc/", "/lib/", "/lib64/", "/usr/lib/", "/usr/share/", "/usr/bin/")
PACKAGE_FOLDERS = (f"{os.sep}site-packages{os.sep}", f"{os.sep}dist-packages{os.sep}")
# For each audit event that changes files, which of its arguments are paths.
WRITING_EVENTS = {"os.mkdir": (0,), "os.remove": (0,), "os.rmdir": (0,), "os.rename": (0, 1), "os.symlink": (1,)}
# Importing lists folders to find one name, which find_spec records more exactly.
IMPORT_MACHINERY = ("importlib", "pkg_resources", "pkgutil")

real_stat = os.stat


def digest(path: str) -> str:
    content = hashlib.sha256()
    with open(path, "rb") as file:
        while block := file.read(1 << 20):
            content.update(block)
    return content.hexdigest()


def state_of(how: str, path: str) -> str:
    """Spell what is at a path as the command does."""
    try:
        mode = real_stat(path).st_mode
        if how == "stat":
            return "exists"
        if how == "list":
            return "/".join(sorted(os.listdir(path)))
        return digest(path) if stat.S_ISREG(mode) else ""
    except (OSError, ValueError):
        return ""


def stamp_of(path: str) -> tuple[int, ...]:
    try:
        status = real_stat(path)
    except (OSError, ValueError):
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


class Reads:
    """Each file's state is taken before the file is opened, so a later change cannot be missed."""

    def __init__(self) -> None:
        library = os.path.dirname(os.__file__)
        programs = os.path.dirname(sys.executable)
        self._installed: tuple[str, ...] = (*SYSTEM_FOLDERS, library + os.sep, os.path.join(programs, "python"))
        self._stamps: dict[tuple[str, str], tuple[int, ...]] = {}
        self._written: set[str] = set()
        self._accesses: list[dict[str, str]] = []
        self._thread = threading.local()
        self.on_empty: Callable[[str], None] = lambda path: None  # told of each file that is about to lose its content

    def start(self) -> None:
        """Record from now on, for the life of the process."""
        sys.addaudithook(self._audit)
        sys.meta_path.insert(sys.meta_path.index(PathFinder), self)
        # No audit event tells that a file is looked for. On Windows, the functions of os.path do not call os.stat.
        for owner, names in (os, "stat access"), (os.path, "exists lexists isfile isdir"):
            for name in names.split():
                setattr(owner, name, self._noting(getattr(owner, name)))
        if sys.version_info < (3, 11):  # pathlib then has its own reference to os.stat
            vars(pathlib)["_NormalAccessor"].stat = staticmethod(os.stat)

    def _noting(self, look: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(look)
        def note_and_look(path: Any, *args: Any, **keywords: Any) -> Any:
            self.note("stat", path)
            return look(path, *args, **keywords)

        for abilities in os.supports_dir_fd, os.supports_fd, os.supports_follow_symlinks, os.supports_effective_ids:
            if look in abilities:
                abilities.add(note_and_look)
        if look is not real_stat:  # a pickle finds a function in its own module, but there every import would use stat
            setattr(sys.modules[look.__module__], look.__name__, note_and_look)
        return note_and_look

    def ignore(self, folder: str) -> None:
        """Record nothing that is in a folder."""
        self._installed += (folder + os.sep,)

    def take(self) -> list[dict[str, str]]:
        """Return the accesses since the last call."""
        accesses = self._accesses
        self._accesses = []
        return accesses

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> None:
        """Note each place where a module could be, since one that is put there later would be the one imported."""
        stem = name.rpartition(".")[2]
        for folder in sys.path if path is None else path:
            if isinstance(folder, str) and not folder.endswith(".zip"):
                self.note("read", os.path.join(folder, stem + ".py"))
                self.note("read", os.path.join(folder, stem, "__init__.py"))

    def note(self, how: str, given: object) -> None:
        path = self._users_path(given)
        if path is None or path in self._written or getattr(self._thread, "is_noting", False):
            return
        if how == "write":
            self._written.add(path)
            self._accesses.append({"how": how, "path": path})
            return
        stamp = stamp_of(path)
        if self._stamps.get((how, path)) == stamp:
            return
        self._stamps[how, path] = stamp
        self._thread.is_noting = True
        try:
            self._accesses.append({"how": how, "path": path, "state": state_of(how, path)})
        finally:
            self._thread.is_noting = False

    def _users_path(self, given: object) -> str | None:
        """Return the absolute form of a path. Return None for what is no path, or belongs to an installed package."""
        if not isinstance(given, (str, bytes, os.PathLike)):
            return None
        path = os.fsdecode(given)
        if not os.path.isabs(path):
            path = os.path.join(os.getcwd(), path)
        as_folder = path + os.sep
        if as_folder.startswith(self._installed) or any(folder in as_folder for folder in PACKAGE_FOLDERS):
            return None
        return path

    def _audit(self, event: str, args: tuple[Any, ...]) -> None:
        if event == "open":
            self._note_open(args[0], args[2])
        elif event in ("os.listdir", "os.scandir"):
            caller = sys._getframe(1).f_code.co_filename
            if not any(name in caller for name in IMPORT_MACHINERY):
                self.note("list", "." if args[0] is None else args[0])
        elif event in WRITING_EVENTS:
            for place in WRITING_EVENTS[event]:
                self.note("write", args[place])
        elif event == "import":
            self.note("read", args[1])  # the file of a compiled module
        elif event == "ctypes.dlopen":
            self.note("read", args[0])
        elif event == "sqlite3.connect":
            self.note("update", args[0])
        elif event == "subprocess.Popen":
            for argument in args[1]:  # what another process does with its files cannot be seen
                self.note("update", argument)

    def _note_open(self, given: object, flags: int) -> None:
        path = self._users_path(given)
        if path is None:
            return
        if path.endswith(".pyc") and "__pycache__" in path:
            # Cached code can miss an edit made within a second. This makes Python read the source.
            raise FileNotFoundError(path)
        if flags & os.O_TRUNC and os.path.isfile(path) and os.path.getsize(path):
            self.on_empty(path)
        if flags & (os.O_WRONLY | os.O_TRUNC | os.O_APPEND | os.O_EXCL):
            self.note("write", path)
        else:
            self.note("update" if flags & os.O_RDWR else "read", path)

"""Makes a Python file of a class or function, for workers in other processes."""

from __future__ import annotations

import contextlib
import hashlib
import inspect
import io
import linecache
import marshal
import os
import re
import sys
import types
from collections.abc import Iterator, Mapping
from typing import Any

from .host import OBJECT_OPTIONS

SOURCE = """\
# Written by handoffsim: {name}, pickled by Python {version}.
import linecache
import pickle
import sys

if sys.version_info[:2] != {release!r}:
    raise RuntimeError("this file needs Python {version}")
sys.path[:] = {path!r}
linecache.cache.update({lines!r})
{role}, {options} = pickle.loads({pickled!r})
"""


def as_source(role: str, thing: Any, options: Mapping[str, object]) -> tuple[str, str]:
    """Return a file that defines the thing under the name of its role, and a digest of what decides its results."""
    try:
        import cloudpickle
    except ImportError:
        raise ImportError(
            "a class or function needs cloudpickle: pip install cloudpickle, or pass debug=True"
        ) from None
    content = (thing, dict(options))
    try:
        with by_value(cloudpickle, thing):
            pickled = dumps(cloudpickle, content)
            digest, files = fingerprint(cloudpickle, content)
    except Exception:
        try:  # workers can still import it, if it is from a module
            pickled = dumps(cloudpickle, content)
            digest, files = fingerprint(cloudpickle, content)
        except Exception as error:
            raise ValueError(
                f"{name_of(thing)} cannot be sent to the workers, since {culprit(cloudpickle, thing, options)} "
                f"cannot be pickled ({error}); create that inside the scheme, or pass debug=True"
            ) from None
    path = [os.path.abspath(folder) for folder in sys.path]
    # A notebook's cells are in no file, and a traceback should show their lines.
    lines = {file: (0, None, linecache.getlines(file), file) for file in sorted(files) if not os.path.exists(file)}
    version = sys.version.split()[0]
    source = SOURCE.format(
        name=ascii(name_of(thing)),
        version=version,
        release=tuple(sys.version_info[:2]),
        path=path,
        lines=lines,
        role=role,
        options=OBJECT_OPTIONS,
        pickled=pickled,
    )
    return source, hashlib.sha256(f"{digest} {version} {path}".encode()).hexdigest()


def name_of(thing: object) -> str:
    return str(getattr(thing, "__name__", type(thing).__name__))


@contextlib.contextmanager
def by_value(cloudpickle: Any, thing: object) -> Iterator[None]:
    """Pickle what the user's own module holds now, which may no longer be what its file says."""
    module = inspect.getmodule(thing)
    file = getattr(module, "__file__", None) or "site-packages"
    is_installed = "site-packages" in file or "dist-packages" in file or file.startswith(os.path.dirname(os.__file__))
    if module is None or is_installed or module.__name__ in cloudpickle.list_registry_pickle_by_value():
        yield
        return
    cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(module)


def dumps(cloudpickle: Any, content: object) -> bytes:
    """Pickle code with the name of its file, which cloudpickle may drop, and a traceback needs."""

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, item: object) -> Any:
            if isinstance(item, types.CodeType):
                return marshal.loads, (marshal.dumps(item),)
            return super().reducer_override(item)

    file = io.BytesIO()
    Pickler(file).dump(content)
    return file.getvalue()


def fingerprint(cloudpickle: Any, content: object) -> tuple[str, set[str]]:
    """Return the digest of a pickle without what differs between kernels, and the files of the code in it."""
    files: set[str] = set()

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, item: object) -> object:
            if isinstance(item, (set, frozenset)) and all(type(member) is str for member in item):
                return type(item).__name__, sorted(item)
            return item.encode(errors="surrogatepass").hex().encode() if type(item) is str else None

        def reducer_override(self, item: object) -> Any:
            if isinstance(item, types.CodeType):
                files.add(item.co_filename)
                parts = item.co_code, item.co_consts, item.co_names, item.co_varnames, item.co_freevars
                counts = item.co_argcount, item.co_kwonlyargcount, item.co_flags
                return tuple, ((parts, counts, getattr(item, "co_exceptiontable", b"")),)
            reduced = super().reducer_override(item)
            if isinstance(item, type) and isinstance(reduced, tuple):  # each class gets a random id
                arguments = tuple(a for a in reduced[1] if not (type(a) is str and re.fullmatch("[0-9a-f]{32}", a)))
                if len(reduced) > 2 and reduced[2]:
                    reduced[2][0].pop("__firstlineno__", None)  # in a copy of the class's dictionary
                return reduced[0], arguments, *reduced[2:]
            return reduced

    file = io.BytesIO()
    Pickler(file).dump(content)
    return hashlib.sha256(file.getvalue()).hexdigest(), files


def culprit(cloudpickle: Any, thing: object, options: Mapping[str, object]) -> str:
    """Name the innermost part that cannot be pickled."""

    def fails(part: object) -> bool:
        try:
            cloudpickle.dumps(part)
        except Exception:
            return True
        return False

    name = name_of(thing)
    parts = {**{f"the option {key}": value for key, value in options.items()}, name: thing}
    seen: set[int] = set()
    while failing := [(key, part) for key, part in parts.items() if id(part) not in seen and fails(part)]:
        name, part = failing[0]
        seen.add(id(part))
        parts = parts_of(name, part)
    return name


def parts_of(name: str, thing: object) -> dict[str, object]:
    thing = getattr(thing, "__func__", thing)
    if isinstance(thing, type):
        members = {
            f"{name}.{key}": value for key, value in vars(thing).items() if key not in ("__dict__", "__weakref__")
        }
        return {**members, **{base.__name__: base for base in thing.__bases__}}
    if not isinstance(thing, types.FunctionType):
        return {}
    used = {key: thing.__globals__[key] for key in names_in(thing.__code__) if key in thing.__globals__}
    used.update(inspect.getclosurevars(thing).nonlocals)
    return {f"{key}, which {thing.__qualname__} uses,": value for key, value in used.items()}


def names_in(code: types.CodeType) -> list[str]:
    inner = [name for part in code.co_consts if isinstance(part, types.CodeType) for name in names_in(part)]
    return [*code.co_names, *inner]

"""The commands, as functions. Their keywords are the command's flags, with underscores for hyphens."""

from __future__ import annotations

import contextlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from .arguments import Configured, Files, SchemeLike, comma_separated, copied, flag, plain, refuse_empty, spell
from .calling import call
from .result import Result

if TYPE_CHECKING:
    from typing import TypeGuard

Vary = Mapping[str, object]
Paths = Union[str, "os.PathLike[str]", Iterable[Union[str, "os.PathLike[str]"]]]
Cases = Union[Mapping[Any, Mapping[str, object]], Paths]


def scheme(scheme: SchemeLike, /, label: str | None = None, **options: object) -> Configured:
    """Return a scheme with a label for tables and plots, and with options. A class takes any objects as options."""
    options = {name: copied(value) for name, value in options.items()}
    if isinstance(scheme, Configured):
        return Configured(scheme.scheme, scheme.label if label is None else label, {**scheme.options, **options})
    return Configured(scheme, label, options)


def run(scheme: SchemeLike | None = None, **keywords: Any) -> Result:
    """Simulate one setting.

    A scheme is a name, a path, a class, or what handoffsim.scheme returns. By default it is
    random, or that of the scenario. Beside the flags of ``handoffsim run --help-all`` there are:

    - scenario: the path of a scenario file, or a list of them, which the other keywords override;
    - trace: also an array or DataFrame of slots × channels, or a function record(seed, slots);
    - group: a list of dictionaries, such as [{"name": "legacy", "pairs": 2, "scheme": "random"}];
    - debug=True: Python code runs in this process, so that breakpoint() and %debug work.

    A list for a PU parameter gives a channel for each value. Bad input raises ValueError, and a
    scheme that fails RuntimeError with its traceback.
    """
    return study("run", "scheme", [] if scheme is None else [scheme], **keywords)


def sweep(scheme: SchemeLike | None = None, vary: Vary | None = None, **keywords: Any) -> Result:
    """Simulate a grid of settings. The keywords are as for run.

    vary gives each parameter, or "scheme.NAME" for an option, a list or a range such as "0.01:0.1:0.01".
    case is a dictionary from names to dictionaries of parameters, or a list of files. It needs no vary.
    """
    return study("sweep", "scheme", [] if scheme is None else [scheme], vary=vary, **keywords)


def compare(schemes: Iterable[SchemeLike] | None = None, **keywords: Any) -> Result:
    """Compare schemes with the first, on identical PU activity. The keywords are as for run and sweep."""
    listed = schemes.split(",") if isinstance(schemes, str) else schemes
    if listed is not None and not isinstance(listed, Iterable):
        raise ValueError("compare needs a list of two or more schemes; for one, use run")
    given = None if listed is None else list(listed)
    refuse_empty("schemes", given)
    return study("compare", "schemes", given or [], **keywords)


def reproduce(*figures: str, **keywords: Any) -> Result:
    """Simulate the paper's figures, by default all, and judge its claims. The report goes to out."""
    for name in "pu_length", "pu_arrival", "pairs":
        values = plain(keywords.get(name))
        refuse_empty(name, values)
        if isinstance(values, list):
            keywords[name] = comma_separated(values)
    files = Files()
    return call(["reproduce", *files.flags(keywords), "--", *figures], files)


def timeline(scheme: SchemeLike | None = None, **keywords: Any) -> Result:
    """Show who is on which channel in each slot of one run. The result's table has a row for each event."""
    return study("timeline", "scheme", [] if scheme is None else [scheme], **keywords)


def merge(*directories: Paths, **keywords: Any) -> Result:
    """Return the results of the runs that are stored in one or more results directories."""
    paths = [path for each in directories for path in listed_paths("directories", each)]
    refuse_empty("directories", paths)
    files = Files()
    return call(["merge", *files.flags(keywords), "--", *paths], files)


def study(
    command: str,
    scheme_flag: str,
    given: Sequence[SchemeLike],
    /,
    scenario: Paths | None = None,
    vary: Vary | None = None,
    case: Cases | None = None,
    debug: bool = False,
    **keywords: Any,
) -> Result:
    if vary is not None and not isinstance(vary, Mapping):
        raise ValueError(f'vary is a dictionary such as {{"pairs": [2, 6, 10]}}, not {vary!r:.80}')
    out = keywords.get("out")
    with contextlib.closing(Files(Path(out, "inputs") if out else None, debug)) as files:
        arguments = [command]
        if given:
            spelt = [files.scheme(each) for each in given]
            arguments.append(flag(scheme_flag, spelt[0] if scheme_flag == "scheme" else comma_separated(spelt)))
        vary = {
            name: list(values) if name == "scheme" and is_many(values) else values
            for name, values in (vary or {}).items()
        }
        for name, values in vary.items():
            arguments.append(flag("vary", f"{name}={axis(name, values, files)}"))
        labelled: Any = given or vary.get("scheme", [])
        labels = [each.label if isinstance(each, Configured) else None for each in labelled]
        if any(labels) and keywords.get("labels") is None:
            keywords["labels"] = [label or "" for label in labels]
        arguments += files.flags(keywords)
        if case is not None:
            arguments += [flag("case", text) for text in spell_cases(case, keywords, files)]
        if scenario is not None:
            arguments += ["--", *scenario_paths("scenario", scenario, files)]
        return call(arguments, files, debug)


def scenario_paths(name: str, given: Paths, files: Files) -> list[str]:
    paths = listed_paths(name, given)
    for path in filter(os.path.isfile, paths):
        files.allow_for(Path(path).read_text("utf-8", "replace"))
    return paths


def spell_cases(given: Cases, keywords: Mapping[str, object], files: Files) -> list[str]:
    """Return each case as a path, or as a JSON object with its name and its flags."""
    refusal = ValueError(
        f'case is a dictionary such as {{"rural": {{"pairs": 2}}}}, or a list of files, not {given!r:.80}'
    )
    if not isinstance(given, Mapping):
        paths: list[Any] = list(given) if is_many(given) else [given]
        if not all(isinstance(path, (str, os.PathLike)) for path in paths):
            raise refusal
        # The command would take a path that starts with a brace for JSON.
        return [f"./{path}" if path.startswith("{") else path for path in scenario_paths("case", paths, files)]
    if not given or not all(isinstance(parameters, Mapping) for parameters in given.values()):
        raise refusal
    return [
        json.dumps({"name": spell(name), "flags": files.flags(with_layout(parameters, keywords))})
        for name, parameters in given.items()
    ]


def with_layout(parameters: Mapping[str, object], keywords: Mapping[str, object]) -> Mapping[str, object]:
    """Give a case's recording the trace_layout that the user gave, and not the one that an array has by default."""
    trace = parameters.get("trace")
    if trace is None or parameters.get("trace_layout") is not None:
        return parameters
    layout = keywords.get("trace_layout")
    if layout is None:
        is_file = isinstance(trace, (str, os.PathLike))
        return {**parameters, "trace_layout": "auto"} if is_file and keywords.get("trace") is not None else parameters
    return parameters if isinstance(trace, (str, os.PathLike)) else {**parameters, "trace_layout": layout}


def listed_paths(name: str, given: Paths) -> list[str]:
    paths = [os.fspath(given)] if isinstance(given, (str, os.PathLike)) else [os.fspath(path) for path in given]
    refuse_empty(name, paths)
    return paths


def is_many(values: object) -> TypeGuard[Iterable[Any]]:
    return isinstance(values, Iterable) and not isinstance(values, (str, Mapping))


def axis(name: str, values: object, files: Files) -> str:
    if not is_many(values):
        return files.allow_for(spell(values))
    spell_item = {"scheme": files.scheme, "trace": files.trace}.get(name, spell)
    items = [spell_item(item) for item in (plain(values) if spell_item is spell else values)]
    refuse_empty(f"vary: {name}", items)
    return ",".join(items)

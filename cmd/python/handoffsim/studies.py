"""The commands, as functions. Their keywords are the command's flags, with underscores for hyphens."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .arguments import Configured, Files, SchemeLike, comma_separated, flag, plain, spell
from .calling import call
from .result import Result

Vary = Mapping[str, object]


def scheme(scheme: SchemeLike, /, label: str | None = None, **options: object) -> Configured:
    """Return a scheme with a label for tables and plots, and with options. A class takes any objects as options."""
    if isinstance(scheme, Configured):
        return Configured(scheme.scheme, scheme.label if label is None else label, {**scheme.options, **options})
    return Configured(scheme, label, options)


def run(scheme: SchemeLike | None = None, **keywords: Any) -> Result:
    """Simulate one setting.

    A scheme is a name, a path, a class, or what handoffsim.scheme returns. By default it is
    random, or that of the scenario. Beside the flags of ``handoffsim run --help`` there are:

    - scenario: the path of a scenario file, which the other keywords override;
    - trace: also an array or DataFrame of slots × channels, or a function record(seed, slots);
    - debug=True: Python code runs in this process, so that breakpoint() and %debug work.

    A list for a PU parameter gives a channel for each value. Bad input raises ValueError, and a
    scheme that fails RuntimeError with its traceback.
    """
    return study("run", "scheme", [] if scheme is None else [scheme], **keywords)


def sweep(scheme: SchemeLike | None = None, vary: Vary | None = None, **keywords: Any) -> Result:
    """Simulate a grid of settings. The keywords are as for run.

    vary gives each parameter, or "scheme.NAME" for an option, a list or a range such as "0.01:0.1:0.01".
    """
    return study("sweep", "scheme", [] if scheme is None else [scheme], vary=vary, **keywords)


def compare(schemes: Iterable[SchemeLike] | None = None, **keywords: Any) -> Result:
    """Compare schemes with the first, on identical PU activity. The keywords are as for run and sweep."""
    listed = schemes.split(",") if isinstance(schemes, str) else schemes
    if listed is not None and not isinstance(listed, Iterable):
        raise ValueError("compare needs a list of two or more schemes; for one, use run")
    return study("compare", "schemes", [] if listed is None else list(listed), **keywords)


def reproduce(*figures: str, **keywords: Any) -> Result:
    """Simulate the paper's figures, by default all, and judge its claims. The report goes to out."""
    lengths = plain(keywords.get("pu_length"))
    if isinstance(lengths, list):
        keywords["pu_length"] = comma_separated(lengths)
    return call(["reproduce", *Files().flags(keywords), "--", *figures])


def study(
    command: str,
    scheme_flag: str,
    given: Sequence[SchemeLike],
    /,
    scenario: str | os.PathLike[str] | None = None,
    vary: Vary | None = None,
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
        for name, values in (vary or {}).items():
            arguments.append(flag("vary", f"{name}={axis(name, values, files)}"))
        labelled = given or plain((vary or {}).get("scheme", []))
        labels = [each.label if isinstance(each, Configured) else None for each in labelled]
        if any(labels) and keywords.get("labels") is None:
            keywords["labels"] = [label or "" for label in labels]
        arguments += files.flags(keywords)
        if scenario is not None:
            arguments += ["--", os.fspath(scenario)]
        return call(arguments, files.in_caller if debug else None)


def axis(name: str, values: Any, files: Files) -> str:
    items = list(values) if isinstance(values, (list, tuple)) else plain(values)
    if not isinstance(items, list):
        return spell(items)
    return ",".join(map({"scheme": files.scheme, "trace": files.trace}.get(name, spell), items))

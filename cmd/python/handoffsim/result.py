"""What a study returns."""

from __future__ import annotations

import csv
import functools
import io
import json
from typing import TYPE_CHECKING, Any

from .link import Message

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """The results of a command. It prints as the command's table, and in a notebook shows that and its plots."""

    def __init__(self, bundle: Message | None, warnings: list[str]) -> None:
        self._bundle = bundle
        self.warnings = warnings
        """Reasons to distrust the numbers."""

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        """The rows of the command's CSV: one for each point and metric."""
        return self._frame("rows")

    @functools.cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each run of each point, with a column for each metric."""
        if not self._part("runs"):
            raise ValueError("this command keeps no single runs; run, sweep, compare and merge do")
        return self._frame("runs")

    @functools.cached_property
    def json(self) -> dict[str, Any]:
        """The command's JSON document."""
        document: dict[str, Any] = json.loads(self._part("json"))
        return document

    @property
    def best(self) -> list[str]:
        """The best scheme of a comparison in a single setting, and those that the runs cannot tell from it.

        Where only options are varied, it has the best values of each scheme that has them, as in "mine.py:eps=0.1".
        """
        rankings = self.json.get("ranking", [])
        tunings = rankings[0].get("tuning") if rankings and "differences" in self.json else rankings
        if not tunings and len(rankings) != 1:
            raise ValueError(
                "best is for compare in a single setting, or where only options are varied; "
                "json['ranking'] has that of each point of a comparison's grid"
            )
        return [name for ranking in tunings or rankings for name in ranking["best"]]

    def _part(self, name: str) -> Any:
        if self._bundle is None:
            raise ValueError("the command gave no results, as a shard or a Slurm job does not; merge gives them")
        return self._bundle[name]

    def _frame(self, name: str) -> pd.DataFrame:
        try:
            import pandas as pd
        except ImportError:
            raise ImportError("a DataFrame needs pandas: pip install pandas, or use result.json") from None
        text = self._part(name)
        csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))  # links can be a long cell
        header, *rows = csv.reader(io.StringIO(text))
        columns = {}
        for title, *cells in zip(header, *rows):
            if title in self._part("text_columns"):
                columns[title] = [cell or None for cell in cells]
            else:  # some releases of pandas would lose the last digit
                columns[title] = json.loads("[" + ",".join(cell or "NaN" for cell in cells) + "]")
        return pd.DataFrame(columns)

    def __repr__(self) -> str:
        return "<no results>" if self._bundle is None else str(self._bundle["text"]).rstrip("\n")

    def _repr_html_(self) -> str | None:
        return None if self._bundle is None else str(self._bundle["html"])

"""A sweep's results, and their table."""

import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

from stackga.core.basics.errors import InputError, suggestion
from stackga.core.display import sections_html
from stackga.core.result import Result
from stackga.execution.failure import Failure
from stackga.files.csv_output import csv_text
from stackga.sweep.labels import cell_name as cell_name
from stackga.sweep.labels import short_labels
from stackga.sweep.report import short_verdict, sweep_report
from stackga.tracking.figures import MAIN_FIGURES, detail_figures, main_figures

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from stackga.plots.charts import AnyChart

FORMAT_VERSION = 1
_FIRST_COLUMNS = ("status", *MAIN_FIGURES, "leader_strategy", "follower_strategy")
_LAST_COLUMNS = ("run_id", "error", "format_version")


@dataclass(frozen=True)
class FailedCell:
    labels: Mapping[str, Any]
    message: str
    run_id: str | None = None


class Entries:
    """What each cell came to, by its number. Compressed, since a sweep may be very long."""

    def __init__(self) -> None:
        self._packed: dict[int, bytes] = {}
        self.failed: dict[int, bool] = {}
        """For each cell that failed, whether bad input was the cause."""

    def __len__(self) -> int:
        return len(self._packed)

    def __contains__(self, index: int) -> bool:
        return index in self._packed

    def add_result(self, index: int, labels: Mapping[str, Any], result: Result) -> None:
        self.failed.pop(index, None)
        self._add(index, labels, result.to_dict())

    def add_failure(
        self, index: int, labels: Mapping[str, Any], failure: Failure, run_id: str | None
    ) -> None:
        self.failed[index] = failure.bad_input
        self._add(index, labels, {"message": failure.message, "run_id": run_id})

    def indices(self) -> list[int]:
        return sorted(self._packed)

    def label_keys(self) -> list[str]:
        return list(self.get(next(iter(self._packed)))[0]) if self._packed else []

    def get(self, index: int) -> tuple[dict[str, Any], Result | FailedCell]:
        labels, entry = json.loads(zlib.decompress(self._packed[index]))
        if index in self.failed:
            return labels, FailedCell(labels, **entry)
        return labels, Result.from_dict(entry)

    def _add(self, index: int, labels: Mapping[str, Any], entry: Mapping[str, Any]) -> None:
        self._packed[index] = zlib.compress(json.dumps([short_labels(labels), entry]).encode())


class Sweep(Sequence[Result]):
    """The results of the cells that finished, in the order of the cells.

    ``failures`` lists the others, and ``to_dataframe`` has a row for both kinds.
    """

    def __init__(self, entries: Entries, run_id: str | None) -> None:
        self.entries = entries
        self.run_id = run_id
        self._finished = [index for index in entries.indices() if index not in entries.failed]

    def __len__(self) -> int:
        return len(self._finished)

    @overload
    def __getitem__(self, position: int) -> Result: ...
    @overload
    def __getitem__(self, position: slice) -> list[Result]: ...
    def __getitem__(self, position: int | slice) -> Any:
        if isinstance(position, slice):
            return [self.entries.get(index)[1] for index in self._finished[position]]
        return self.entries.get(self._finished[position])[1]

    def __repr__(self) -> str:
        over = " × ".join(self.axes)
        return f"<Sweep of {len(self.entries):,} cells over {over}: {short_verdict(self)}>"

    def _repr_html_(self) -> str:
        return sections_html(sweep_report(self))

    def plot(self, measure: str | None = None) -> "Figure":
        """A column of the table over the swept values; by default, the sweep's first chart."""
        from stackga.plots.figures import figure_of

        return figure_of(self.charts([measure] if measure else ()))

    def charts(self, measures: Sequence[str] = ()) -> Sequence["AnyChart"]:
        from stackga.plots.sweeps import sweep_charts

        if not self:
            raise InputError("The sweep has no finished cell to draw.")
        table = self.to_dataframe()
        numeric = [name for name in table.select_dtypes("number") if name not in self.axes]
        for measure in measures:
            if measure not in numeric:
                hint = suggestion(measure, numeric)
                raise InputError(f"The sweep's table has no column of numbers '{measure}'. {hint}")
        return sweep_charts(table, self.axes, measures)

    @property
    def axes(self) -> list[str]:
        """The swept keys."""
        return self.entries.label_keys()

    @property
    def failures(self) -> list[FailedCell]:
        found = (self.entries.get(index)[1] for index in sorted(self.entries.failed))
        return [each for each in found if isinstance(each, FailedCell)]

    def to_dataframe(self) -> "DataFrame":
        """A row for each cell: its swept values, its status and its numbers."""
        import pandas as pd

        columns, rows = self._table()
        table = pd.DataFrame(rows, columns=columns).drop(columns="format_version")
        return table.astype({name: float for name in MAIN_FIGURES if table[name].isna().any()})

    def csv_text(self) -> str:
        return csv_text(*self._table())

    def rows(self) -> Iterator[dict[str, Any]]:
        for index in self.entries.indices():
            labels, entry = self.entries.get(index)
            yield {**labels, **_row(entry), "run_id": entry.run_id}

    def _table(self) -> tuple[list[str], Iterator[list[Any]]]:
        # Two passes, so that the rows are never all in memory as dicts.
        seen: dict[str, None] = {}
        for row in self.rows():
            seen |= dict.fromkeys(row)
        details = [name for name in seen if name.startswith("details.")]
        labels = [name for name in seen if name not in (*_FIRST_COLUMNS, *details, *_LAST_COLUMNS)]
        columns = [*labels, *_FIRST_COLUMNS, *details, *_LAST_COLUMNS]
        stamped = ({**row, "format_version": FORMAT_VERSION} for row in self.rows())
        return columns, ([row.get(name) for name in columns] for row in stamped)


def _row(entry: Result | FailedCell) -> dict[str, Any]:
    if isinstance(entry, FailedCell):
        return {"status": "failed", "error": entry.message}
    return {
        "status": "interrupted" if entry.interrupted else entry.status,
        **main_figures(entry),
        "leader_strategy": json.dumps(entry.leader.strategy, ensure_ascii=False),
        "follower_strategy": json.dumps(entry.follower.strategy, ensure_ascii=False),
        **detail_figures(entry),
    }

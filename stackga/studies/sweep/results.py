"""A sweep's results, and their table."""

import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, overload

from stackga.core.basics.errors import InputError, suggestion
from stackga.core.result import Result
from stackga.files.csv_output import csv_text
from stackga.output.markup import sections_html
from stackga.output.tracking.figures import MAIN_FIGURES, detail_figures, main_figures
from stackga.running.spec.labels import cell_name as cell_name
from stackga.studies.sweep.entries import Entries as Entries
from stackga.studies.sweep.entries import FailedCell as FailedCell
from stackga.studies.sweep.report import short_verdict, sweep_report

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from stackga.output.plots.charts import AnyChart

FORMAT_VERSION = 1
_FIRST_COLUMNS = ("status", *MAIN_FIGURES, "leader_strategy", "follower_strategy")
_LAST_COLUMNS = ("run_id", "error", "format_version")


class Sweep(Sequence[Result]):
    """The results of a sweep's cells that finished, as a sequence in the order of the cells.

    ``stackga.run`` and ``stackga.load`` make one. ``failures`` lists the other cells, and
    ``to_dataframe`` has a row for both kinds.

    Parameters
    ----------
    entries : Entries
        Each cell's swept values, with its result or its failure.
    run_id : str or None
        The MLflow run that holds the cells' runs.

    Examples
    --------
    >>> import stackga
    >>> game = {"name": "matrix", "leader": [[2, 4], [1, 3]]}
    >>> sweep = stackga.run({"game": game, "sweep": {"seed": [0, 1]}})  # doctest: +SKIP
    >>> [result.leader.utility for result in sweep]  # doctest: +SKIP
    [2.0, 2.0]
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
        """Draws a column of the table over the swept values.

        Parameters
        ----------
        measure : str, optional
            The column. By default the sweep's first chart is drawn.

        Returns
        -------
        matplotlib.figure.Figure
            The chart.
        """
        from stackga.output.plots.figures import figure_of

        return figure_of(self.charts([measure] if measure else ()))

    def charts(self, measures: Sequence[str] = ()) -> Sequence["AnyChart"]:
        """The data of the sweep's charts.

        Parameters
        ----------
        measures : sequence of str, optional
            The columns of the table to draw. By default they are the main figures.

        Returns
        -------
        sequence
            One chart for each.

        Raises
        ------
        InputError
            If no cell has finished, or a measure is no column of numbers.
        """
        from stackga.output.plots.sweeps import sweep_charts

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
        """The cells that failed, each with its swept values and its error's message."""
        found = (self.entries.get(index)[1] for index in sorted(self.entries.failed))
        return [each for each in found if isinstance(each, FailedCell)]

    def to_dataframe(self) -> "DataFrame":
        """The sweep's table.

        Returns
        -------
        pandas.DataFrame
            A row for each cell: its swept values, its status and its numbers.
        """
        import pandas as pd

        columns, rows = self._table()
        table = pd.DataFrame(rows, columns=columns).drop(columns="format_version")
        return table.astype({name: float for name in MAIN_FIGURES if table[name].isna().any()})

    def csv_text(self) -> str:
        """The content of sweep.csv.

        Returns
        -------
        str
            The table, with its format's version in the last column.
        """
        return csv_text(*self._table())

    def rows(self) -> Iterator[dict[str, Any]]:
        """The table, without holding all of it in memory.

        Yields
        ------
        dict
            One cell's row, by column.
        """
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

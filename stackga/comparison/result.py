"""A comparison's findings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, get_args

from stackga.comparison import analysis
from stackga.comparison.analysis import Record
from stackga.comparison.caveats import caveats
from stackga.comparison.design import Design
from stackga.core.basics.errors import InputError, suggestion
from stackga.core.basics.plain import plain
from stackga.files.csv_output import csv_text
from stackga.sweep.results import FailedCell

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT_VERSION = 1
TableName = Literal["summary", "tests", "games", "runs"]
TABLES: tuple[TableName, ...] = get_args(TableName)


@dataclass(frozen=True, repr=False)
class Comparison:
    """Four tables, each a list of rows, and the ``notes`` that qualify them."""

    settings: Mapping[str, Any]
    summary: Sequence[Record]
    tests: Sequence[Record]
    games: Sequence[Record]
    runs: Sequence[Record]
    notes: Sequence[str]
    failures: Sequence[FailedCell]
    run_id: str | None

    def __repr__(self) -> str:
        return f"<Comparison {self.run_id}: {len(self.summary)} variants, {len(self.runs)} runs>"

    def to_dict(self) -> dict[str, Any]:
        """The content of comparison.json."""
        failures = [vars(failure) for failure in self.failures]
        return plain({**vars(self), "failures": failures, "format_version": FORMAT_VERSION})

    def to_dataframe(self, table: TableName = "summary") -> "DataFrame":
        import pandas as pd

        columns, rows = self._table(table)
        return pd.DataFrame(rows, columns=columns)

    def csv_text(self, table: TableName = "summary") -> str:
        columns, rows = self._table(table)
        return csv_text([*columns, "format_version"], ([*row, FORMAT_VERSION] for row in rows))

    def _table(self, name: TableName) -> tuple[list[str], list[list[Any]]]:
        if name not in TABLES:
            raise InputError(f"Unknown table '{name}'. {suggestion(name, TABLES)}")
        records = getattr(self, name)
        columns = list(analysis.TEST_COLUMNS if name == "tests" else records[0])
        return columns, [[record[column] for column in columns] for record in records]


def analyse(design: Design, failures: Sequence[FailedCell], run_id: str | None) -> Comparison:
    plan, tests = design.plan, analysis.tests(design)
    settings = {
        "evaluations": plan.budget,
        "seeds": design.seeds,
        "games": [plan.game_names[game] for game in design.games],
        **plan.options.model_dump(include={"paired_by", "regret", "target", "confidence"}),
        "solvers": plan.solvers,
    }
    return Comparison(
        settings=plain(settings),
        summary=analysis.summary(design),
        tests=tests,
        games=analysis.by_game(design),
        runs=analysis.runs(design),
        notes=caveats(design, len(tests)),
        failures=failures,
        run_id=run_id,
    )

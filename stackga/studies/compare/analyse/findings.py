"""A comparison's findings as plain data: what comparison.json and the CSV files hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, Self, get_args

from stackga.core.basics.errors import InputError, suggestion
from stackga.core.basics.plain import plain
from stackga.files.csv_output import csv_text
from stackga.studies.compare.analyse import records
from stackga.studies.compare.analyse.caveats import caveats
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.ranks import friedman, ranks_by_game
from stackga.studies.compare.analyse.sensitivity import sensitivity_warnings
from stackga.studies.compare.analyse.verdicts import VERDICT_COLUMNS, Record, other_pairs, verdicts
from stackga.studies.sweep.results import FailedCell

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT_VERSION = 1
RESULT_FILE = "comparison.json"
TableName = Literal[
    "summary", "tests", "games", "runs", "verdicts", "families", "operators", "budgets", "pairs"
]
TABLES: tuple[TableName, ...] = get_args(TableName)

_COLUMNS_WITHOUT_ROWS = {
    "tests": records.TEST_COLUMNS,
    "operators": records.OPERATOR_COLUMNS,
    **dict.fromkeys(["verdicts", "budgets", "pairs"], VERDICT_COLUMNS),
}
_SETTINGS = {
    *("paired_by", "regret", "target", "confidence", "margin", "regret_span", "placebo", "family")
}


@dataclass(frozen=True, repr=False)
class Findings:
    """``Comparison`` describes the fields, and adds the ways to show them."""

    settings: Mapping[str, Any]
    summary: Sequence[Record]
    tests: Sequence[Record]
    games: Sequence[Record]
    runs: Sequence[Record]
    notes: Sequence[str]
    failures: Sequence[FailedCell]
    run_id: str | None
    verdict: str | None = None
    verdicts: Sequence[Record] = ()
    families: Sequence[Record] = ()
    operators: Sequence[Record] = ()
    friedman: Mapping[str, Any] | None = None
    warnings: Sequence[str] = ()
    attachments: Mapping[str, bytes] | None = field(default=None, compare=False)
    budgets: Sequence[Record] = ()
    pairs: Sequence[Record] = ()

    def to_dict(self) -> dict[str, Any]:
        """Get the findings as plain data.

        Returns
        -------
        dict
            The content of comparison.json.
        """
        stored = {name: getattr(self, name) for name in _STORED}
        failures = [vars(failure) for failure in self.failures]
        return plain({**stored, "failures": failures, "format_version": FORMAT_VERSION})

    @classmethod
    def from_dict(
        cls, stored: Mapping[str, Any], attachments: Mapping[str, bytes] | None = None
    ) -> Self:
        """Read what ``to_dict`` wrote. An earlier release wrote fewer tables and columns.

        Parameters
        ----------
        stored
            The content of a comparison.json.
        attachments
            The charts' data and the runs' paths, by artifact name. Plots need them.

        Returns
        -------
        Comparison
            With the verdict that it had when it was written.

        Raises
        ------
        InputError
            If it is no comparison, or a later release wrote it.
        """
        try:
            if (version := stored["format_version"]) != FORMAT_VERSION:
                raise InputError(
                    f"This comparison has format {version}, and this stackga reads up to "
                    f"{FORMAT_VERSION}. Upgrade stackga."
                )
            known = {name: stored[name] for name in _STORED if name in stored}
            known["failures"] = [FailedCell(**failure) for failure in stored["failures"]]
            return cls(**known, attachments=attachments)
        except (KeyError, TypeError) as error:
            raise InputError(f"This is not a stackga comparison: {error!r}") from None

    def to_dataframe(self, table: TableName = "summary") -> "DataFrame":
        """Get one table for pandas.

        Parameters
        ----------
        table
            The name of one of the tables, such as "verdicts" or "runs".

        Returns
        -------
        pandas.DataFrame
            With the columns of that table's CSV file.
        """
        import pandas as pd

        columns, rows = self._table(table)
        return pd.DataFrame(rows, columns=columns)

    def csv_text(self, table: TableName = "summary") -> str:
        """Get one table as CSV.

        Parameters
        ----------
        table
            The name of one of the tables, such as "verdicts" or "runs".

        Returns
        -------
        str
            The content of that table's file.
        """
        columns, rows = self._table(table)
        flat = ([", ".join(x) if isinstance(x, list) else x for x in row] for row in rows)
        return csv_text([*columns, "format_version"], ([*row, FORMAT_VERSION] for row in flat))

    def _table(self, name: TableName) -> tuple[list[str], list[list[Any]]]:
        if name not in TABLES:
            raise InputError(f"Unknown table '{name}'. {suggestion(name, TABLES)}")
        rows = getattr(self, name)
        columns = list(rows[0] if rows else _COLUMNS_WITHOUT_ROWS.get(name, ()))
        return columns, [[row[column] for column in columns] for row in rows]


_STORED = [each.name for each in fields(Findings) if each.name != "attachments"]


def findings(
    designs: Sequence[Design], failures: Sequence[FailedCell], run_id: str | None
) -> Findings:
    """There is a design for each budget. Most tables are about the last."""
    design = designs[-1]
    plan, options = design.plan, design.plan.options
    by_budget = [verdicts(each) for each in designs]
    judged, pairs = by_budget[-1], other_pairs(design) if options.pairs == "all" else []
    warnings = sensitivity_warnings(design, judged)
    settings = {
        "evaluations": plan.budget,
        "seeds": design.seeds,
        "games": [plan.game_names[game] for game in design.games],
        **options.model_dump(include=_SETTINGS),
        "solvers": plan.solvers,
        "suite": plan.suite.name or None,
        "suite_version": plan.suite.full_name if plan.suite.version else None,
    }
    first = (row["verdict"] for row in judged if row["variant"] == options.rivals[0])
    return Findings(
        settings=plain(settings),
        summary=records.summary(design),
        tests=records.tests(design, [*judged, *pairs]),
        games=records.by_game(design),
        runs=[row for each in designs[::-1] for row in records.runs(each)],
        notes=[*caveats(design, judged), *warnings],
        failures=failures,
        run_id=run_id,
        verdict=next(first, None),
        verdicts=judged,
        families=records.by_family(design),
        operators=records.operators(design),
        friedman=friedman(ranks_by_game(design), options.confidence),
        warnings=warnings,
        budgets=[row for rows in by_budget for row in rows] if len(designs) > 1 else [],
        pairs=pairs,
    )

"""The report of a sweep."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any, Protocol

from stackga.core.presentation import Section
from stackga.core.result import Result
from stackga.output.terminal.verdict import SHORT_VERDICTS, alerts
from stackga.running.spec.labels import cell_name
from stackga.studies.sweep.entries import Entries, FailedCell

_MOST_ROWS = 30
_MOST_FAILURES = 5
_COLUMNS = ("status", "leader_utility", "leader_cost", "follower_cost", "seconds")
_VERDICTS = SHORT_VERDICTS | {"interrupted": "interrupted", "failed": "failed"}


class SweepTable(Protocol):
    """What a report reads of a ``Sweep``, which in turn shows itself by its report."""

    entries: Entries

    @property
    def axes(self) -> list[str]: ...
    @property
    def failures(self) -> list[FailedCell]: ...
    def rows(self) -> Iterator[dict[str, Any]]: ...
    def __iter__(self) -> Iterator[Result]: ...


def sweep_report(sweep: SweepTable) -> list[Section]:
    columns = [*sweep.axes, *_COLUMNS]
    rows = [
        [_text(name, row.get(name)) for name in columns] for row in islice(sweep.rows(), _MOST_ROWS)
    ]
    lines, cells = [short_verdict(sweep)], len(sweep.entries)
    if cells > _MOST_ROWS:
        lines.insert(0, f"... and {cells - _MOST_ROWS:,} more rows.")
    sections = [Section(f"Sweep of {cells:,} cells", lines, columns, rows)]
    if warning := _alert(sweep):
        sections.insert(0, Section("Warning", [warning]))
    if failures := sweep.failures:
        causes = [f"{cell_name(each.labels)}: {each.message}" for each in failures[:_MOST_FAILURES]]
        sections.append(Section(f"Failed cells ({len(causes)} of {len(failures):,})", causes))
    return sections


def short_verdict(sweep: SweepTable) -> str:
    counts = Counter(row["status"] for row in sweep.rows())
    return "; ".join(f"{counts[key]:,} {text}" for key, text in _VERDICTS.items() if counts[key])


def sweep_headline(sweep: SweepTable) -> str:
    utilities = [result.leader.utility for result in sweep]
    if not utilities:
        return f"{short_verdict(sweep)}."
    return f"{short_verdict(sweep)}. The leader gets {min(utilities):.4g} to {max(utilities):.4g}."


def _alert(sweep: SweepTable) -> str:
    first, count = "", 0
    for labels, entry in map(sweep.entries.get, sweep.entries.indices()):
        if isinstance(entry, Result) and (lines := alerts(entry)):
            first, count = first or f"At {cell_name(labels)}: {' '.join(lines)}", count + 1
    return first + (f" {count - 1:,} more cells have a warning." if count > 1 else "")


def _text(column: str, value: Any) -> str:
    if isinstance(value, float):
        return format(value, ".3f" if column == "seconds" else ".6g")
    return "" if value is None else str(value)

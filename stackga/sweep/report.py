"""The report of a sweep."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import Any

from stackga.core.presentation import Section
from stackga.sweep.results import Sweep, cell_name

_MOST_ROWS = 30
_MOST_FAILURES = 5
_COLUMNS = ("status", "leader_utility", "leader_cost", "follower_cost", "seconds")
_VERDICTS = {
    "optimal": "proven optimal",
    "bounded": "bounded but not proven",
    "heuristic": "heuristic, not proven",
    "failed": "failed",
}


def sweep_report(sweep: Sweep, axes: Sequence[str]) -> list[Section]:
    columns = [*axes, *_COLUMNS]
    rows = [
        [_text(name, row.get(name)) for name in columns] for row in islice(sweep.rows(), _MOST_ROWS)
    ]
    counts = Counter(row["status"] for row in sweep.rows())
    lines = ["; ".join(f"{counts[key]:,} {text}" for key, text in _VERDICTS.items() if counts[key])]
    if counts.total() > _MOST_ROWS:
        lines.insert(0, f"... and {counts.total() - _MOST_ROWS:,} more rows.")
    sections = [Section(f"Sweep of {counts.total():,} cells", lines, columns, rows)]
    if failures := sweep.failures:
        causes = [f"{cell_name(each.labels)}: {each.message}" for each in failures[:_MOST_FAILURES]]
        sections.append(Section(f"Failed cells ({len(causes)} of {len(failures):,})", causes))
    return sections


def _text(column: str, value: Any) -> str:
    if isinstance(value, float):
        return format(value, ".3f" if column == "seconds" else ".6g")
    return "" if value is None else str(value)

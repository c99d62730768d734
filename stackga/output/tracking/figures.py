"""A result's numbers by name: a run's final metrics, and the columns of a sweep's table."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import Any

from stackga.core.result import Result

MAIN_FIGURES: dict[str, Callable[[Result], float | None]] = {
    "leader_utility": lambda result: result.leader.utility,
    "follower_utility": lambda result: result.follower.utility,
    "leader_cost": lambda result: result.leader.cost,
    "follower_cost": lambda result: result.follower.cost,
    "lower_bound": lambda result: result.bounds[0],
    "upper_bound": lambda result: result.bounds[1],
    "evaluations": lambda result: result.evaluations,
    "seconds": lambda result: result.seconds,
}
_MOST_DETAILS = 100
_MOST_ENTRIES = 40


def main_figures(result: Result) -> dict[str, float | None]:
    return {name: read(result) for name, read in MAIN_FIGURES.items()}


def detail_figures(result: Result) -> dict[str, float]:
    """The single numbers in ``details``; not its lists, strategies or tables by label."""
    return dict(islice(_numbers(result.details, "details"), _MOST_DETAILS))


def _numbers(section: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, float]]:
    for key, value in section.items():
        if isinstance(value, int | float):
            yield f"{prefix}.{key}", value + 0  # A truth value counts as 0 or 1.
        elif isinstance(value, Mapping) and not key.endswith("strategy") and _is_record(value):
            yield from _numbers(value, f"{prefix}.{key}")


def _is_record(section: Mapping[str, Any]) -> bool:
    return len(section) <= _MOST_ENTRIES and all(key.isidentifier() for key in section)

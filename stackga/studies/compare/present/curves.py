"""Each variant's curves over evaluations, for the plots and for MLflow alike."""

from collections.abc import Callable

import numpy as np

from stackga.core.basics.arrays import Floats
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.measures import targets, times_to_targets

Measure = Callable[[Design, str, Floats], Floats]
"""A variant's value at each count of evaluations."""

_POINTS = 200
_VISIBLE_GAP = 0.1
"""As a share of the widest gap between the variants."""


def mean_regret(design: Design, variant: str, evaluations: Floats) -> Floats:
    """NaN until every run has an answer."""
    return np.mean([run.regret_at(evaluations) for run in design.runs(variant)], axis=0)


def targets_met(design: Design, variant: str, evaluations: Floats) -> Floats:
    levels = targets(design.plan.options.regret_span)
    times = design.grid(
        variant, lambda run: times_to_targets(run.spent, run.relative_regrets, levels)
    )
    return np.searchsorted(np.sort(times, axis=None), evaluations, side="right") / times.size


def evaluations_span(design: Design) -> tuple[float, float]:
    runs = [run for name in design.variants for run in design.runs(name)]
    first = max(min(run.spent[0] for run in runs), 1)
    return first, max(design.plan.budget, *(run.spent[-1] for run in runs))


def from_parting(design: Design, measure: Measure, points: int = _POINTS) -> Floats:
    """Counts of evaluations, from where the variants' curves part to the end.

    Variants with one seed start from the same population, and that shared stretch, with its
    large regrets, would take up most of both axes.
    """
    first, last = evaluations_span(design)
    grid = np.geomspace(first, last, _POINTS).round()
    values = np.array([measure(design, name, grid) for name in design.variants])
    known = np.isfinite(values)
    gaps = np.ptp(np.where(known.all(axis=0), values, 0), axis=0)
    parted = (gaps > _VISIBLE_GAP * gaps.max()) | (known.any(axis=0) & ~known.all(axis=0))
    start = max(min(grid[parted.argmax()], last // 2), first)
    return np.unique(np.geomspace(start, last, points).round())

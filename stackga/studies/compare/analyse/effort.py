"""The evaluations that a variant needs to end as well as the baseline, for each of the baseline's.

The target is the baseline's alone, so a variant that gives up cannot lower it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stackga.core.ties import TOLERANCE
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.measures import Score, held
from stackga.studies.compare.analyse.statistics import median_interval

EFFORT_COLUMNS = (
    *("evaluations_ratio", "evaluations_ratio_low", "evaluations_ratio_high", "games_reached"),
)


def effort(design: Design, variant: str, against: str, confidence: float) -> dict[str, Any]:
    """The median over the games, where a miss counts as endless. A mean would have to drop it."""
    games = [design.only([game]) for game in design.games]
    logs = np.log([_ratio(each.runs(variant), each.runs(against)) for each in games])
    ends = (float(np.median(logs)), *median_interval(logs, confidence))
    ratios = [None if end in (None, math.inf) else math.exp(end or 0) for end in ends]
    # Nor may a baseline that gives up look quick beside a variant that goes further.
    if (ratios[0] or 0) > 1 and _gave_up(design, against, variant):
        ratios = [None] * 3
    return dict(zip(EFFORT_COLUMNS, [*ratios, int(np.isfinite(logs).sum())], strict=True))


def _ratio(own: Sequence[Score], other: Sequence[Score]) -> float:
    """On one game. Each must reach the mean final regret of ``other``, and keep it."""
    grid = np.unique(np.concatenate([run.spent for run in (*own, *other)]))
    curves = [
        np.mean([replace(run, regrets=held(run.regrets)).regret_at(grid) for run in runs], axis=0)
        for runs in (own, other)
    ]
    target = curves[1][-1] * (1 + TOLERANCE)
    if curves[0][-1] > target:
        return math.inf
    needs, other_needs = (max(grid[np.argmax(curve <= target)], 1) for curve in curves)
    return float(needs / other_needs)


def _gave_up(design: Design, name: str, other: str) -> bool:
    """Most of its runs end behind the other's, with a regret that they had by half time."""
    half = np.array([design.plan.budget / 2])
    regrets = design.grid(name, lambda run: run.regret)
    early = design.grid(name, lambda run: run.regret_at(half)[0])
    behind = regrets > design.grid(other, lambda run: run.regret).mean(axis=1, keepdims=True)
    return bool(np.mean(behind & (early <= regrets)) > 0.5)

"""Turns a range of unit costs into a list that stands for all of it."""

import numpy as np

from stackga import BudgetPlayer, Player
from stackga.arrays import Floats
from stackga.errors import warn
from stackga.ties import BUDGET

MOST_COSTS = 64
GRID_POINTS = 21
_MOST_EFFORTS = 4096


def costs_in_range(follower: Player, low: float, high: float) -> tuple[list[float], bool]:
    """One cost for each set of strategies that the follower could afford, or else a grid.

    Also gives whether they cover the whole range.
    """
    efforts = _efforts(follower, BUDGET / low if low else np.inf)
    if efforts is not None:
        # Each effort that the highest cost rules out becomes affordable at a cost of its own.
        thresholds = 1 / efforts[high * efforts > BUDGET]
        if len(thresholds) < MOST_COSTS:
            return sorted({*thresholds.clip(min=low).tolist(), high}), True
    warn(
        f"gamma_a_range holds too many different attackers to try each, so {GRID_POINTS} even "
        "steps stand for it. The regret may be higher between them."
    )
    return sorted(set(np.linspace(low, high, GRID_POINTS).tolist())), False


def _efforts(follower: Player, most: float) -> Floats | None:
    """Every effort up to ``most`` that some strategy takes, if they are known and few."""
    if not isinstance(follower, BudgetPlayer):
        return None
    efforts = np.zeros(1)
    for step, levels in zip(follower.step_efforts, follower.levels, strict=True):
        totals = (efforts[:, None] + step * np.arange(levels)).ravel()
        totals = np.sort(totals[totals <= most])
        efforts = totals[np.diff(totals, prepend=-1) > 1e-14 * totals]
        if len(efforts) > _MOST_EFFORTS:
            return None
    return efforts

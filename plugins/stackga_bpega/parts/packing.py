"""The strategies that a linear picture rates highest: a knapsack whose items are levels."""

import numpy as np

from stackga import Player, ties
from stackga.arrays import Floats, Rows
from stackga_bpega.parts.slopes import Slopes

_HALF = 10
_SUBSETS = (np.arange(1 << _HALF)[:, None] >> np.arange(_HALF) & 1).astype(float)


def best_packings(player: Player, slopes: Slopes, count: int) -> Rows:
    """At most ``count`` feasible strategies.

    Levels that are clearly worth their cost are taken, and the most doubtful are packed exactly.
    """
    centre, width = slopes.centre, len(slopes.centre)
    kept = np.where(np.isnan(slopes.below), centre, 0)
    supply = np.concatenate([centre - kept, player.levels - 1 - centre])
    worth = np.concatenate([slopes.below, slopes.above])
    items = np.repeat(np.arange(2 * width), np.where(worth > ties.TOLERANCE, supply, 0))
    variable, value, cost = items % width, worth[items], slopes.costs[items % width]
    room = ties.BUDGET - player.cost(centre[None])[0] + slopes.costs @ (centre - kept)

    order = np.argsort(cost / value, kind="stable")
    fitting = int(np.searchsorted(cost[order].cumsum(), room, side="right"))
    price = value[order[fitting]] / cost[order[fitting]] if fitting < len(order) else 0.0
    doubtful = np.argsort(abs(value - price * cost), kind="stable")[: 2 * _HALF]
    taken = np.setdiff1d(order[:fitting], doubtful, assume_unique=True)

    best = _best_subsets(value[doubtful], cost[doubtful], room - cost[taken].sum(), count)
    rows = np.tile(kept + np.bincount(variable[taken], minlength=width), (len(best), 1))
    np.add.at(rows.T, variable[doubtful], best.T)
    return rows[player.feasible(rows)]


def _best_subsets(value: Floats, cost: Floats, room: float, count: int) -> Rows:
    """Pairs each subset of one half of the items with the best of the other half that fits."""
    cut = len(value) // 2
    left, right = (_SUBSETS[: 1 << size, :size] for size in (cut, len(value) - cut))
    left = left[left @ cost[:cut] <= room]
    right = right[np.argsort(right @ cost[cut:], kind="stable")]
    worth = right @ value[cut:]
    right = right[worth >= np.maximum.accumulate(worth)]
    partners = np.searchsorted(right @ cost[cut:], room - left @ cost[:cut], side="right") - 1
    subsets = np.hstack([left, right[partners]])
    best = np.unique(-(subsets @ value).round(12), return_index=True)[1][:count]
    return subsets[best].astype(np.int64)

"""The strategies that a linear picture rates highest: a knapsack whose items are levels."""

import numpy as np

from stackga import Player, ties
from stackga.arrays import Flags, Floats, Ints, Rows
from stackga.optimise.compiled import compiled
from stackga.ties import TOLERANCE
from stackga_bpega.parts.slopes import Slopes

_MOST_NODES = 20_000
_PERTURBATION = 0.2
"""How far each slope is shaken for a packing after the first, as a share of itself."""


def best_packings(player: Player, slopes: Slopes, count: int, rng: np.random.Generator) -> Rows:
    """At most ``count`` distinct feasible strategies: the best, and those for slopes nearby."""
    centre, width = slopes.centre, len(slopes.centre)
    kept = np.where(np.isnan(slopes.below), centre, 0)
    supply = np.concatenate([centre - kept, player.levels - 1 - centre])
    values = np.concatenate([slopes.below, slopes.above])
    items = np.repeat(np.arange(2 * width), np.where(values > TOLERANCE, supply, 0))
    room = ties.BUDGET - player.cost(centre[None])[0] + slopes.costs @ (centre - kept)
    found = {}
    for spread in [0.0] + [_PERTURBATION] * (count - 1):
        shaken = values * rng.uniform(1 - spread, 1 + spread, len(values))
        chosen = packed(shaken[items], slopes.costs[items % width], float(room))
        row = kept + np.bincount(items[chosen] % width, minlength=width)
        found[row.tobytes()] = row
    rows = np.array(list(found.values()))
    return rows[player.feasible(rows)]


def packed(values: Floats, sizes: Floats, room: float) -> Flags:
    """Which items have the most value together."""
    chosen, order = np.zeros(len(values), dtype=bool), np.argsort(-values / (sizes + 1e-30))
    pack(values, sizes, room, order, chosen, np.inf, _MOST_NODES)
    return chosen


@compiled(nogil=True)
def pack(
    values: Floats,
    sizes: Floats,
    room: float,
    order: Ints,
    chosen: Flags,
    enough: float,
    nodes: int,
) -> float:
    """Horowitz and Sahni's branch and bound, which fills ``chosen`` and gives its value.

    It ends after ``nodes``, or once the value is over ``enough``. ``order`` is sorted in place,
    which is quick when it is left from a similar problem.
    """
    count = _sort_by_yield(values, sizes, order)
    taken = np.zeros(count + 1, dtype=np.bool_)
    best, value, depth = -1.0, 0.0, 0
    while depth >= 0 and best <= enough and (nodes > 0 or best < 0):
        nodes -= 1
        greedy, left, end = value, room, depth
        while end < count and sizes[order[end]] <= left:
            greedy, left, end = greedy + values[order[end]], left - sizes[order[end]], end + 1
        fraction = values[order[end]] * left / sizes[order[end]] if end < count else 0.0
        if greedy + fraction > best + TOLERANCE:
            for place in range(depth, end + 1):
                taken[place] = place < end
            value, room, depth = greedy, left, min(end + 1, count)
            if end < count:
                continue
            best = value
            for place in range(len(order)):
                chosen[order[place]] = place < count and taken[place]
        depth -= 1
        while depth >= 0 and not taken[depth]:
            depth -= 1
        if depth >= 0:
            taken[depth] = False
            value, room, depth = value - values[order[depth]], room + sizes[order[depth]], depth + 1
    return best


@compiled(nogil=True)
def _sort_by_yield(values: Floats, sizes: Floats, order: Ints) -> int:
    """An insertion sort that puts the useful items first, and counts them."""
    yields, count = np.empty(len(order)), 0
    for place in range(len(order)):
        item, useful = order[place], values[order[place]] > TOLERANCE
        own = values[item] / (sizes[item] + 1e-30) if useful else 0.0
        count += useful
        while place and yields[place - 1] < own:
            order[place], yields[place] = order[place - 1], yields[place - 1]
            place -= 1
        order[place], yields[place] = item, own
    return count

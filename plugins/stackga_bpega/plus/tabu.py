"""A tabu walk over one player's feasible strategies, a level at a time."""

from collections.abc import Callable, Iterator

import numpy as np

from stackga import Player, ties
from stackga.arrays import Flags, Floats, Ints, Row
from stackga_bpega.plus import moves

Guide = Callable[[Row, Ints, Ints], Floats]
"""Rates each move of a level from a giver to a taker, where -1 is neither."""

_STEPS = 40
_TENURE = (2, 7)
_MOST_VARIABLES = 40


def walk(player: Player, start: Row, guide: Guide, rng: np.random.Generator) -> Iterator[Row]:
    """Always takes the best move, uphill or not; the variables moved then rest for a while."""
    # The extra place takes the other half of a move that only gives or only takes.
    row, costs = np.append(start, 0), np.append(moves.step_costs(player, start), 0.0)
    budget = ties.BUDGET - player.cost(start[None])[0] + costs @ row
    levels, free_from = row[:-1], np.zeros(len(row), dtype=np.int64)
    for step in range(_STEPS):
        free = free_from[:-1] <= step
        able = free & (levels > 0), free & (levels < player.levels - 1)
        givers, takers = _affordable(*able, costs, budget - costs @ row, rng)
        if len(givers):
            best = guide(levels, givers, takers).argmax()
            row[givers[best]] -= 1
            row[takers[best]] += 1
            free_from[[givers[best], takers[best]]] = step + rng.integers(*_TENURE, size=2)
            if player.feasible(levels[None])[0]:
                yield levels.copy()


def _affordable(
    can_give: Flags, can_take: Flags, costs: Floats, room: float, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    givers, takers = (
        np.append(moves.at_most(_MOST_VARIABLES, np.flatnonzero(able), rng), -1)
        for able in (can_give, can_take)
    )
    fits = (costs[takers] - costs[givers, None] <= room) & (takers != givers[:, None])
    give, take = np.nonzero(fits)
    return givers[give], takers[take]

"""A tabu walk over one player's feasible strategies, a level at a time."""

from collections.abc import Callable, Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from stackga import Options, Player, ties
from stackga.arrays import Floats, Ints, Row
from stackga.options import Count
from stackga_bpega import moves

Guide = Callable[[Row, Ints, Ints], Floats]
"""Rates each move of a level from a giver to a taker, where -1 is neither."""


class TabuOptions(Options):
    steps: Count = 40
    tenure: Annotated[int, Field(ge=2)] = 6
    """The most steps for which a moved variable rests."""
    variables: Count = 40
    """The most givers, and takers, that one step considers."""


def walk(
    player: Player, start: Row, guide: Guide, options: TabuOptions, rng: np.random.Generator
) -> Iterator[Row]:
    """Always takes the best move, uphill or not; the variables moved then rest for a while."""
    # The extra place takes the other half of a move that only gives or only takes.
    row, costs = np.append(start, 0), np.append(moves.step_costs(player, start), 0.0)
    budget = ties.BUDGET - player.cost(start[None])[0] + costs @ row
    levels, free_from = row[:-1], np.zeros(len(row), dtype=np.int64)
    for step in range(options.steps):
        free = free_from[:-1] <= step
        givers, takers = (
            np.append(moves.at_most(options.variables, np.flatnonzero(free & able), rng), -1)
            for able in (levels > 0, levels < player.levels - 1)
        )
        fits = costs[takers] - costs[givers, None] <= budget - costs @ row
        give, take = np.nonzero(fits & (takers != givers[:, None]))
        if len(give):
            best = guide(levels, givers[give], takers[take]).argmax()
            moved = [givers[give[best]], takers[take[best]]]
            row[moved] += [-1, 1]
            free_from[moved] = step + rng.integers(2, options.tenure + 1, size=2)
            if player.feasible(levels[None])[0]:
                yield levels.copy()

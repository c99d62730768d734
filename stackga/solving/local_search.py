"""Looks for a stronger response when there are too few evaluations to try them all."""

from collections.abc import Callable

import numpy as np

from stackga.core import ties
from stackga.core.abilities import Response, Stop
from stackga.core.basics.arrays import Floats, Rows
from stackga.core.player import Player

_BATCH = 32
_PARENTS = 4
_BARREN_ROUNDS = 5


def neighbours(player: Player, rows: Rows, count: int, rng: np.random.Generator) -> Rows:
    """Up to ``count`` feasible strategies, each one or two moves from one of ``rows``."""
    moved = player.random_neighbours(rows[rng.integers(len(rows), size=count)], rng)
    moved = player.repaired(moved, rng)
    twice = player.feasible(moved) & (rng.random(count) < 0.5)
    if twice.any():
        moved[twice] = player.repaired(player.random_neighbours(moved[twice], rng), rng)
    return moved[player.feasible(moved)]


def strongest_response(
    follower: Player,
    pay: Callable[[Rows], tuple[Floats, Floats]],
    start: Response,
    budget: float,
    stop: Stop,
) -> Response:
    """Climbs from ``start`` and from random strategies, within ``budget`` evaluations.

    ``pay`` gives both utilities of each row, with NaN for those that ``stop`` cut off.
    """
    rng, best, seen, barren = np.random.default_rng(0), [start], {start.row.tobytes()}, 0
    while budget >= 1 and barren < _BARREN_ROUNDS and stop.seconds_left():
        near = neighbours(follower, np.array([each.row for each in best]), 3 * _BATCH, rng)
        drawn = rng.permutation(np.vstack([near, follower.sample(rng, _BATCH // 2)]))
        new = {key: row for row in drawn if (key := row.tobytes()) not in seen}
        rows = np.array(list(new.values())[: int(min(_BATCH, budget))])
        barren = 0 if len(rows) else barren + 1
        if len(rows):
            seen.update(row.tobytes() for row in rows)
            budget -= len(rows)
            paid = zip(rows, *pay(rows), strict=True)
            best += [Response(*each, proven=False) for each in paid if not np.isnan(each[1])]
            best = _ranked(follower, best)
    return best[0]


def _ranked(follower: Player, responses: list[Response]) -> list[Response]:
    ranked: list[Response] = []
    while responses and len(ranked) < _PARENTS:
        rows = np.array([each.row for each in responses])
        utility = np.array([each.follower_utility for each in responses])
        favour = np.array([each.leader_utility for each in responses])
        ranked.append(responses.pop(ties.choose(rows, utility, follower.effort(rows), favour)))
    return ranked

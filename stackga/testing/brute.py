"""The right answers for a small game, from ``payoffs`` alone."""

import numpy as np

from stackga.core import ties
from stackga.core.abilities import Response, Stop
from stackga.core.basics.arrays import Floats, Row, Rows
from stackga.core.game import Game
from stackga.core.player import Player
from stackga.solving.evaluator import Evaluator
from stackga.testing.outcome import Skipped

MOST_STRATEGIES = 100_000
MOST_PAIRS = 2_000_000


def is_small(player: Player) -> bool:
    return player.count() <= MOST_STRATEGIES


def listed(player: Player) -> Rows:
    if not is_small(player):
        raise Skipped(f"{player.count():.3g} strategies are too many to list; try a smaller game")
    return np.vstack(list(player.strategies()))


def true_response(game: Game, leader_row: Row) -> Response:
    response = Evaluator(game).enumerated_response(leader_row, Stop(work=MOST_STRATEGIES))
    if response is None:
        raise Skipped("the follower has too many strategies to list; try a smaller game")
    return response


def secured(game: Game) -> tuple[Rows, Floats]:
    """Every strategy of the leader, and what it gets against the best response."""
    leaders, followers = listed(game.leader), listed(game.follower)
    pairs = len(leaders) * len(followers)
    if pairs > MOST_PAIRS:
        raise Skipped(f"{pairs:.3g} pairs are too many to try; try a smaller game")
    favour, utility = Evaluator(game).payoffs(leaders, followers)
    replies = ties.choose_each(followers, utility, game.follower.effort(followers), favour)
    return leaders, favour[np.arange(len(leaders)), replies]


def optimum(game: Game) -> tuple[Row, float]:
    rows, utility = secured(game)
    best = ties.choose(rows, utility, game.leader.effort(rows))
    return rows[best], float(utility[best])

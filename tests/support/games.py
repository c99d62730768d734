"""Small random games, and a solution of them that shares no code with the product."""

import itertools

import numpy as np

from stackga import BudgetPlayer, Game


class TableGame(Game):
    """Random payoffs for every pair of level vectors. Few distinct values make many ties."""

    def __init__(self, seed=0, zero_sum=False, distinct=5):
        rng = np.random.default_rng(seed)
        self.leader, self.follower = random_player(rng, "d"), random_player(rng, "a")
        shape = (self.leader.levels.prod(), self.follower.levels.prod())
        self.zero_sum = zero_sum
        self.follower_table = rng.integers(distinct, size=shape).astype(float)
        own = rng.integers(distinct, size=shape).astype(float)
        self.leader_table = -self.follower_table if zero_sum else own

    def payoffs(self, leader_rows, follower_rows):
        cells = np.ix_(
            np.ravel_multi_index(leader_rows.T, self.leader.levels),
            np.ravel_multi_index(follower_rows.T, self.follower.levels),
        )
        return self.leader_table[cells], self.follower_table[cells]


def random_player(rng, prefix):
    size = int(rng.integers(1, 5))
    return BudgetPlayer(
        [f"{prefix}{i}" for i in range(size)],
        rng.integers(2, 4, size),
        float(rng.choice([0, 0.2, 0.45, 0.9])),
        rng.choice([0.5, 1, 1, 2], size),
    )


def feasible_rows(player):
    rows = np.array(list(itertools.product(*map(range, player.levels))))
    return rows[player.cost(rows) <= 1 + 1e-9]


def _first_best(*criteria):
    alive = range(len(criteria[0]))
    for values in criteria:
        best = max(values[i] for i in alive)
        alive = [i for i in alive if values[i] >= best - 1e-9]
    return alive[0]


def brute_response(game, leader_row):
    """The follower's row, the leader's utility and the follower's."""
    rows = feasible_rows(game.follower)
    leader, follower = (table[0] for table in game.payoffs(leader_row[None], rows))
    best = _first_best(follower, -game.follower.effort(rows), leader)
    return rows[best], leader[best], follower[best]


def brute_equilibrium(game):
    """The leader's row, then its brute_response."""
    rows = feasible_rows(game.leader)
    responses = [brute_response(game, row) for row in rows]
    best = _first_best([response[1] for response in responses], -game.leader.effort(rows))
    return rows[best], *responses[best]

"""double_oracle on a user's own game of 34,220 by 252 strategies, beside the full LP in HiGHS."""

import itertools
import time

import numpy as np
from scipy.optimize import linprog

import stackga
from stackga.arrays import Floats, Rows

SIDE, INTERDICTIONS = 6, 3


class Smuggling(stackga.Game):
    """The leader delays three of a 6 × 6 grid's 60 roads; the follower drives across it."""

    zero_sum = True

    def __init__(self, seed: int) -> None:
        rng, roads = np.random.default_rng(seed), 2 * SIDE * (SIDE - 1)
        self.lengths, self.delays = rng.uniform(1, 10, roads), rng.uniform(5, 20, roads)
        self.triples = np.array(list(itertools.combinations(range(roads), INTERDICTIONS)))
        turns = list(itertools.combinations(range(2 * SIDE - 2), SIDE - 1))
        self.routes = np.zeros((len(turns), roads))
        for route, downs in zip(self.routes, turns, strict=True):
            across = down = 0
            for step in range(2 * SIDE - 2):
                if step in downs:
                    route[down * SIDE + across], down = 1, down + 1
                else:
                    route[roads // 2 + across * SIDE + down], across = 1, across + 1
        self.leader = stackga.ChoicePlayer(range(len(self.triples)))
        self.follower = stackga.ChoicePlayer(range(len(self.routes)))

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        routes = self.routes[follower_rows[:, 0]]
        delayed = (routes * self.delays)[:, self.triples[leader_rows[:, 0]]].sum(axis=2)
        length = routes @ self.lengths + delayed.T
        return length, -length


def full_lp(game: Smuggling) -> float:
    table = game.payoffs(*(np.vstack([*p.strategies()]) for p in (game.leader, game.follower)))[0]
    rows, columns = table.shape
    value_below_each_reply = np.column_stack([np.ones(columns), -table.T])
    costs, bounds = [-1] + [0] * rows, [(None, None)] + [(0, None)] * rows
    total = [[0] + [1] * rows]
    return -linprog(costs, value_below_each_reply, np.zeros(columns), total, [1], bounds).fun


def main() -> None:
    print("Target: proven in 10 s.")
    for seed in range(3):
        game, started = Smuggling(seed), time.perf_counter()
        result = stackga.make_solver("double_oracle").solve(game)
        ours = time.perf_counter() - started
        print(f"seed {seed}: {result.status} {result.leader.utility:.9f} in {ours:.2f} s")
    value = full_lp(game)
    plain = time.perf_counter() - started - ours
    print(f"The last as one LP: {value:.9f} in {plain:.1f} s, {plain / ours:.0f} times as long")


if __name__ == "__main__":
    main()

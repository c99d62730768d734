"""What a Problem's meter costs for each pair, beside a bare ``game.payoffs``, in one run."""

import itertools
import time
from collections.abc import Callable

import numpy as np

import stackga
from experiments.benchmarks.common import print_table, timed
from stackga.arrays import Rows

SHAPES = {(1, 1): 400, (1, 20): 200, (20, 20): 30, (100, 100): 3}
"""The rows of each player in a call, and the number of calls."""
ROUNDS = 7

Calls = list[tuple[Rows, Rows]]


def calls_of(game: stackga.Game, shape: tuple[int, int], count: int) -> Calls:
    """No pair is in two calls, or twice in one."""
    rng, (height, width) = np.random.default_rng(0), shape
    leaders = np.unique(game.leader.sample(rng, 4 * height * count), axis=0)[: height * count]
    followers = np.unique(game.follower.sample(rng, 4 * width), axis=0)[:width]
    assert (len(leaders), len(followers)) == (height * count, width)
    return [(rows, followers) for rows in np.split(leaders, count)]


def seconds(payoffs: Callable[[Rows, Rows], object], calls: Calls) -> float:
    return timed(lambda: list(itertools.starmap(payoffs, calls)), time.process_time)[1]


def one_round(game: stackga.Game, calls: Calls) -> list[float]:
    """The seconds of the bare calls, of the metered ones, and of their free repeats."""
    taken = [seconds(game.payoffs, calls)]

    def search(problem: stackga.Problem) -> None:
        taken.extend(seconds(problem.payoffs, calls) for _ in range(2))
        problem.recommend(calls[0][0][0])

    stackga.make_solver(search, max_evaluations=10**6, audit=False).solve(game)
    return taken


def main() -> None:
    worth = np.random.default_rng(0).uniform(1, 9, 35)
    player = stackga.BudgetPlayer(range(35), 2, 0.1)

    def loss(guarded: Rows, raided: Rows) -> float:
        return -float((raided > guarded) @ worth)

    games = {
        "`random_interdiction`": stackga.make_game("random_interdiction", items=35),
        "A `FunctionGame`": stackga.FunctionGame(loss, player, player, zero_sum=True),
    }
    rows = []
    for (name, game), (shape, count) in itertools.product(games.items(), SHAPES.items()):
        calls = calls_of(game, shape, count)
        best = np.min([one_round(game, calls) for _ in range(ROUNDS)], axis=0)
        bare, new, repeated = 1e6 * best / (count * shape[0] * shape[1])
        figures = (f"{each:.2f}" for each in (bare, new, new - bare, repeated))
        rows.append([name, f"{shape[0]} × {shape[1]}", *figures])
    print_table(
        f"CPU microseconds for each pair, best of {ROUNDS} rounds",
        ["Game", "Pairs in a call", "`game.payoffs`", "`problem.payoffs`", "The meter", "A repeat"],
        rows,
    )


if __name__ == "__main__":
    main()

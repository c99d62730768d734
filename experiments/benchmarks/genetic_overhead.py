"""What the genetic solvers cost beyond the game's payoffs, on a game of 35 sites a player."""

import statistics
import time

import numpy as np

import stackga
from experiments.benchmarks.common import print_table, print_target, timed
from stackga.abilities import Response, Stop
from stackga.arrays import Floats, Row, Rows

SITES, BUDGET, SEEDS, TARGET = 35, 6000, range(7), 0.1


class Raid(stackga.Game):
    """Times its own payoffs. Its audit is a formality, so that only the search is measured."""

    zero_sum = True
    seconds = 0.0

    def __init__(self) -> None:
        rng = np.random.default_rng(0)
        self.leader, self.follower = (
            stackga.BudgetPlayer(range(SITES), 2, 0.1, rng.uniform(0.2, 2, SITES)) for _ in range(2)
        )
        self.worth = rng.uniform(1, 9, SITES)

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        started = time.process_time()
        loot = (1 - leader_rows) * self.worth @ follower_rows.T
        self.seconds += time.process_time() - started
        return -loot, loot

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        return Response(0 * leader_row, 0.0, 0.0, proven=False, floor=-self.worth.sum())


def overhead(name: str, seed: int) -> tuple[float, int, int]:
    game, solver = Raid(), stackga.make_solver(name, max_evaluations=BUDGET)
    result, seconds = timed(lambda: solver.solve(game, seed), time.process_time)
    return seconds - game.seconds, result.evaluations, result.details["generations"]


def main() -> None:
    medians = {}
    for name in ("bpega", "bpega_archive"):
        runs = [overhead(name, seed) for seed in SEEDS]
        medians[name] = [statistics.median(column) for column in zip(*runs, strict=True)]
    print_table(
        f"Medians of {len(SEEDS)} seeds",
        ["Solver", "CPU seconds of overhead", "Evaluations", "Generations"],
        [[name, f"{seconds:.3f}", *counts] for name, (seconds, *counts) in medians.items()],
    )
    seconds = medians["bpega_archive"][0]
    target = f"bpega_archive adds under {TARGET} s to {BUDGET:,} evaluations"
    print_target(target, f"{seconds:.3f} s", seconds < TARGET)


if __name__ == "__main__":
    main()

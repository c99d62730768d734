"""What two workers gain on slow payoffs, and how far a noisy game's interval can be trusted.

Name a part to run it alone, ``workers`` or ``noise``, and after it any solvers.
"""

import statistics
import sys
import time
import warnings
from collections.abc import Callable, Iterator

import numpy as np

import stackga
from experiments.benchmarks.common import print_table, print_target, timed
from stackga.arrays import Floats, Row, Rows

PAYOFF_SECONDS = 0.02
BUDGETS = {"bpega": [600], "bpega_archive": [600, 1500], "cbbi": [None], "bpega_plus": [600]}
SPEED_TARGETS = {"bpega": 1.7, "bpega_archive": 1.7, "cbbi": 1.7, "bpega_plus": 1.5}
NOISE_BUDGET, NOISE_SEEDS = 600, 40

Noise = Callable[[float, np.random.Generator], float]
NOISES: dict[str, Noise] = {
    "normal, sd 1": lambda loot, rng: loot + rng.normal(),
    "normal, sd 3": lambda loot, rng: loot + 3 * rng.normal(),
    "exponential": lambda loot, rng: loot * rng.exponential(),
    "Pareto, index 1.5": lambda loot, rng: loot * (1 + rng.pareto(1.5)) / 3,
    "struck 2% of the time": lambda loot, rng: loot * 50 * (rng.random() < 0.02),
}


class Raid:
    """The follower takes the worth of each site that it raids and the leader leaves open."""

    def __init__(self, sites: int, picks: int, seed: int = 0) -> None:
        self.worth = np.random.default_rng(seed).uniform(1, 9, sites)
        self.player = stackga.BudgetPlayer(range(sites), 2, 1 / picks)

    def loot(self, guarded: Row | Rows, raided: Row | Rows) -> Floats:
        return ((1 - guarded) * self.worth @ raided.T) ** 0.9

    def game(self, function: Callable[..., float], noisy: bool = False) -> stackga.Game:
        return stackga.FunctionGame(function, self.player, self.player, zero_sum=True, noisy=noisy)

    def slow(self, guarded: Row, raided: Row) -> float:
        until = time.process_time() + PAYOFF_SECONDS
        while time.process_time() < until:
            pass
        return -float(self.loot(guarded, raided))


def speed_up(name: str, budget: int | None) -> list[object]:
    """The workers' start is included. The audit is off, since it is easy to share."""
    raid = Raid(7, 2) if name == "cbbi" else Raid(20, 4)
    options = {} if name == "cbbi" else {"max_evaluations": budget, "audit": False}
    (one, alone), (two, shared) = (
        timed(
            lambda n=n: stackga.make_solver(name, workers=n, **options).solve(raid.game(raid.slow))
        )  # type: ignore[misc]
        for n in (1, 2)
    )
    is_same = (one.leader, one.follower, one.evaluations) == (
        two.leader,
        two.follower,
        two.evaluations,
    )
    return [
        name,
        two.details["calls"]["total"],
        round(alone, 1),
        round(shared, 1),
        alone / shared,
        is_same,
    ]


def workers(names: list[str]) -> None:
    rows = [speed_up(name, budget) for name in names or BUDGETS for budget in BUDGETS[name]]
    columns = ["Solver", "Calls", "One process (s)", "Two workers (s)", "Speed-up", "Same answer"]
    print_table("Payoffs of 20 ms", columns, [[*row[:4], f"{row[4]:.2f}", row[5]] for row in rows])
    for name, calls, *_, ratio, is_same in rows:
        target = SPEED_TARGETS[str(name)]
        print_target(
            f"{target} times in {name}, over {calls} calls",
            f"{ratio:.2f}",
            bool(is_same and ratio >= target),
        )  # type: ignore[operator]


def trial(name: str, noise: Noise, seed: int) -> dict[str, float]:
    """One game, solved as noisy, and again with the same noise left undeclared."""
    raid, hidden = Raid(7, 2, seed), np.random.default_rng([seed, 1])
    rows = np.vstack(list(raid.player.strategies()))
    optimum = -raid.loot(rows, rows).max(axis=1).min()

    def sample(guarded: Row, raided: Row, rng: np.random.Generator = hidden) -> float:
        return -noise(float(raid.loot(guarded, raided)), rng)

    solver = stackga.make_solver(name, max_evaluations=NOISE_BUDGET)
    found, naive = (solver.solve(raid.game(sample, noisy), seed) for noisy in (True, False))
    row, naive_row = (raid.player.row(each.leader.strategy) for each in (found, naive))
    secured, naive_secured = (-raid.loot(each, rows).max() for each in (row, naive_row))
    of_pair = -raid.loot(row, raid.player.row(found.follower.strategy))
    low, high = found.details["estimated_payoffs"]["interval"]
    is_doubted = "doubt" in found.details["estimated_payoffs"]
    return {
        "Warns": is_doubted,
        "Misses in silence": not (is_doubted or low <= of_pair <= high),
        "Covers the pair's mean": low <= of_pair <= high,
        "Covers what is secured": low <= secured <= high,
        "Control covers it": abs(naive.leader.utility - naive_secured) <= (high - low) / 2,
        "Regret": secured / optimum - 1,
        "Control's regret": naive_secured / optimum - 1,
    }


def noise_rows(names: list[str], seeds: int) -> Iterator[dict[str, str]]:
    for name in names or ["bpega_archive"]:
        for label, kind in NOISES.items():
            trials = [trial(name, kind, seed) for seed in range(seeds)]
            means = {key: statistics.fmean(each[key] for each in trials) for key in trials[0]}
            yield {"Solver": name, "Noise": label} | {k: f"{v:.1%}" for k, v in means.items()}


def noise(names: list[str], seeds: int = NOISE_SEEDS) -> None:
    rows = list(noise_rows(names, seeds))
    title = f"95% intervals on {seeds} games, at {NOISE_BUDGET:,} evaluations"
    print_table(title, list(rows[0]), [list(row.values()) for row in rows])


def main() -> None:
    warnings.simplefilter("ignore", stackga.StackgaWarning)
    parts = {"workers": workers, "noise": noise}
    for part in sys.argv[1:2] or parts:
        parts[part](sys.argv[2:])  # type: ignore[operator]


if __name__ == "__main__":
    main()

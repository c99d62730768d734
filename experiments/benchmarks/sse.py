"""The mixed equilibrium of large security games.

Payoffs are drawn evenly from 1 to 100, with the usual signs, and there is a resource for every
fifth target. A time covers the solve alone; reading the table from CSV is timed apart.

The baseline for one attacker type is the textbook method on the compact game: an LP for each
target, in SciPy's HiGHS with sparse rows. Beyond 100 targets it is timed on 10 of those LPs,
spread over the targets that can be attacked, and scaled up to all of them. The LP of the target
that sse says is attacked is always among them, and must give the same value.
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import stackga
from experiments.benchmarks.common import print_table, print_target, timed
from stackga.targets import Targets

HEADER = "type,prior,target,defender_covered,defender_uncovered,attacker_covered,attacker_uncovered"
SAMPLED_LPS = 10


def random_game(types: int, targets: int, seed: int = 0) -> tuple[stackga.Game, float]:
    """The game, and the seconds that reading it took."""
    payoffs = np.random.default_rng(seed).uniform(1, 100, (types, targets, 4)) * [1, -1, -1, 1]
    lines = [
        ",".join(map(str, [kind, 1 / types, target, *payoffs[kind, target]]))
        for kind, target in np.ndindex(types, targets)
    ]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "targets.csv")
        file.write_text("\n".join([HEADER, *lines]))
        return timed(lambda: stackga.make_game("security", file=file, resources=targets // 5))


def best_of_lps(game: Targets, attacked: list[int]) -> float:
    defender, attacker = game.defender.of_type(0), game.attacker.of_type(0)
    size = len(attacker.gain)
    everywhere = sparse.diags_array(attacker.gain, format="csr")
    values = []
    for target in attacked:
        rows = sparse.vstack([everywhere - everywhere[[target] * size], np.ones((1, size))])
        limits = np.append(attacker.uncovered[target] - attacker.uncovered, game.resources)
        found = linprog(-defender.gain * (np.arange(size) == target), rows, limits, bounds=(0, 1))
        if found.success:
            values.append(defender.uncovered[target] - found.fun)
    return max(values)


def one_type(size: int) -> tuple[list[object], stackga.Result, float]:
    game, reading = random_game(1, size)
    result, seconds = timed(partial(stackga.make_solver("sse").solve, game))
    everyone = np.flatnonzero(game.targets().attacker.uncovered[0] >= result.follower.utility)
    tried = everyone[:: 1 if size <= 100 else len(everyone) // SAMPLED_LPS].tolist()
    tried = sorted({*tried, int(game.follower.row(result.follower.strategy)[0])})
    value, lp_seconds = timed(partial(best_of_lps, game.targets(), tried))
    baseline = lp_seconds * len(everyone) / len(tried)
    row = [
        f"{size:,}",
        result.status,
        f"{reading:.3f}",
        f"{seconds:.4f}",
        f"{baseline:.3g}" + (" (scaled up)" if len(tried) < len(everyone) else ""),
        f"{baseline / seconds:,.0f}",
        f"{abs(value - result.leader.utility):.0e}",
    ]
    return row, result, seconds


def main() -> None:
    stackga.make_solver("sse").solve(random_game(1, 10)[0])  # Imports are not part of a solve.
    measured = [one_type(size) for size in (100, 1_000, 10_000)]
    columns = ["Targets", "Status", "Reading, s", "sse, s", "LPs, s", "Ratio", "Difference"]
    print_table("sse, one attacker type", columns, [row for row, _, _ in measured])
    _, result, seconds = measured[-1]
    target = "10,000 targets of one type solve"
    print_target(target, f"{result.status} in {seconds:.3f} s", result.status == "optimal")


if __name__ == "__main__":
    main()

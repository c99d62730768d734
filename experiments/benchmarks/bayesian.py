"""Security games with several attacker types: sse beside the plain MILP in HiGHS.

The games are those of the sse benchmark. The plain formulation is ERASER with the smallest big
constants that are valid, in SciPy's HiGHS with default settings and no gap. Give seeds as
arguments for other games than seed 0.
"""

import sys
import warnings
from functools import partial

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import stackga
from experiments.benchmarks.common import print_table, print_target, timed
from experiments.benchmarks.sse import random_game
from stackga.highs import silenced
from stackga.targets import Targets

SIZES = [(5, 20), (10, 10), (20, 10), (10, 50), (2, 2000)]
TARGETS = SIZES[2:]
LIMIT, PLAIN_LIMIT = 60, 20


def plain(game: Targets) -> tuple[float, float]:
    """The value found and the bound. The variables are c, q, and each type's two payoffs."""
    types, size = game.attacker.covered.shape
    ends = np.cumsum([0, size, types * size, types, types])
    unit, times = sparse.eye_array(ends[-1], format="csr"), sparse.diags_array
    c, q, paid, won = (unit[ends[i] : ends[i + 1]] for i in range(4))
    by_type = sparse.kron(sparse.eye_array(types), np.ones((1, size)), format="csr")
    each_c = sparse.vstack([c] * types)
    rows = [
        LinearConstraint(np.ones(size) @ c, ub=game.resources),
        LinearConstraint(by_type @ q, 1, 1),
    ]
    for stakes, payoff in ((game.defender, paid), (game.attacker, won)):
        both, base = np.array([stakes.covered, stakes.uncovered]), stakes.uncovered.ravel()
        big = (both.max(axis=(0, 2))[:, None] - both.min(axis=0)).ravel()
        excess = by_type.T @ payoff - times(stakes.gain.ravel()) @ each_c
        rows.append(LinearConstraint(excess + times(big) @ q, ub=base + big))
    rows.append(LinearConstraint(excess, lb=base))
    free = np.arange(ends[-1]) >= ends[2]
    with silenced():
        found = milp(
            -game.priors @ paid,
            integrality=q.sum(axis=0),
            bounds=Bounds(np.where(free, -np.inf, 0), np.where(free, np.inf, 1)),
            constraints=rows,
            options={"time_limit": PLAIN_LIMIT, "mip_rel_gap": 0},
        )
    return (-np.inf, np.inf) if found.x is None else (-found.fun, -found.mip_dual_bound)


def main() -> None:
    warnings.simplefilter("ignore", stackga.StackgaWarning)
    solver, rows, outcomes = stackga.make_solver("sse", time_limit=LIMIT), [], {}
    solver.solve(random_game(2, 600)[0])  # Compiling is no part of a solve.
    for seed in map(int, sys.argv[1:] or [0]):
        for types, size in SIZES:
            game = random_game(types, size, seed)[0]
            result, seconds = timed(partial(solver.solve, game))
            (value, bound), plain_seconds = timed(partial(plain, game.targets()))
            assert value - 1e-3 <= result.bounds[1] and result.bounds[0] <= bound + 1e-3
            outcomes.setdefault((types, size), []).append((result.status, seconds))
            ours = f"{result.leader.utility:.4f}", result.status, f"{seconds:.1f}"
            theirs = f"{value:.4f}", f"{bound - value:.2f}", f"{plain_seconds:.1f}"
            rows.append([f"{types} × {size:,}", seed, *ours, *theirs])
    columns = ["Types × targets", "Seed", "sse", "Status", "Seconds", "Plain", "Its gap", "Seconds"]
    print_table("sse, several attacker types", columns, rows)
    for types, size in TARGETS:
        found = outcomes[types, size]
        measured = ", ".join(f"{status} in {seconds:.1f} s" for status, seconds in found)
        met = all(status == "optimal" and seconds <= LIMIT for status, seconds in found)
        print_target(f"{types} types × {size:,} targets proven in {LIMIT} s", measured, met)


if __name__ == "__main__":
    main()

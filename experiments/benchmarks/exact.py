"""Proven equilibria on the 39-bus grid, against the time that the paper's GA takes to guess one.

The rival is ``bpega`` with the paper's settings on tuned NumPy payoffs, and without the audit,
which the paper does not have. Building the game and compiling the kernel are on neither clock.
"""

import json
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import stackga
from experiments.benchmarks.baseline import NumpyGame
from experiments.benchmarks.common import print_table, print_target, timed
from stackga.evaluation import seeded
from stackga_bpega.evolution import Evolution
from stackga_bpega.solvers import Bpega
from stackga_cbsg.game import VoltageGame

COSTS = [(round(0.075 * step, 3), gamma_d) for step in range(21) for gamma_d in (0.45, 0.75, 1.5)]
REFERENCE = Path(__file__).parents[2] / "tests" / "support" / "data" / "equilibria.json"
EXACT = stackga.make_solver("exact", time_limit=60)


class Cell(NamedTuple):
    result: stackga.Result
    seconds: float
    rival_seconds: float


def evolve(game: stackga.Game) -> None:
    with seeded(0) as rng:
        solver = Bpega()
        Evolution(solver.rating(game, rng), [], solver.options, None).run()


def measure(caps: str, gamma_a: float, gamma_d: float) -> Cell:
    game = VoltageGame(grid="ieee39", attack_caps=caps, gamma_a=gamma_a, gamma_d=gamma_d)
    result, seconds = timed(partial(EXACT.solve, game))
    return Cell(result, seconds, timed(partial(evolve, NumpyGame(game)))[1])


def proven(cells: list[Cell]) -> int:
    return sum(cell.result.status == "optimal" for cell in cells)


def median_times(cells: list[Cell]) -> tuple[float, float]:
    return median(cell.seconds for cell in cells), median(cell.rival_seconds for cell in cells)


def table_row(caps: str, cells: list[Cell]) -> list[str]:
    ours, theirs = median_times(cells)
    times = ours, max(cell.seconds for cell in cells), theirs
    count = f"{proven(cells)} of {len(cells)}"
    return [caps, count, *(f"{1000 * each:,.1f}" for each in times), f"{theirs / ours:.0f}"]


def check_brackets(cells: dict[tuple[str, float, float], Cell]) -> None:
    rows, inside = json.loads(REFERENCE.read_text())["ieee39"], 0
    for row in rows:
        low, high = row["attacker_utility_within"]
        found = cells[row["attack_caps"], row["gamma_a"], row["gamma_d"]].result
        inside += low - 1e-6 <= found.follower.utility <= high + 1e-6
    target = "every value inside the independent model's brackets"
    print_target(target, f"{inside} of {len(rows)}", inside == len(rows))


def main() -> None:
    measure("covert", 0.75, 0.45)
    modes = ("covert", "covert_joint")
    cells = {(caps, *costs): measure(caps, *costs) for caps in modes for costs in COSTS}
    covert, joint = ([cells[caps, *costs] for costs in COSTS] for caps in modes)
    print_table(
        "exact on the 39-bus grid",
        ["Caps", "Proven", "Median, ms", "Slowest, ms", "bpega on NumPy, median, ms", "Ratio"],
        map(table_row, modes, (covert, joint)),
    )
    ours, theirs = median_times(covert)
    print_target(
        "covert: every cell proven, at a median time no longer than the rival's",
        f"{proven(covert)} proven, in {ours / theirs:.3f} of its time",
        proven(covert) == len(COSTS) and ours <= theirs,
    )
    gap = max(cell.result.details["gap"] for cell in joint)
    print_target(
        "covert_joint: 90% proven, and the rest within 1%",
        f"{proven(joint)} proven, and the largest gap is {gap:.2%}",
        proven(joint) >= 0.9 * len(COSTS) and gap <= 0.01,
    )
    check_brackets(cells)


if __name__ == "__main__":
    main()

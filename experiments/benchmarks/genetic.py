"""The genetic solvers against proven equilibria of the voltage game.

Name the parts to run: nine, rivals, thirty-nine, rivals-long. The default is the first two; each
of the others takes several minutes.

A run is a hit when its audited answer has the utility (to 1e-6) and both costs of the answer of
exact. Its regret is the utility that its defence loses against the attacker's best response. No
setting was chosen on the seeds used here.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from statistics import fmean

import stackga
from experiments.benchmarks.common import print_table, print_target
from experiments.benchmarks.rivals import NestedPymoo
from stackga import Game, Result, Solver, make_solver

PAPER_BUDGET = 18_000
TIGHT_BUDGET = 2_000
FIRST_SEED = 1000
PRECISION = 1e-6
CAPS = ("covert", "covert_joint")

Cell = tuple[str, str, float, float]
"""The grid, the attack caps, gamma_a and gamma_d."""


def thirty_nine_bus_cells(caps: Sequence[str], steps: Iterable[int]) -> list[Cell]:
    gammas_a = [round(0.075 * step, 3) for step in steps]
    return list(product(["ieee39"], caps, gammas_a, (0.45, 0.75, 1.5)))


NINE_BUS_COSTS = (0.1, 0.225, 0.3, 0.45, 0.75, 1.5)
NINE_BUS_CELLS = list(product(["ieee9"], ["covert"], NINE_BUS_COSTS, NINE_BUS_COSTS))
# Each cost halves the attacker's budget, from 13 buses to less than one.
SAMPLED_CELLS = thirty_nine_bus_cells(CAPS, (1, 2, 4, 8, 16))


@cache
def solved(cell: Cell) -> tuple[Game, Result]:
    keys = dict(zip(("grid", "attack_caps", "gamma_a", "gamma_d"), cell, strict=True))
    game = stackga.make_game("cbsg", **keys)
    truth = make_solver("exact").solve(game)
    if truth.status != "optimal":
        raise SystemExit(f"exact did not prove the equilibrium of {keys}.")
    return game, truth


@dataclass(frozen=True)
class Run:
    cell: Cell
    seed: int
    result: Result

    @classmethod
    def of(cls, solver: Solver, cell: Cell, seed: int) -> "Run":
        return cls(cell, seed, solver.solve(solved(cell)[0], seed))

    @property
    def regret(self) -> float:
        """From the proven floor, so that an unfinished audit flatters no one."""
        return max(solved(self.cell)[1].leader.utility - self.result.bounds[0], 0.0)

    @property
    def hit(self) -> bool:
        ours, truth = self.result, solved(self.cell)[1]
        overspend = ours.leader.cost - truth.leader.cost, ours.follower.cost - truth.follower.cost
        return max(self.regret, *map(abs, overspend)) <= PRECISION

    @property
    def understated(self) -> bool:
        """The audit found a stronger attack than the search had."""
        return self.result.details["audit"]["follower_gain"] > PRECISION


class Runs(list[Run]):
    COLUMNS = ("Hits", "Understated", "Mean regret", "Mean evaluations")

    @classmethod
    def of(cls, solver: Solver, cells: Iterable[Cell], seeds: int) -> "Runs":
        fresh = range(FIRST_SEED, FIRST_SEED + seeds)
        return cls(Run.of(solver, cell, seed) for cell, seed in product(cells, fresh))

    @property
    def hit_rate(self) -> float:
        return fmean(run.hit for run in self)

    @property
    def hits(self) -> str:
        return f"{sum(run.hit for run in self)} of {len(self)} ({self.hit_rate:.1%})"

    @property
    def regret(self) -> float:
        return fmean(run.regret for run in self)

    def row(self) -> list[object]:
        spent = fmean(run.result.evaluations for run in self)
        understated = sum(run.understated for run in self)
        return [self.hits, understated, f"{self.regret:.1e}", f"{spent:,.0f}"]


def print_runs(title: str, groups: dict[str, Runs]) -> None:
    rows = ([name, *runs.row()] for name, runs in groups.items())
    print_table(title, ["Solver", *Runs.COLUMNS], rows)


def print_hit_target(label: str, runs: Runs, least: float) -> None:
    most = max(run.result.evaluations for run in runs)
    print_target(
        f"bpega_plus finds {least:.0%} of {label} within {PAPER_BUDGET:,} evaluations",
        f"{runs.hits}, in at most {most:,} evaluations",
        runs.hit_rate >= least and most <= PAPER_BUDGET,
    )


def nine() -> None:
    solvers = {
        "bpega": make_solver("bpega"),
        "bpega_plus": make_solver("bpega_plus"),
        "bpega_plus, enumeration off": make_solver("bpega_plus", enumeration=False),
    }
    groups = {name: Runs.of(solver, NINE_BUS_CELLS, 3) for name, solver in solvers.items()}
    print_runs("The 9-bus grid", groups)
    print_hit_target("9-bus equilibria", groups["bpega_plus"], 0.98)
    print_hit_target("them without enumeration", groups["bpega_plus, enumeration off"], 0.98)


def thirty_nine() -> None:
    for caps in CAPS:
        cells = thirty_nine_bus_cells([caps], range(21))
        groups = {name: Runs.of(make_solver(name), cells, 2) for name in ("bpega", "bpega_plus")}
        print_runs(f"The 39-bus grid with {caps} caps", groups)
        print_hit_target(f"39-bus equilibria with {caps} caps", groups["bpega_plus"], 0.9)


def rivals(budget: int, seeds: int) -> None:
    solvers = {
        "bpega_plus": make_solver("bpega_plus", max_evaluations=budget),
        "bpega": make_solver("bpega", max_evaluations=budget, generations=None),
        "random_search": make_solver("random_search", max_evaluations=budget),
        "nested_ga": make_solver("nested_ga", max_evaluations=budget),
        "nested pymoo GA": NestedPymoo(max_evaluations=budget),
    }
    groups = {name: Runs.of(solver, SAMPLED_CELLS, seeds) for name, solver in solvers.items()}
    # bpega converges long before its budget is spent.
    held = Runs(map(_plus_with_as_many_evaluations, groups["bpega"]))
    title = f"39-bus games with up to {budget:,} evaluations"
    print_runs(title, {**groups, "bpega_plus, held to what bpega spent": held})
    plus = groups.pop("bpega_plus")
    for name, runs in groups.items():
        ours = held if name == "bpega" else plus
        print_target(
            f"lower regret than {name} at an equal number of evaluations",
            f"{ours.regret:.1e} against {runs.regret:.1e}",
            ours.regret < runs.regret,
        )


def _plus_with_as_many_evaluations(run: Run) -> Run:
    solver = make_solver("bpega_plus", max_evaluations=run.result.evaluations)
    return Run.of(solver, run.cell, run.seed)


PARTS: dict[str, Callable[[], None]] = {
    "nine": nine,
    "thirty-nine": thirty_nine,
    "rivals": partial(rivals, TIGHT_BUDGET, 2),
    "rivals-long": partial(rivals, PAPER_BUDGET, 1),
}
DEFAULT_PARTS = ("nine", "rivals")


def main(*names: str) -> None:
    for name in names:
        if name not in PARTS:
            raise SystemExit(f"Unknown part '{name}'. The parts are {', '.join(PARTS)}.")
    for name in names or DEFAULT_PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main(*sys.argv[1:])

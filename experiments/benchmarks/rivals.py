"""Random search and a nested pymoo GA for zero-sum games, as rivals of the genetic solvers.

Like those, they have payoffs alone, no charge for a pair seen before, the tie rule and an audit.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UniformCrossover

from stackga import Game, Observer, Options, Player, Result, Solver
from stackga.abilities import Response
from stackga.arrays import Floats, Rows
from stackga_bpega.memory import BudgetSpent, Catalogue
from stackga_bpega.plus import moves
from stackga_bpega.plus.standings import Standings

_MOST_MATINGS = 3
"""pymoo's own 100 tries for a new child take minutes where a player has few strategies."""


class RivalOptions(Options):
    max_evaluations: int = 18_000
    depth: float = 1.0
    """Each leader meets about this times the square root of the budget in followers."""


class Rival(Solver):
    Options = RivalOptions
    options: RivalOptions

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        budget = self.options.max_evaluations
        standings, rated = Standings(game, budget), set[int]()
        depth = round(self.options.depth * math.sqrt(budget))
        with suppress(BudgetSpent):
            self.search(standings, rated, depth, np.random.default_rng(seed))
        best = standings.pair(standings.fittest(np.array(sorted(rated))))
        row, reply = (
            standings.leaders.rows([best.leader]),
            standings.followers.rows([best.follower]),
        )
        found = Response(reply[0], best.leader_utility, best.follower_utility, proven=False)
        response, audit = standings.audit(row[0], found)
        return standings.result(self, seed, row[0], response, details={"audit": audit})

    @abstractmethod
    def search(
        self, standings: Standings, rated: set[int], depth: int, rng: np.random.Generator
    ) -> None:
        """Adds to ``rated`` each leader whose response has been searched for in full."""


class RandomSearch(Rival):
    """Random leaders all meet one random panel of followers, as large as the budget allows."""

    def search(
        self, standings: Standings, rated: set[int], depth: int, rng: np.random.Generator
    ) -> None:
        budget = int(standings.budget)
        leaders = _distinct(standings.leaders, budget, rng)
        panel = _distinct(standings.followers, max(depth, budget // len(leaders)), rng)
        for leader in leaders:
            standings.learn([leader], panel)
            rated.add(leader)


class NestedGa(Rival):
    """A GA over leaders, each rated by a GA over followers that starts from recent responses."""

    population = 10

    def search(
        self, standings: Standings, rated: set[int], depth: int, rng: np.random.Generator
    ) -> None:
        leaders, followers, size = standings.leaders, standings.followers, self.population
        recent: list[int] = []

        def rate(leader: int) -> None:
            def utility(rows: Rows) -> Floats:
                return standings.table([leader], followers.enter(rows))[1][0]

            start = list(dict.fromkeys(recent + _distinct(followers, 2 * size, rng)))[: 2 * size]
            _evolve(followers.player, followers.rows(start), utility, depth, rng)
            rated.add(leader)
            recent[:] = list(dict.fromkeys([standings.pair(leader).follower, *recent]))[:size]

        def utility(rows: Rows) -> Floats:
            numbers, faced = leaders.enter(rows), -1
            for leader in numbers:
                rate(leader)
            # Otherwise an early leader, whose inner search was poor, would stay the answer.
            while (top := standings.fittest(np.array(sorted(rated)))) != faced:
                standings.learn([faced := top], recent)
            return standings.utility(numbers)

        # It starts again with what is left, until a whole run finds next to no new pair.
        spent = -depth
        while standings.evaluations >= spent + depth:
            spent, start = standings.evaluations, leaders.rows(_distinct(leaders, size, rng))
            _evolve(leaders.player, start, utility, int(standings.budget) // depth, rng)


def _distinct(catalogue: Catalogue, count: int, rng: np.random.Generator) -> list[int]:
    """That many random strategies, or all that there are."""
    player = catalogue.player
    if player.count() <= 4 * count:
        rows = rng.permutation(np.vstack(list(player.strategies())))
    else:
        rows = player.sample(rng, 2 * count)
    return list(dict.fromkeys(catalogue.enter(rows)))[:count]


class _Maximise(Problem):
    def __init__(self, player: Player, utility: Callable[[Rows], Floats]) -> None:
        super().__init__(n_var=len(player.labels), xl=0, xu=player.levels - 1, vtype=int)
        self.player, self._utility = player, utility

    def _evaluate(self, rows: Rows, out: dict[str, Any], **_: Any) -> None:
        out["F"] = -self._utility(rows)


class _NudgeAndRepair(Mutation):
    def _do(self, problem: _Maximise, rows: Rows, *, random_state: Any, **_: Any) -> Rows:
        nudged = moves.nudged(problem.player, rows, random_state)
        return moves.repaired(problem.player, nudged, random_state)


def _evolve(
    player: Player,
    start: Rows,
    utility: Callable[[Rows], Floats],
    trials: int,
    rng: np.random.Generator,
) -> None:
    """Runs pymoo's GA until it has tried ``trials`` strategies, or can breed no new one."""
    algorithm = GA(len(start), start, crossover=UniformCrossover(), mutation=_NudgeAndRepair())
    algorithm.mating.n_max_iterations = _MOST_MATINGS
    problem, seed = _Maximise(player, utility), int(rng.integers(1 << 32))
    algorithm.setup(problem, termination=("n_eval", trials), seed=seed).run()

"""A nested GA built on pymoo, as a rival from another library."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UniformCrossover

from stackga import Player
from stackga.arrays import Floats, Rows
from stackga_bpega import moves
from stackga_bpega.memory import BudgetSpent
from stackga_bpega.responses import ResponseMemory
from stackga_bpega.rivals.rival import BilevelOptions, Rival, distinct

_MOST_MATINGS = 3
"""pymoo's own 100 tries for a new child take minutes where a player has few strategies."""


class NestedPymoo(Rival):
    """A GA over leaders, each rated by a GA over followers that starts from recent responses."""

    Options = BilevelOptions
    options: BilevelOptions
    population = 10

    def answers(self, memory: ResponseMemory, rng: np.random.Generator) -> Iterator[int]:
        leaders, followers, size = memory.leaders, memory.followers, self.population
        depth, rated, recent = self.options.replies, list[int](), list[int]()

        def rate(leader: int) -> None:
            def utility(rows: Rows) -> Floats:
                return np.array(memory.against(leader, followers.enter(rows)))

            start = list(dict.fromkeys(recent + distinct(followers, 2 * size, rng)))[: 2 * size]
            _evolve(followers.player, followers.rows(start), utility, depth, rng)
            rated.append(leader)
            recent[:] = list(dict.fromkeys([memory.pair(leader).follower, *recent]))[:size]

        def utility(rows: Rows) -> Floats:
            numbers, faced = leaders.enter(rows), -1
            for leader in numbers:
                rate(leader)
            # Otherwise an early leader, whose inner search was poor, would stay the answer.
            while (top := memory.fittest(rated)) != faced:
                memory.learn([faced := top], recent)
            return memory.utility(numbers)

        # It starts again with what is left, until a whole run finds next to no new pair.
        spent = -depth
        with suppress(BudgetSpent):
            while memory.evaluations >= spent + depth:
                spent, start = memory.evaluations, leaders.rows(distinct(leaders, size, rng))
                _evolve(leaders.player, start, utility, int(memory.max_evaluations) // depth, rng)
        if rated:
            yield memory.fittest(rated)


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

"""What the rivals share."""

import math
from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from stackga import Game, Observer, Result, Solver
from stackga.abilities import Stop
from stackga.evaluation import HeuristicOptions
from stackga.observer import combine
from stackga.options import Count, Positive
from stackga_bpega.memory import BudgetSpent, Catalogue
from stackga_bpega.responses import ResponseMemory


class RivalOptions(HeuristicOptions):
    max_evaluations: Count = 18_000
    """The most pairs of strategies that the search may evaluate."""
    time_limit: Positive | None = None
    """Seconds for the search. The audit comes after it."""


class BilevelOptions(RivalOptions):
    depth: Positive = 1.0
    """Each leader meets about this many followers, times the square root of ``max_evaluations``."""

    @property
    def replies(self) -> int:
        """About how many followers each leader meets."""
        return max(
            min(round(self.depth * math.sqrt(self.max_evaluations)), self.max_evaluations), 1
        )


class Rival(Solver):
    options: RivalOptions

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        observer, rng = combine(observer), np.random.default_rng(seed)
        memory = ResponseMemory(game, self.options.max_evaluations)
        memory.keep_back_for_race()
        memory.stop = Stop.after(self.options.time_limit)
        # One pair first, so that the least budget still leaves an answer.
        (answer,) = memory.leaders.enter(game.leader.sample(rng, 1))
        memory.learn([answer], memory.followers.enter(game.follower.sample(rng, 1)))
        observer.on_incumbent(memory.evaluations, memory.leaders.rows([answer])[0])
        reason = "finished"
        try:
            for step, leader in enumerate(self.answers(memory, rng)):
                if leader != answer:
                    answer = leader
                    observer.on_incumbent(memory.evaluations, memory.leaders.rows([answer])[0])
                utility = memory.pair(answer).leader_utility
                observer.on_step(
                    step, {"evaluations": memory.evaluations, "answer_utility": utility}
                )
                observer.on_progress(memory.evaluations, memory.max_evaluations, "evaluations")
                memory.check_time()
        except BudgetSpent as spent:
            reason = spent.reason
        return memory.result(self, seed, memory.pair(answer), {"stopped_by": reason})

    @abstractmethod
    def answers(self, memory: ResponseMemory, rng: np.random.Generator) -> Iterator[int]:
        """After each step, the leader that it would answer with, which has met some follower."""


def distinct(catalogue: Catalogue, count: int, rng: np.random.Generator) -> list[int]:
    """That many random strategies, or all that there are."""
    player = catalogue.player
    if player.count() <= 4 * count:
        rows = rng.permutation(np.vstack(list(player.strategies())))
    else:
        rows = player.sample(rng, 2 * count)
    return list(dict.fromkeys(catalogue.enter(rows)))[:count]

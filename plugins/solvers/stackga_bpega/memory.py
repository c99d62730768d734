"""A problem as the genetic solvers use it: by the numbers of strategies, and with a last race."""

import math
import time
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from stackga import Game, Problem, Result, Solver
from stackga.abilities import Response
from stackga.arrays import Floats, Row, Rows
from stackga.evaluation import BudgetSpent as BudgetSpent
from stackga.evaluation import Catalogue as Catalogue
from stackga.evaluation import Evaluator

Numbers = Sequence[int]
"""Strategies, by their places in a catalogue."""

_RACE_SHARE = 0.5
_FEWEST_CONTENDERS, _SAMPLES_A_CONTENDER = 16, 200


class Pair(NamedTuple):
    """A strategy of the leader, by number, and the best response to it that the search knows."""

    leader: int
    follower: int
    leader_utility: float
    follower_utility: float


class PairMemory(Problem):
    """Its requests by number reuse a noisy game's first sample. The race makes up for that."""

    def __init__(self, game: Game, budget: int | None) -> None:
        self.game, self.evaluator = game, Evaluator(game)
        super().__init__(self.evaluator, budget)
        self.leaders, self.followers = self.known.leaders, self.known.followers
        self._known = self.known.lines
        self._kept_back, self._began = 0.0, time.monotonic()

    @property
    def left(self) -> float:
        return self.max_evaluations - self.evaluator.evaluations

    def keep_back_for_race(self) -> None:
        """In a noisy game, keeps part of the budget and the time to sample contenders again."""
        if self.game.noisy:
            self._kept_back = _RACE_SHARE * self.max_evaluations
            if math.isfinite(self.max_evaluations):
                self._kept_back = int(self._kept_back)
                self.max_evaluations -= self._kept_back

    def check_time(self) -> None:
        seconds = self.stop.seconds_left()
        if self._kept_back and math.isfinite(seconds):
            seconds -= _RACE_SHARE * (self.stop.deadline - self._began)
        if seconds <= 0:
            raise BudgetSpent("interrupt" if self.stop.interrupted() else "time_limit")

    def against(self, leader: int, followers: Numbers) -> list[float]:
        """Each follower's utility against one leader."""
        self.learn([leader], followers)
        known = self._known[leader]
        return [known[follower][1] for follower in followers]

    def table(self, leaders: Numbers, followers: Numbers) -> tuple[Floats, Floats]:
        """Both utilities of every pair."""
        self.learn(leaders, followers)
        return self.known.table(leaders, followers)

    def learn(self, leaders: Numbers, followers: Numbers) -> None:
        """Evaluates the pairs that are new: all of them, or none if the budget is too small."""
        self.pay(self.known.missing(leaders, followers))

    def unremembered(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        """An operator never sees a table that the clock has cut off."""
        self.check_time()
        ours, theirs = super().unremembered(leader_rows, follower_rows)
        if np.isnan(ours).any():
            raise BudgetSpent("interrupt" if self.stop.interrupted() else "time_limit")
        return ours, theirs

    def learn_each(self, leaders: Numbers, followers: Numbers) -> None:
        """Evaluates each leader against the follower beside it."""
        groups = defaultdict(list)
        for leader, follower in zip(leaders, followers, strict=True):
            groups[follower].append(leader)
        blocks = [
            block for each, group in groups.items() for block in self.known.missing(group, [each])
        ]
        fitting = bisect_right(
            list(accumulate(len(lines) for lines, _ in blocks)), max(self.left, 0)
        )
        self.pay(blocks[:fitting])
        if fitting < len(blocks):
            raise BudgetSpent

    def opponents(self, leader: int) -> Collection[int]:
        """The followers that it has met."""
        return self._known[leader].keys()

    def result(self, solver: Solver, seed: int, best: Pair, details: dict[str, Any]) -> Result:
        """The result of a search that ended on ``best``, with the follower's true response."""
        row, reply = self.leaders.rows([best.leader])[0], self.followers.rows([best.follower])[0]
        found = Response(reply, best.leader_utility, best.follower_utility, proven=False)
        winner = self._race(best.leader) if self._kept_back else None
        return self.audited(solver, seed, details, winner or (row, found))

    def _race(self, incumbent: int) -> tuple[Row, Response] | None:
        """Spends the rest of the budget or, without one, as much again as the search did."""
        budget = (
            self.left + self._kept_back if math.isfinite(self.max_evaluations) else self.evaluations
        )
        # The search kept the most promising leaders longest, so they have met the most followers.
        met = sorted(self._known, key=lambda each: (each != incumbent, -len(self._known[each])))
        entries = [
            (
                self.leaders.rows([each])[0],
                self.followers.rows(list(line)),
                np.array([*line.values()]).T,
            )
            for each in met[: max(_FEWEST_CONTENDERS, int(budget) // _SAMPLES_A_CONTENDER)]
            if (line := self._known[each])
        ]
        return self.evaluator.race(entries, budget, self.stop)

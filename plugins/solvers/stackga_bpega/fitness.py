"""The paper's fitness: Step 2 of Algorithm 1, and with it Step 7.

A defence is worth what it gets against its best response in the attacker's population (fit_d). An
attack is worth what it gets against the best of those defences, d' (fit_a).
"""

import numpy as np

from stackga import ties
from stackga_bpega.individual import Individual, assign, numbers
from stackga_bpega.memory import Pair
from stackga_bpega.parts.rating import Rating


class PopulationRating(Rating):
    """The paper's rating: backward induction on the two current populations."""

    @property
    def converged(self) -> bool:
        return len(set(self.leaders.numbers)) == len(set(self.followers.numbers)) == 1

    def start(self) -> None:
        leaders, followers = self.leaders, self.followers
        while len(set(leaders.numbers)) * len(set(followers.numbers)) > max(self.memory.left, 1):
            max(leaders.members, followers.members, key=len).pop()
        if any("opponents" in each.breeding.operators for each in (leaders, followers)):
            # The operators, or the opponents that they choose, may cost more than is left.
            self._induce(leaders.numbers[:1], followers.numbers[:1])

    def rate_members(self) -> None:
        assign(self.leaders.members, self._induce(self.leaders.numbers, self._opponents))  # fit_d
        self._rate_followers(self.followers.members)  # fit_a

    def rate_children(self, leaders: list[Individual], followers: list[Individual]) -> None:
        if leaders:
            assign(leaders, self._replies(numbers(leaders), self._opponents)[1].tolist())
        self._rate_followers(followers)

    def conclude(self) -> None:
        """The last whole generation's answer stands. Before the first, one leader has to do."""
        if self.best.leader < 0:
            first = self.leaders.numbers[0]
            self._induce([first], list(self.memory.opponents(first)))

    @property
    def _opponents(self) -> list[int]:
        return self.leaders.opponents or self.followers.numbers

    def _induce(self, leaders: list[int], followers: list[int]) -> list[float]:
        replies, own, other = self._replies(leaders, followers)
        efforts = np.array([self.memory.leaders.efforts[leader] for leader in leaders])
        top = ties.choose(self.memory.leaders.rows(leaders), own, efforts)  # d'
        self._record(Pair(leaders[top], replies[top], float(own[top]), float(other[top])))
        return own.tolist()

"""The best known response to each of the leader's strategies, and how those rank by it."""

import numpy as np

from stackga import Game, ties
from stackga.arrays import Floats, Ints
from stackga.ties import TOLERANCE
from stackga_bpega.memory import Numbers, Pair, PairMemory


class ResponseMemory(PairMemory):
    """A pair memory that also keeps the best known response to each leader."""

    def __init__(self, game: Game, budget: int | None) -> None:
        super().__init__(game, budget)
        self.opposed = True
        """The two utilities have always had the same sum.

        One strong response then refutes a leader, since no other could leave it better off.
        """
        self._sum: float | None = None
        self._replies: dict[int, tuple[float, float, int]] = {}
        self._utility: Floats = np.empty(0)
        self._effort: Floats = np.empty(0)
        self.known.on_store = self._note

    def _note(self, leaders: Numbers, followers: Numbers, own: Floats, other: Floats) -> None:
        if self.opposed and not self.game.zero_sum:
            self._sum = own[0, 0] + other[0, 0] if self._sum is None else self._sum
            self.opposed = bool((abs(own + other - self._sum) <= TOLERANCE).all())
        self._grow()
        for leader, favours, utilities in zip(leaders, own.tolist(), other.tolist(), strict=True):
            best, least = self._replies.get(leader), max(utilities) - TOLERANCE
            for reply in zip(utilities, favours, followers, strict=True):
                if reply[0] >= least and (best is None or self._prefers(reply, best)):
                    best = self._replies[leader] = reply
                    self._utility[leader] = reply[1]

    def pair(self, leader: int) -> Pair:
        follower_utility, leader_utility, follower = self._replies[leader]
        return Pair(leader, follower, leader_utility, follower_utility)

    def utility(self, leaders: Numbers | Ints) -> Floats:
        """What each gets from its best known response; infinite before it has met any."""
        self._grow()
        return self._utility[leaders]

    def fittest(self, leaders: Numbers | Ints) -> int:
        """The winner under the tie rule."""
        tied = np.asarray(leaders)
        utility = self.utility(tied)
        if len(tied := tied[utility >= utility.max() - TOLERANCE]) == 1:
            return int(tied[0])
        return min(tied[ties.near_best(-self._effort[tied])].tolist(), key=self._spelling)

    def ahead_of(self, rival: int, leaders: Numbers | Ints) -> list[int]:
        """Those of ``leaders`` that the tie rule now puts before ``rival``."""
        near = np.asarray(leaders, dtype=np.int64)
        near = near[self.utility(near) >= self._utility[rival] - TOLERANCE]
        if near.tolist() in ([], [rival]):
            return []
        better = self._utility[near] > self._utility[rival] + TOLERANCE
        saving = self._effort[rival] - self._effort[near]
        ahead = better | (saving > TOLERANCE)
        for i in (~ahead & (saving >= -TOLERANCE) & (near != rival)).nonzero()[0]:
            ahead[i] = self._spelling(near[i]) < self._spelling(rival)
        return near[ahead].tolist()

    def _spelling(self, leader: int) -> list[int]:
        return self.leaders.rows([leader])[0].tolist()

    def _prefers(self, new: tuple[float, float, int], old: tuple[float, float, int]) -> bool:
        """The follower's tie rule, for two replies: (its utility, the leader's, its number)."""
        efforts = self.followers.efforts
        for lead in (new[0] - old[0], efforts[old[2]] - efforts[new[2]], new[1] - old[1]):
            if abs(lead) > TOLERANCE:
                return lead > 0
        return False

    def _grow(self) -> None:
        if new := self.leaders.efforts[len(self._effort) :]:
            self._effort = np.concatenate([self._effort, new])
            self._utility = np.concatenate([self._utility, np.full(len(new), np.inf)])

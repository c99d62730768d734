"""Payoff tables: for each reply, the best mix of rows that draws it (Conitzer and Sandholm)."""

import numpy as np

from stackga import Observer, ties
from stackga.abilities import Stop
from stackga.arrays import Floats
from stackga_sse.commitment import Commitment, Solution, cleaned, favourable_reply, tolerance
from stackga_sse.linear import Unsolved, maximise


def solve_tables(leader: Floats, follower: Floats, stop: Stop, observer: Observer) -> Solution:
    """The ceilings come from dual prices applied to the tables, so they do not rest on HiGHS."""
    tables = _Tables(leader, follower)
    best, programs = tables.best_pure(), 0
    ceilings = leader.max(axis=0)
    if (leader == -follower).all():
        best, ceilings, programs = *tables.maximin(best, ceilings, stop), 1
    close = tolerance(leader)
    for done, column in enumerate(np.argsort(-ceilings, kind="stable")):
        if ceilings[column] <= best.leader_utility + close or not stop.seconds_left():
            break
        programs += 1
        found, ceiling = tables.drawing(column, stop)
        ceilings[column] = min(ceilings[column], ceiling)
        best = _better(best, found)
        observer.on_step(programs, {"secured": best.leader_utility, "ceiling": ceilings.max()})
        observer.on_progress(done + 1, len(ceilings), "replies")
    proven = ceilings.max() <= best.leader_utility + close
    return Solution(best, ceilings.max(), proven, "multiple_lps", programs)


def _better(best: Commitment, rival: Commitment | None) -> Commitment:
    return rival if rival and rival.leader_utility > best.leader_utility + ties.TOLERANCE else best


class _Tables:
    def __init__(self, leader: Floats, follower: Floats) -> None:
        self._leader, self._follower = leader, follower
        self._slack = tolerance(follower)

    def best_pure(self) -> Commitment:
        rows = np.arange(len(self._leader))
        replies = favourable_reply(self._leader, self._follower, self._slack)
        return self._commit(1.0 * (rows == ties.near_best(self._leader[rows, replies]).argmax()))

    def drawing(self, column: int, stop: Stop) -> tuple[Commitment | None, float]:
        """The best mix to which ``column`` is a best reply, and a ceiling on all such mixes."""
        gains = self._leader[:, column]
        temptations = (self._follower - self._follower[:, [column]]).T
        try:
            optimum = maximise(
                gains - gains.max(), temptations, np.zeros(len(temptations)), stop, sum_to_one=True
            )
        except Unsolved:
            return None, np.inf
        if optimum is None:
            return None, -np.inf
        return self._commit(optimum.point), (gains - optimum.prices @ temptations).max()

    def maximin(self, best: Commitment, ceilings: Floats, stop: Stop) -> tuple[Commitment, Floats]:
        """One program settles a zero-sum game: the lightest weights on rows that earn 1 each."""
        spread = np.ptp(self._leader) or 1.0
        # With payoffs from 1 to 2, the weights stay within the unit box.
        shifted = 1 + (self._leader - self._leader.min()) / spread
        height, width = shifted.shape
        try:
            optimum = maximise(-np.ones(height), -shifted.T, -np.ones(width), stop)
        except Unsolved:
            optimum = None
        if optimum is None or not optimum.prices.any():
            return best, ceilings
        ceiling = (self._leader @ optimum.prices).max() / optimum.prices.sum()
        return _better(best, self._commit(optimum.point)), np.minimum(ceilings, ceiling)

    def _commit(self, weights: Floats) -> Commitment:
        mix = cleaned(weights / weights.sum())
        leader, follower = mix @ self._leader, mix @ self._follower
        reply = favourable_reply(leader, follower, self._slack)
        return Commitment(mix, reply[None], float(leader[reply]), float(follower[reply]))

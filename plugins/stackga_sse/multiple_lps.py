"""Payoff tables: for each reply, the best mix of rows that draws it (Conitzer and Sandholm)."""

import numpy as np

from stackga import Observer, ties
from stackga.abilities import Stop
from stackga.arrays import Floats, Ints
from stackga_sse.commitment import (
    ROUNDING,
    Commitment,
    Solution,
    best_replies,
    cleaned,
    favourable_reply,
)
from stackga_sse.linear import maximise

_EPSILON = 1e-15
_CLEARLY = 1.05 * ties.TOLERANCE


class Tables:
    """The ceilings come from dual prices applied to the tables, so they do not rest on HiGHS."""

    def __init__(self, leader: Floats, follower: Floats, efforts: tuple[Floats, Floats]) -> None:
        self._leader, self._follower = leader, follower
        self._leader_efforts, self._follower_efforts = efforts

    def solve(self, stop: Stop, observer: Observer) -> Solution:
        best, programs = self._best_pure(), 0
        ceilings = self._leader.max(axis=0)
        if (self._leader == -self._follower).all():
            found, ceiling = self._maximin(stop)
            best, ceilings, programs = _better(best, found), np.minimum(ceilings, ceiling), 1
        for done, column in enumerate(np.argsort(-ceilings, kind="stable")):
            if best.attains(ceilings[column]) or not stop.seconds_left():
                break
            programs += 1
            found, ceiling = self._drawing(column, stop)
            ceilings[column] = min(ceilings[column], ceiling)
            best = _better(best, found)
            observer.on_step(programs, {"secured": best.leader_utility, "ceiling": ceilings.max()})
            observer.on_progress(done + 1, len(ceilings), "replies")
        free = not best.chances @ self._leader_efforts
        return Solution(best, ceilings.max(), "multiple_lps", programs, cheapest=bool(free))

    def _best_pure(self) -> Commitment:
        rows = np.arange(len(self._leader))
        replies = self._replies(self._leader, self._follower, abs(self._follower))
        best = ties.choose(rows[:, None], self._leader[rows, replies], self._leader_efforts)
        return self._commit(1.0 * (rows == best))

    def _drawing(self, column: int, stop: Stop) -> tuple[Commitment | None, float]:
        """The best mix to which ``column`` is a best reply, and a ceiling on all such mixes."""
        gains = self._leader[:, column]
        own, efforts = self._follower[:, [column]], self._follower_efforts
        # A tie goes to the cheaper reply, so those must pay clearly less.
        cheaper = efforts < efforts[column] - ties.TOLERANCE
        temptations = (self._follower - own).T
        temptations[cheaper] += 2 * ROUNDING * (abs(self._follower[:, cheaper]) + abs(own)).T
        limits = -_CLEARLY * cheaper
        found = maximise(gains - gains.max(), temptations, limits, stop, sum_to_one=True)
        if found.point is None or found.duals is None:
            return None, -np.inf if found.status == "infeasible" else np.inf
        prices = found.duals[:-1].clip(min=0)
        rounding = _EPSILON * (abs(gains) + prices @ abs(temptations))
        ceiling = (gains - prices @ temptations + rounding).max() + prices @ limits
        return self._commit(found.point), ceiling

    def _maximin(self, stop: Stop) -> tuple[Commitment | None, float]:
        """One program settles a zero-sum game: the lightest weights on rows that earn 1 each."""
        spread = np.ptp(self._leader) or 1.0
        # With payoffs from 1 to 2, the weights stay within the unit box.
        shifted = 1 + (self._leader - self._leader.min()) / spread
        height, width = shifted.shape
        found = maximise(-np.ones(height), -shifted.T, -np.ones(width), stop)
        if found.point is None or found.duals is None or not (found.duals > 0).any():
            return None, np.inf
        odds = found.duals.clip(min=0) / found.duals.clip(min=0).sum()
        ceiling = ((self._leader + _EPSILON * abs(self._leader)) @ odds).max()
        return self._commit(found.point), ceiling

    def _commit(self, weights: Floats) -> Commitment:
        mix = cleaned(weights / weights.sum())
        leader, follower = mix @ self._leader, mix @ self._follower
        reply = self._replies(leader, follower, mix @ abs(self._follower))
        size = float(mix @ abs(self._leader[:, reply]))
        return Commitment(mix, reply[None], float(leader[reply]), float(follower[reply]), size)

    def _replies(self, leader: Floats, follower: Floats, sizes: Floats) -> Ints:
        tied = best_replies(follower, sizes)
        tied &= ties.near_best(np.where(tied, -self._follower_efforts, -np.inf))
        return favourable_reply(leader, tied)


def _better(best: Commitment, rival: Commitment | None) -> Commitment:
    return rival if rival and not best.attains(rival.leader_utility) else best

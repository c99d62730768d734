"""The master problem of any zero-sum game whose leader has few enough strategies to list."""

import math

import numpy as np

from stackga.abilities import Proposal, Stop
from stackga.arrays import Ints, Row
from stackga.evaluation import Evaluator

_NOISE = 1e-12
_FIRST_BATCH = 8
_LARGEST_BATCH = 4096


class ListedMaster:
    """Rates a strategy by its worst payoff so far, and pays for one only while it could win."""

    def __init__(self, evaluator: Evaluator, stop: Stop) -> None:
        self._evaluator, leader = evaluator, evaluator.game.leader
        rows = np.vstack(list(leader.strategies()))
        # In the order of the tie rule, so that the first of several equals is the winner.
        self._rows = rows[np.argsort(leader.effort(rows).round(9), kind="stable")]
        self._ratings = evaluator.leader_ceilings(self._rows, stop)
        self._responses: list[Row] = []
        self._met = np.zeros(len(rows), dtype=np.int64)
        """How many of the responses each strategy has been rated against."""

    def add(self, leader_row: Row, follower_row: Row) -> None:
        if not any((follower_row == known).all() for known in self._responses):
            self._responses.append(follower_row)

    def best(self, stop: Stop) -> Proposal:
        batch = _FIRST_BATCH
        while True:
            ceiling = float(self._ratings.max())
            first = int(np.argmax(self._ratings >= ceiling - _NOISE))
            current = self._met == len(self._responses)
            if current[first] or not stop.seconds_left():
                return Proposal(self._rows[first], ceiling, bool(current[first]))
            bar = self._ratings.max(where=current, initial=-math.inf) - _NOISE
            stale = np.flatnonzero(~current & (self._ratings >= bar))
            highest = stale[np.argsort(-self._ratings[stale], kind="stable")[:batch]]
            self._update(np.union1d(highest, [first]), bar, stop)
            batch = min(2 * batch, _LARGEST_BATCH)

    def cheapest(self, utility: float, rival: Row, stop: Stop) -> Proposal:
        """A strategy that is as dear as ``rival`` but lexicographically earlier counts too."""
        place, batch = int((self._rows == rival).all(axis=1).argmax()), _FIRST_BATCH
        while len(hopeful := np.flatnonzero(self._ratings[:place] >= utility)):
            ceiling = float(self._ratings[hopeful].max())
            if self._met[hopeful[0]] == len(self._responses):
                return Proposal(self._rows[hopeful[0]], ceiling)
            if not stop.seconds_left():
                return Proposal(None, ceiling, complete=False)
            self._update(hopeful[:batch], utility, stop)
            batch = min(2 * batch, _LARGEST_BATCH)
        return Proposal(None, -math.inf)

    def _update(self, places: Ints, bar: float, stop: Stop) -> None:
        """Rates these strategies against one response after another, until they fall below bar."""
        for number in range(self._met[places].min(), len(self._responses)):
            due = places[(self._met[places] == number) & (self._ratings[places] >= bar)]
            response = self._responses[number][None]
            paid = self._evaluator.payoffs_before(stop, self._rows[due], response)[0][:, 0]
            self._ratings[due] = np.fmin(self._ratings[due], paid)
            self._met[due] += ~np.isnan(paid)
            if len(due) and not stop.seconds_left():
                return

"""A cheap first test of a reply, which spares many replies from meeting a whole mixture."""

import numpy as np

from stackga.arrays import Flags, Floats
from stackga.mixing import RestrictedGame
from stackga.ties import TOLERANCE
from stackga_bpega.memory import Numbers, PairMemory

_PROBES = 3
_FEWEST_REPLIES = 20


class Screen:
    """Tries a reply against a few weak strategies of the leader: the probes.

    In a security game, a reply that gains too little against weak leaders gains too little against
    a good mixture too. That is no law, so the screen is used only while it is true of every reply
    in the restricted game.
    """

    def __init__(self, memory: PairMemory, table: RestrictedGame) -> None:
        self._memory, self._table = memory, table
        self._places: list[int] = []  # Of the probes, in the table.
        self._bar = 0.0
        self.probes: list[int] = []
        """By number. There are none while the screen is not in use."""

    def fit(self, scores: Floats, support: int) -> None:
        """``scores`` is what each held reply gets from a mixture of ``support`` leaders."""
        self._bar, self.probes = scores.max(), []
        if support <= _PROBES or len(scores) < _FEWEST_REPLIES:
            return
        # The old probes come first, since the pairs that they have met are free.
        for places in (self._places, self._weakest(scores)):
            most = self._table.follower_payoffs[places].max(axis=0, initial=-np.inf)
            if (most >= scores - TOLERANCE).all():
                self._places = places
                self.probes = self._memory.leaders.enter(self._table.leaders[places])
                return

    def passes(self, followers: Numbers) -> Flags:
        """Which of these might beat the best held reply."""
        if not self.probes:
            return np.ones(len(followers), dtype=bool)
        return self._memory.table(self.probes, followers)[1].max(axis=0) > self._bar + TOLERANCE

    def _weakest(self, scores: Floats) -> list[int]:
        """Each probe in turn underrates the held replies least, and then concedes them most."""
        paid, places = self._table.follower_payoffs, list[int]()
        most, conceded = np.full(len(scores), -np.inf), paid.mean(axis=1)
        for _ in range(_PROBES):
            shortfalls = (scores - np.maximum(most, paid)).clip(min=0).sum(axis=1)
            places.append(place := int(np.lexsort([-conceded, shortfalls])[0]))
            most, conceded[place] = np.maximum(most, paid[place]), -np.inf
        return places

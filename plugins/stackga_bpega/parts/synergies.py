"""Stocks the archive with responses whose variables are stronger together than alone.

A climb sees only the weak spot that it stands on, so it misses those that need two variables.
"""

import numpy as np

import stackga
from stackga import ties
from stackga.arrays import Floats, Rows
from stackga.options import Probability
from stackga_bpega import moves
from stackga_bpega.parts.archive import ArchiveRating
from stackga_bpega.parts.packing import best_packings
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.slopes import MOST_PROBES, Slopes, agree, close


class Synergies(Part):
    """Tries the follower's variables in pairs, against a leader whose idleness hides nothing."""

    key = "synergies"
    needs_archive = True
    rating: ArchiveRating

    class Options(stackga.Options):
        share: Probability = 0.25
        """Of the evaluations so far."""

    def __init__(self, rating: ArchiveRating, options: Options) -> None:
        super().__init__(rating, options)
        self._memory, self._player = rating.memory, rating.followers.player
        self._idle = np.zeros((1, len(rating.leaders.player.labels)), dtype=np.int64)
        self._nothing = np.zeros(len(self._player.labels), dtype=np.int64)
        self._costs = moves.step_costs(self._player, self._nothing)
        variables = moves.at_most(MOST_PROBES, np.arange(len(self._nothing)), self.rng)
        # As many levels as half of the budget buys, so that any two fit together.
        levels = np.maximum(ties.BUDGET / 2 // np.maximum(self._costs, 1e-9), 1).astype(np.int64)
        levels = np.minimum(levels, self._player.levels - 1)[variables]
        singles = moves.shifted(self._nothing, variables, levels)
        self._singles = singles[self._player.feasible(singles) & (levels > 0)]
        able = self._player.feasible(self._nothing[None]) & rating.leaders.player.feasible(
            self._idle
        )
        self._waiting = list(range(len(self._singles))) if able[0] else []
        self._spent = 0

    def propose(self) -> None:
        memory, kept = self._memory, False
        while self._waiting and not self.rating.modelled:
            if self._spent >= self.options.share * (spent := memory.evaluations):
                break
            self._pair_the_strongest()
            self._spent, kept = self._spent + memory.evaluations - spent, True
        if kept:
            self.rating.settle()

    def _pair_the_strongest(self) -> None:
        singles, alone = self._singles, self._utility(self._singles)
        self._waiting.remove(first := max(self._waiting, key=alone.__getitem__))
        pairs = np.maximum(singles, singles[first])
        allowed = self._player.feasible(pairs) & (np.arange(len(pairs)) != first)
        together, others = self._utility(pairs[allowed]), alone[allowed]
        added = others - self._utility(self._nothing[None])[0]
        if 2 * close(added, 0.0).sum() < len(added) and agree(alone[first] + added, together):
            self._waiting.clear()  # One climb finds the best response to an additive utility.
            return
        synergy = np.zeros(len(singles))
        synergy[allowed] = together - np.maximum(others, alone[first])
        synergy[first] = 1 + 2 * abs(synergy).sum()
        above = synergy @ np.sign(singles) / np.maximum(singles.sum(axis=0), 1)
        slopes = Slopes(self._nothing, 0.0, np.full(len(above), np.nan), above, self._costs)
        for row in best_packings(self._player, slopes, 1, self.rng):
            self.rating.keep(self._memory.followers.enter(row[None])[0])

    def _utility(self, rows: Rows) -> Floats:
        memory = self._memory
        if not len(rows):
            return np.empty(0)
        idle = memory.leaders.enter(self._idle)[0]
        return np.array(memory.against(idle, memory.followers.enter(rows)))

"""Local search for the follower's best response to one leader."""

import math

import numpy as np

from stackga import ties
from stackga.arrays import Floats, Row, Rows
from stackga_bpega.memory import PairMemory
from stackga_bpega.plus import moves
from stackga_bpega.plus.packing import best_packings
from stackga_bpega.plus.slopes import agree
from stackga_bpega.plus.surveyor import Surveyor

_PACKINGS = 3
_MOST_JUMPS = 64


class Climber:
    """Measures the slopes at its top, tries what they recommend, and moves to the best met."""

    def __init__(self, memory: PairMemory, rng: np.random.Generator) -> None:
        self._memory, self._rng = memory, rng
        self._player = memory.followers.player
        self._surveyor = Surveyor(self._player, memory.leaders.player, rng)
        self._leader, self._top, self._height = -1, -1, -math.inf

    def climb(self, leader: int, start: int, enough: float = math.inf) -> int | None:
        """The summit above ``start``, or None as soon as the follower gets over ``enough``."""
        self._leader, self._top, self._height = leader, start, -math.inf
        leader_row = self._memory.leaders.rows([leader])[0]
        while True:
            start = self._top
            row = self._memory.followers.rows([start])[0]
            slopes = self._surveyor.slopes(row, leader_row, self._utility)
            packings = best_packings(self._player, slopes, _PACKINGS)
            foretold = agree(slopes.predict(packings), self._utility(packings))
            if self._height > enough + ties.TOLERANCE:
                return None
            planned = self._top
            self._jump(row)
            if row.any() and np.isnan(slopes.below).all():  # It may trade levels, but drop none.
                self._utility(moves.neighbours(self._player, row, _MOST_JUMPS, self._rng))
            # Slopes that foretold their moves exactly would only recommend them again.
            if self._top == start or (foretold and len(packings) > 1 and self._top == planned):
                return self._top

    def _jump(self, row: Row) -> None:
        """Tries levels that are not next to the present ones, since they may have no order."""
        levels = self._player.levels
        variables = np.repeat(np.arange(len(row)), levels)
        by = np.arange(len(variables)) - (levels.cumsum() - levels + row)[variables]
        far = moves.at_most(_MOST_JUMPS, np.flatnonzero(abs(by) > 1), self._rng)
        rows = moves.shifted(row, variables[far], by[far])
        self._utility(rows[self._player.feasible(rows)])

    def _utility(self, rows: Rows) -> Floats:
        if not len(rows):
            return np.empty(0)
        numbers, efforts = self._memory.followers.enter(rows), self._memory.followers.efforts
        utilities = self._memory.table([self._leader], numbers)[1][0]
        for i in np.flatnonzero(ties.near_best(utilities)):
            gain = utilities[i] - self._height
            cheaper = efforts[numbers[i]] < efforts[self._top] - ties.TOLERANCE
            if gain > ties.TOLERANCE or (gain >= 0 and cheaper):
                self._top, self._height = numbers[i], utilities[i]
        return utilities

"""Local search for the follower's best response to one leader."""

import math

import numpy as np

import stackga
from stackga import ties
from stackga.arrays import Floats, Row, Rows
from stackga.options import Count
from stackga_bpega import moves
from stackga_bpega.parts.archive import ArchiveRating
from stackga_bpega.parts.interpolation import SlopeCache
from stackga_bpega.parts.packing import best_packings
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.rating import Rating
from stackga_bpega.parts.slopes import agree


class FollowerSearch(Part):
    """Climbs: measures the slopes at its top, tries what they recommend, and moves to the best."""

    key = "follower_search"

    class Options(stackga.Options):
        patience: Count = 10
        packings: Count = 3
        jumps: Count = 64

    def __init__(self, rating: Rating, options: Options) -> None:
        super().__init__(rating, options)
        self._memory, self._player = rating.memory, rating.followers.player
        self._cache = SlopeCache(self._player, rating.leaders.player, self.rng)
        self._leader, self._top, self._height = -1, -1, -math.inf
        self._climbed: set[int] = set()
        if isinstance(rating, ArchiveRating):
            rating.search = self.climb

    def propose(self) -> None:
        rating, draw = self.rating, self.rng.choice
        if not isinstance(rating, ArchiveRating):
            while rating.best.leader not in self._climbed:
                self._climbed.add(rating.best.leader)
                self.climb(rating.best.leader, rating.best.follower)
                rating.followers.admit(self._top, self.key)
                rating.rate_members()
            return
        stuck = rating.stuck(self.options.patience)
        # A climb may end on a low summit, so the incumbent's is repeated, ever less often.
        if rating.quiet.bit_count() <= 1 or stuck:
            rating.verify(rating.best.leader, int(draw(rating.followers.numbers)))
        if stuck:  # Another leader's slopes may lead to a response that the incumbent's hide.
            self.climb(int(draw(rating.leaders.numbers)), int(draw(rating.followers.numbers)))
            rating.verify(rating.best.leader, self._top)
        rating.settle()

    def climb(self, leader: int, start: int, enough: float = math.inf) -> int | None:
        """The summit above ``start``, or None as soon as the follower gets over ``enough``."""
        self._leader, self._top, self._height = leader, start, -math.inf
        leader_row = self._memory.leaders.rows([leader])[0]
        while True:
            start = self._top
            row = self._memory.followers.rows([start])[0]
            slopes = self._cache.slopes(row, leader_row, self._utility)
            packings = best_packings(self._player, slopes, self.options.packings)
            foretold = agree(slopes.predict(packings), self._utility(packings))
            if self._height > enough + ties.TOLERANCE:
                return None
            planned = self._top
            self._jump(row)
            if row.any() and np.isnan(slopes.below).all():  # It may trade levels, but drop none.
                self._utility(moves.neighbours(self._player, row, self.options.jumps, self.rng))
            # Slopes that foretold their moves exactly would only recommend them again.
            if self._top == start or (foretold and len(packings) > 1 and self._top == planned):
                return self._top

    def _jump(self, row: Row) -> None:
        """Tries levels that are not next to the present ones, since they may have no order."""
        levels = self._player.levels
        variables = np.repeat(np.arange(len(row)), levels)
        by = np.arange(len(variables)) - (levels.cumsum() - levels + row)[variables]
        far = moves.at_most(self.options.jumps, np.flatnonzero(abs(by) > 1), self.rng)
        rows = moves.shifted(row, variables[far], by[far])
        self._utility(rows[self._player.feasible(rows)])

    def _utility(self, rows: Rows) -> Floats:
        if not len(rows):
            return np.empty(0)
        numbers, efforts = self._memory.followers.enter(rows), self._memory.followers.efforts
        spent, height = self._memory.evaluations, self._height
        utilities = np.array(self._memory.against(self._leader, numbers))
        for i in np.flatnonzero(ties.near_best(utilities)):
            gain = utilities[i] - self._height
            cheaper = efforts[numbers[i]] < efforts[self._top] - ties.TOLERANCE
            if gain > ties.TOLERANCE or (gain >= 0 and cheaper):
                self._top, self._height = numbers[i], utilities[i]
        new = self._memory.evaluations - spent
        self.rating.followers.tally.count(
            self.key, new, new > 0 and self._height > height > -math.inf
        )
        return utilities

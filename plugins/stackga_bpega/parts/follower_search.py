"""Local search for the follower's best response to one leader."""

import math

import numpy as np

import stackga
from stackga import ties
from stackga.arrays import Floats, Row, Rows
from stackga.options import Count, Probability
from stackga_bpega import moves
from stackga_bpega.parts.archive import ArchiveRating
from stackga_bpega.parts.packing import best_packings
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.rating import Rating
from stackga_bpega.parts.slopes import agree, survey

_CONVINCING = 3
_ARCHIVE_IF_ADDITIVE = 6
_NEAR = 0.1
"""A climb from an archived response goes on while it is within this share of the best."""


class FollowerSearch(Part):
    """Climbs: measures the slopes at its top, tries what they recommend, and moves to the best."""

    key = "follower_search"

    class Options(stackga.Options):
        packings: Count = 3
        jumps: Count = 64
        share: Probability = 0.15
        """Of the evaluations so far, for more climbs against the incumbent."""

    def __init__(self, rating: Rating, options: Options) -> None:
        super().__init__(rating, options)
        self._memory, self._player = rating.memory, rating.followers.player
        self._leader, self._top, self._height = -1, -1, -math.inf
        self._climbed: set[tuple[int, int]] = set()
        """Each leader, with each response that a climb against it has stood on."""
        self._foretold: float = 0
        """How many packings the slopes have foretold; -inf from the first that they did not."""
        self._spent = 0
        if isinstance(rating, ArchiveRating):
            rating.search = self.climb

    def propose(self) -> None:
        rating = self.rating
        if not isinstance(rating, ArchiveRating):
            while rating.best[:2] not in self._climbed:
                self.climb(*(start := rating.best[:2]))
                self._climbed.add(start)
                rating.followers.admit(self._top, self.key)
                rating.rate_members()
            return
        # Where the follower's utility is a sum, a climb is exact and little is worth archiving.
        additive = self._foretold >= _CONVINCING
        rating.capacity = min(rating.options.size, _ARCHIVE_IF_ADDITIVE if additive else math.inf)
        for _ in range(rating.quiet.bit_count() <= 1 if additive else len(rating.archive)):
            if self._spent >= self.options.share * (spent := self._memory.evaluations):
                break
            self._climb_again(rating)
            self._spent += self._memory.evaluations - spent
            rating.settle()

    def _climb_again(self, rating: ArchiveRating) -> None:
        """From the strongest response not yet climbed, or else from a member of the population."""
        leader, best = rating.best.leader, rating.best.follower_utility
        starts = [each for each in rating.archive if (leader, each) not in self._climbed]
        if starts and self.rng.random() < 0.7:
            strongest = starts[int(np.argmax(self._memory.against(leader, starts)))]
            self.climb(leader, strongest, least=best - _NEAR * abs(best))
        else:
            self.climb(leader, int(self.rng.choice(rating.followers.numbers)))
        rating.keep(self._top)

    def climb(
        self, leader: int, start: int, enough: float = math.inf, least: float = -math.inf
    ) -> int | None:
        """The summit above ``start``; None once a step ends over ``enough`` or under ``least``."""
        self._leader, self._top, self._height = leader, start, -math.inf
        while True:
            self._climbed.add((leader, start := self._top))
            row = self._memory.followers.rows([start])[0]
            slopes = survey(self._player, row, self._utility, self.rng)
            packings = best_packings(self._player, slopes, self.options.packings, self.rng)
            foretold = agree(slopes.predict(packings), self._utility(packings))
            # A packing that was one of the probes would be foretold by any utility.
            tested = bool((abs(packings - row).sum(axis=1) > 2).any())
            self._foretold += tested if foretold else -math.inf
            if not least <= self._height <= enough + ties.TOLERANCE:
                return None
            planned = self._top
            self._jump(row)
            if row.any() and np.isnan(slopes.below).all():  # It may trade levels, but drop none.
                self._utility(moves.neighbours(self._player, row, self.options.jumps, self.rng))
            # Slopes that foretold their moves exactly would only recommend them again.
            if self._top == start or (self._foretold >= _CONVINCING and self._top == planned):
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

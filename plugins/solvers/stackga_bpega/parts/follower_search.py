"""Climbs to the follower's best response: against each contender once, and the incumbent often."""

import math

import numpy as np

import stackga
from stackga.options import Count, Probability
from stackga_bpega.parts.climbing import Climber
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.rating import Rating
from stackga_bpega.parts.search_rating import SearchRating
from stackga_bpega.parts.slopes import Partners

_ARCHIVE_IF_ADDITIVE = 6
_CLIMBS_A_GENERATION = 6
_NEAR = 0.1
"""A response within this share of the best is worth climbing on from, and worth pooling."""
_KNOWN_STARTS = 0.7
"""The share of the climbs that start from a known response, and not from the population."""
_SAME_NICHE = 0.5
"""Two responses share a niche if at least this share of the variables that they use is common."""


class FollowerSearch(Part):
    """Starts its further climbs from the strongest response of each niche, as clearing does."""

    key = "follower_search"

    class Options(stackga.Options):
        packings: Count = 3
        """How many of the strategies that the slopes rate highest a step tries."""
        jumps: Count = 128
        """The most changes of over one level that a step tries, or of the player's own moves."""
        share: Probability = 0.2
        """The share of the search's evaluations for further climbs against the answer."""

    def __init__(self, rating: Rating, options: Options) -> None:
        super().__init__(rating, options)
        self._memory, self._spent = rating.memory, 0
        partners = rating.partners if isinstance(rating, SearchRating) else Partners()
        self._climber = Climber(rating, self.key, options.packings, options.jumps, partners)
        self._cleared: dict[int, set[int]] = {}
        """By incumbent, where the further climbs against it began and ended."""
        if isinstance(rating, SearchRating):
            rating.search = self._climber.climb

    def propose(self) -> None:
        rating, climber = self.rating, self._climber
        if isinstance(rating, SearchRating):
            self._test_the_incumbent(rating)
            return
        while rating.best[:2] not in climber.visited:
            climber.climb(*rating.best[:2])
            rating.followers.admit(climber.top, self.key)
            rating.rate_members()

    def _test_the_incumbent(self, rating: SearchRating) -> None:
        # Where the follower's utility is a sum, a climb is exact and little is worth archiving.
        rating.additive = additive = self._climber.additive
        rating.capacity = min(rating.options.size, _ARCHIVE_IF_ADDITIVE if additive else math.inf)
        rating.confirm()
        climbs = rating.quiet.bit_count() <= 1 if additive else _CLIMBS_A_GENERATION
        for _ in rating.turn(rounds=climbs):
            spent, before = self._memory.evaluations, rating.best
            allowed = self.options.share * (spent - rating.pool.spent)
            if not allowed or (self._spent >= allowed and rating.spare > 0):
                break
            self._climb_again(rating)
            self._spent += self._memory.evaluations - spent
            if self._memory.evaluations == spent:
                break
            if rating.memory.pair(before.leader) != before:
                rating.confirm()

    def _climb_again(self, rating: SearchRating) -> None:
        """From a niche that has had no climb, or else from a member of the population."""
        leader, best, climber = rating.best.leader, rating.best.follower_utility, self._climber
        near, cleared = best - _NEAR * abs(best), self._cleared.setdefault(leader, set())
        if not cleared:
            climber.measure_all_next()
        known = not cleared or self.rng.random() < _KNOWN_STARTS
        if known and (start := self._new_niche(rating, list(cleared))) is not None:
            climber.climb(leader, start, least=near)
        else:
            climber.climb(leader, start := int(self.rng.choice(rating.followers.numbers)))
        cleared |= {start, climber.top}
        if rating.may_miss_attacks and climber.height >= near:
            rating.pool.add_without_ceiling(climber.top)

    def _new_niche(self, rating: SearchRating, cleared: list[int]) -> int | None:
        """The strongest known response to the incumbent that resembles none of ``cleared``."""
        memory, leader = self._memory, rating.best.leader
        kept, met = (
            dict.fromkeys([rating.best.follower, *rating.archive, *rating.pool.ceilings]),
            memory.opponents(leader),
        )
        known = [each for each in kept if each in met]
        used, others = (
            np.sign(memory.followers.rows(each), dtype=float) for each in (known, cleared)
        )
        common = used @ others.T
        either = used.sum(axis=1)[:, None] + others.sum(axis=1) - common
        apart = (common < _SAME_NICHE * either).all(axis=1)
        utilities = np.where(apart, memory.against(leader, known), -np.inf)
        return known[utilities.argmax()] if apart.any() else None

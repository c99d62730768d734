"""Local search for the leader: it walks on the surrogate, and only its finds meet the game."""

from functools import partial

import numpy as np

from stackga.arrays import Floats, Ints, Row
from stackga.options import Count
from stackga_bpega.parts import tabu
from stackga_bpega.parts.archive import ArchiveRating
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.slopes import ROUNDING
from stackga_bpega.parts.surrogate import Surrogate


class LeaderSearch(Part):
    key = "leader_search"
    needs_archive = True
    rating: ArchiveRating

    class Options(tabu.TabuOptions):
        patience: Count = 10
        walks: Count = 20
        fruitless_walks: Count = 3
        consulted: Count = 64
        """The strongest responses that a step of a walk looks at."""
        heeded: Count = 4
        """The worst responses whose mean guides a walk in a zero-sum game."""
        second_chances: Count = 3
        luring_generations: Count = 20

    def __init__(self, rating: ArchiveRating, options: Options) -> None:
        super().__init__(rating, options)
        self._memory = rating.memory
        self._planes = rating.surrogate = Surrogate(rating.memory, self.rng, options.consulted)
        self._fruitless = False

    def propose(self) -> None:
        rating, opposed = self.rating, self._memory.opposed
        if not opposed:
            self._seek_kinder_responses()
        eager = rating.quiet < (1 if opposed else self.options.luring_generations)
        if eager or rating.stuck(self.options.patience) or not self._fruitless:
            self._walk()
            rating.settle()

    def _seek_kinder_responses(self) -> None:
        """With unopposed interests, a response not yet known may be one that helps the leader."""
        rating = self.rating
        unverified = [each for each in rating.leaders.numbers if each not in rating.verified]
        for leader in unverified[: self.options.second_chances]:
            rating.verify(leader)
            self._planes.add(leader, self._memory.pair(leader).follower)
        self._planes.add(rating.best.leader, int(self.rng.choice(rating.followers.numbers)))
        rating.settle()

    def _walk(self) -> None:
        """Walks from the incumbent, and failing that from some members."""
        rating, failures = self.rating, 0
        for _ in range(self.options.walks):
            self._planes.add(rating.best.leader, rating.best.follower)
            start = int(self.rng.choice(rating.leaders.numbers)) if failures else rating.best.leader
            found = self._find(start, self._guide(first_try=not failures))
            failures = failures + 1 if found is None else 0
            self._fruitless = failures == self.options.fruitless_walks
            if self._fruitless:
                return
            if found is not None:
                rating.challenge(found)
                rating.leaders.tally.count(self.key, 1, rating.best.leader == found)
                self._planes.add(found, self._memory.pair(found).follower)

    def _find(self, start: int, guide: tabu.Guide) -> int | None:
        """The first summit of the walk that is untried and rated above the incumbent."""
        self._memory.check_time()
        leaders, utility = self._memory.leaders, self.rating.best.leader_utility
        found, bar = None, utility + ROUNDING * (1 + abs(utility))
        for row in tabu.walk(
            leaders.player, leaders.rows([start])[0], guide, self.options, self.rng
        ):
            (rating,) = self._planes.forecast(row[None])[1]
            if rating > bar and leaders.find(row[None])[0] not in self.rating.candidates:
                found, bar = row, rating
            elif found is not None:
                break
        return None if found is None else leaders.enter(found[None])[0]

    def _guide(self, first_try: bool) -> tabu.Guide:
        if self._memory.opposed:
            most = self.options.heeded
            return partial(self._wary, most if first_try else int(self.rng.integers(most)) + 1)
        if first_try:
            return self._trusting
        penalty = self._planes.exchange_rate() * 30 ** self.rng.random()
        return partial(self._luring, int(self.rng.integers(len(self._planes))), penalty)

    def _trusting(self, row: Row, givers: Ints, takers: Ints) -> Floats:
        return self._planes.after_moves(row, givers, takers, None).ratings()

    def _wary(self, heeded: int, row: Row, givers: Ints, takers: Ints) -> Floats:
        """The mean of the worst few planes. The very worst leads to gaps in what is known."""
        own = self._planes.after_moves(row, givers, takers, None).own
        return np.sort(own, axis=1)[:, :heeded].mean(axis=1)

    def _luring(self, plane: int, penalty: float, row: Row, givers: Ints, takers: Ints) -> Floats:
        """What one response pays the leader, less a penalty while the follower prefers another."""
        own, loss = self._planes.after_moves(row, givers, takers, plane)
        return own[:, -1] - penalty * (loss[:, -1] - loss.min(axis=1))

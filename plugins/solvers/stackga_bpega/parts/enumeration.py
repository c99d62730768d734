"""Tries all of a player's strategies, when they are few beside the evaluations that are left."""

import stackga
from stackga.options import Count, Probability
from stackga_bpega.memory import Catalogue, Numbers
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.search_rating import SearchRating


class Enumeration(Part):
    key = "enumeration"
    needs_archive = True
    rating: SearchRating

    class Options(stackga.Options):
        patience: Count = 10
        """It acts once in this many generations with the same answer."""
        most_evaluations: Count = 100_000
        """The evaluations that are left count as at most this many."""
        share: Probability = 0.5
        """A player is listed if it has no more strategies than this share of what is left."""

    def __init__(self, rating: SearchRating, options: Options) -> None:
        super().__init__(rating, options)
        self._lists: dict[Catalogue, list[int]] = {}

    def propose(self) -> None:
        rating, zero_sum = self.rating, self.rating.memory.game.zero_sum
        if not rating.stuck(self.options.patience):
            return
        leaders, incumbent = self._listed(rating.memory.leaders), rating.best.leader
        new = len(set(leaders) - rating.candidates)
        rating.enter(leaders)
        self.exhausted = bool(leaders) and not zero_sum and self._meet_all(leaders)
        rating.settle(leaders)
        while self._meet_all([tested := rating.best.leader]):
            rating.settle(leaders)
            if rating.best.leader == tested:
                self.exhausted |= bool(leaders) and zero_sum
                break
        rating.leaders.tally.count(self.key, new, new > 0 and rating.best.leader != incumbent)

    def _meet_all(self, leaders: Numbers) -> bool:
        """Evaluates the leaders against every follower if the budget allows, and says if it did."""
        memory = self.rating.memory
        followers = self._listed(memory.followers)
        missing = sum(len(followers) - len(memory.opponents(each)) for each in leaders)
        if not followers or missing > self._left():
            return False
        memory.learn(leaders, followers)
        self.rating.accept(leaders)
        return True

    def _listed(self, catalogue: Catalogue) -> list[int]:
        """Every strategy of a player, or none if they are too many."""
        player = catalogue.player
        if catalogue not in self._lists and player.count() <= self.options.share * self._left():
            batches = player.strategies()
            self._lists[catalogue] = [each for rows in batches for each in catalogue.enter(rows)]
        return self._lists.get(catalogue, [])

    def _left(self) -> float:
        return min(self.rating.memory.left, self.options.most_evaluations)

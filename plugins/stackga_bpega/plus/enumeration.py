"""Tries all of a player's strategies, when they are few beside the evaluations that are left."""

from stackga_bpega.memory import Catalogue, Numbers
from stackga_bpega.plus.title import Title

_MOST_EVALUATIONS = 100_000
_SHARE = 0.5


class Enumeration:
    def __init__(self, title: Title) -> None:
        self._title, self._standings = title, title.standings
        self._lists: dict[Catalogue, list[int]] = {}
        self.exhausted = False
        """No pair that is still unseen could change the answer."""

    def run(self) -> None:
        title, zero_sum = self._title, self._standings.game.zero_sum
        leaders = self._listed(self._standings.leaders)
        title.enter(leaders)
        self.exhausted = bool(leaders) and not zero_sum and self._meet_all(leaders)
        title.settle()
        while self._meet_all([champion := title.best.leader]):
            title.settle()
            if title.best.leader == champion:
                self.exhausted |= bool(leaders) and zero_sum
                return

    def _meet_all(self, leaders: Numbers) -> bool:
        """Evaluates the leaders against every follower if the budget allows, and says if it did."""
        followers = self._listed(self._standings.followers)
        missing = sum(len(followers) - len(self._standings.opponents(each)) for each in leaders)
        if not followers or missing > self._left():
            return False
        self._standings.learn(leaders, followers)
        self._title.vetted.update(leaders)
        return True

    def _listed(self, catalogue: Catalogue) -> list[int]:
        """Every strategy of a player, or none if they are too many."""
        if catalogue not in self._lists and catalogue.player.count() <= _SHARE * self._left():
            batches = catalogue.player.strategies()
            self._lists[catalogue] = [each for rows in batches for each in catalogue.enter(rows)]
        return self._lists.get(catalogue, [])

    def _left(self) -> float:
        return min(self._standings.budget - self._standings.evaluations, _MOST_EVALUATIONS)

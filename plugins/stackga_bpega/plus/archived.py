"""The evolution with an archive: a leader's fitness is from the best response it has ever met."""

from typing import Any

from stackga_bpega.evolution import Pair, assign
from stackga_bpega.individual import Individual
from stackga_bpega.plus.enumeration import Enumeration
from stackga_bpega.plus.evolution import ImprovedEvolution
from stackga_bpega.plus.scout import Scout
from stackga_bpega.plus.title import Title

_SECOND_CHANCES = 3
_LURING_GENERATIONS = 20


class ArchivedEvolution(ImprovedEvolution):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        climber = self.climber if self.switches.local_search else None
        self.title = Title(self.memory, climber, self.rng, self._crowned)
        self.scout, self.enumeration = Scout(self.title, self.rng), Enumeration(self.title)
        self.entrants = self.title.entrants

    def initialise(self) -> None:
        for population in self.populations:
            population.members = self.draw(population)
        first, followers = self.leaders.numbers[0], self.followers.numbers
        self.memory.learn([first], followers[: int(min(self.memory.budget, len(followers)))])
        self.title.open(first)
        self.title.vet(first)

    def evaluate_children(self, leaders: list[Individual], followers: list[Individual]) -> None:
        self.score_followers(followers)
        numbers = [child.number for child in leaders]
        self.title.enter(numbers)
        self.title.screen(numbers)
        self._score_leaders(leaders + self.leaders.members)

    def judge(self) -> None:
        self.score_followers(self.followers.members)
        self.title.enter(self.leaders.numbers)
        self.title.settle()
        if self.switches.local_search:
            self._search_locally()
        if self.switches.enumeration and self.stuck:
            self.enumeration.run()
        self.leaders.admit(self.best.leader)
        self.followers.admit(self.best.follower)
        self._score_leaders(self.leaders.members)
        self.score_followers(self.followers.members)

    def conclude(self) -> None:
        self.title.close()

    def stopping_rule(self) -> str | None:
        return "exhausted" if self.enumeration.exhausted else super().stopping_rule()

    def _search_locally(self) -> None:
        title = self.title
        # A climb may end on a low summit, so the champion's is repeated, ever less often.
        if self.quiet.bit_count() <= 1 or self.stuck:
            title.vet(self.best.leader, self._some_follower())
        if self.stuck:
            title.spar(int(self.rng.choice(self.leaders.numbers)), self._some_follower())
        if not self.memory.opposed:
            self._seek_kinder_responses()
        title.settle()
        eager = self.quiet < (1 if self.memory.opposed else _LURING_GENERATIONS)
        if eager or self.stuck or not self.scout.fruitless:
            self.scout.go(self.leaders.numbers)
            title.settle()

    def _seek_kinder_responses(self) -> None:
        """With unopposed interests, a response not yet known may be one that helps the leader."""
        title = self.title
        unvetted = [each for each in self.leaders.numbers if each not in title.vetted]
        for leader in unvetted[:_SECOND_CHANCES]:
            title.vet(leader)
            title.planes.add(leader, self.memory.pair(leader).follower)
        title.planes.add(self.best.leader, self._some_follower())

    def _some_follower(self) -> int:
        return int(self.rng.choice(self.followers.numbers))

    def _score_leaders(self, leaders: list[Individual]) -> None:
        assign(leaders, self.memory.utility([each.number for each in leaders]))

    def _crowned(self, best: Pair) -> None:
        self.best = best
        self.announce()

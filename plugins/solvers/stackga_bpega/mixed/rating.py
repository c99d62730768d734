"""Rating by what a strategy would add to a linear program."""

from collections.abc import Container, Sequence
from contextlib import suppress
from itertools import compress

import numpy as np

from stackga.arrays import Floats, Rows
from stackga.mixing import Query, RestrictedGame
from stackga.ties import TOLERANCE
from stackga_bpega.individual import Individual, assign, numbers
from stackga_bpega.memory import BudgetSpent, PairMemory
from stackga_bpega.mixed.screening import Screen
from stackga_bpega.parts.rating import Rating
from stackga_bpega.population import Population


class QueryRating(Rating):
    """An individual's utility is its score under the latest query to its player."""

    def __init__(self, memory: PairMemory, leaders: Population, followers: Population) -> None:
        super().__init__(memory, leaders, followers)
        self.table = RestrictedGame(memory.game, self._payoffs)
        self.screen = Screen(memory, self.table)
        self.population = leaders
        """That of the player who was last asked."""
        self.rated: list[Individual] = []
        """Those that were rated last: the members after ``pose``, and later the children."""
        self._phenotypes: dict[int, bytes] = {}
        """Each strategy's payoffs against the query's opponents."""

    def tried(self, population: Population) -> Container[int]:
        return population.made

    def start(self) -> None:
        leaders, followers = (
            each.catalogue.rows(each.numbers) for each in (self.leaders, self.followers)
        )
        self.table.add_leaders(leaders[:1])
        self.table.add_followers(followers[:1])
        with suppress(BudgetSpent):
            self.table.add_followers(followers)
            self.table.add_leaders(leaders)

    def held_scores(self, query: Query) -> Floats:
        """The score of each of the asked player's strategies in the table, which costs nothing."""
        table, leads = self.table, query.role == "leader"
        other = self.followers if leads else self.leaders
        places = {number: place for place, number in enumerate(self._held(other))}
        at = [places[number] for number in other.catalogue.enter(query.opponents)]
        both = table.leader_payoffs, table.follower_payoffs
        leader, follower = (each[:, at] if leads else each[at].T for each in both)
        return leader @ query.leader_weights + follower @ query.follower_weights

    def pose(self, query: Query) -> None:
        """Rates by this query from now on. The held strategies that score best become members."""
        leads = query.role == "leader"
        population = self.population = self.leaders if leads else self.followers
        other = self.followers if leads else self.leaders
        self._query, self._opponents = query, other.catalogue.enter(query.opponents)
        population.face(self._opponents)
        scores, held = self.held_scores(query), self._held(population)
        self._to_beat, self._phenotypes = float(scores.max()), {}
        if not leads:
            self.screen.fit(scores, len(self._opponents))
        self.rate_members()
        size, present = population.breeding.size, set(population.numbers)
        best = [held[place] for place in np.argsort(-scores, kind="stable")[: size // 2]]
        newcomers = [population.member(each, "archive") for each in best if each not in present]
        staying = sorted(population.members, key=lambda each: -each.utility)
        population.members = [*staying[: size - len(newcomers)], *newcomers]
        self.rate_members()

    def improving(self, strategies: Sequence[int], scores: Sequence[float], most: int) -> list[int]:
        """The best of those that outscore every held strategy. Of equal ones, one will do."""
        bar = self._to_beat + TOLERANCE * max(1.0, abs(self._to_beat))
        pairs = zip(scores, strategies, strict=True)
        by_score = {score: strategy for score, strategy in pairs if score > bar}
        return [by_score[score] for score in sorted(by_score, reverse=True)[:most]]

    def rate_members(self) -> None:
        self._rate(self.population.members)

    def rate_children(self, leaders: list[Individual], followers: list[Individual]) -> None:
        if followers:
            followers = list(compress(followers, self.screen.passes(numbers(followers))))
        self._rate(leaders or followers)

    def contenders(self, population: Population, children: list[Individual]) -> list[Individual]:
        """Of strategies with the same payoffs only the newest competes.

        Otherwise the population fills with walks that differ only after the game has ended.
        """
        newest = {self._phenotypes[each.number]: each for each in self.rated}
        members = {self._phenotypes[each.number]: each for each in population.members}
        population.members = [each for key, each in members.items() if key not in newest]
        return list(newest.values())

    def conclude(self) -> None:
        """The linear programs settle the answer."""

    def _rate(self, individuals: list[Individual]) -> None:
        self.rated, strategies, query = individuals, numbers(individuals), self._query
        if not individuals:
            return
        if self.population is self.leaders:
            leader, follower = self.memory.table(strategies, self._opponents)
        else:
            leader, follower = (each.T for each in self.memory.table(self._opponents, strategies))
        phenotypes = (line.tobytes() for line in np.hstack([leader, follower]))
        self._phenotypes.update(zip(strategies, phenotypes, strict=True))
        scores = leader @ query.leader_weights + follower @ query.follower_weights
        assign(individuals, scores.tolist())

    def _held(self, population: Population) -> list[int]:
        rows = self.table.leaders if population is self.leaders else self.table.followers
        return population.catalogue.enter(rows)

    def _payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        leaders, followers = self.memory.leaders, self.memory.followers
        return self.memory.table(leaders.enter(leader_rows), followers.enter(follower_rows))

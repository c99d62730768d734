"""Oracles that answer a linear program's query by evolving a population."""

from collections.abc import Callable, Iterable, Iterator

from stackga.abilities import Stop
from stackga.mixing import Candidates, Query
from stackga.ties import TOLERANCE
from stackga_bpega.individual import numbers
from stackga_bpega.mixed.rating import QueryRating

_GENERATIONS_A_REPLY = 4
"""A round tries one reply for each this many of its generations."""


class RoundOver(Exception):
    """The most promising replies have had their generations."""


class EvolvedOracle:
    """Breeds the player that is asked, for a generation at most."""

    def __init__(
        self, rating: QueryRating, breed: Callable[[], None], most_strategies: int
    ) -> None:
        self._rating, self._breed, self._most_strategies = rating, breed, most_strategies

    def answer(self, query: Query, stop: Stop) -> Candidates:
        return self.search(query, range(1))

    def search(self, query: Query, generations: Iterable[int]) -> Candidates:
        """Breeds until a strategy outscores those held, or ``generations`` runs out."""
        self._rating.pose(query)
        if not (found := self._improving()):
            for _ in generations:
                self._breed()
                if found := self._improving():
                    break
        return Candidates(self._rating.population.catalogue.rows(found))

    def _improving(self) -> list[int]:
        rated = self._rating.rated
        scores = [each.utility for each in rated]
        return self._rating.improving(numbers(rated), scores, self._most_strategies)


class LeaderOracle(EvolvedOracle):
    """Shares out a round's generations among the programs.

    Evolution can never prove that a reply is hopeless, so the replies are ranked by how far their
    programs fall short of the best mixture. The one in n-th place gets an n-th of the generations.
    """

    def __init__(
        self, rating: QueryRating, breed: Callable[[], None], most_strategies: int
    ) -> None:
        super().__init__(rating, breed, most_strategies)
        self._shortfalls: dict[int, float] = {}
        self.begin_round(0, 0)

    def begin_round(self, generations: int, reserve: float) -> None:
        """No generation starts once fewer than ``reserve`` evaluations are left."""
        self._generations, self._reserve = generations, reserve
        self._used: dict[int | None, int] = {}  # By reply. None is the minimax program.

    def answer(self, query: Query, stop: Stop) -> Candidates:
        reply, allowed = query.reply, self._generations
        if reply is not None:
            if reply not in self._used and len(self._used) > allowed // _GENERATIONS_A_REPLY:
                raise RoundOver
            shortfall = query.to_beat - self._rating.held_scores(query).max()
            self._shortfalls[reply] = shortfall
            allowed //= sum(each <= shortfall + TOLERANCE for each in self._shortfalls.values())
        self._used.setdefault(reply, 0)
        if not self._may_breed(reply, allowed):
            return Candidates(self._rating.table.leaders[:0])
        return self.search(query, self._granted(reply, allowed))

    def _may_breed(self, reply: int | None, allowed: int) -> bool:
        return self._used[reply] < allowed and self._rating.memory.left >= self._reserve

    def _granted(self, reply: int | None, allowed: int) -> Iterator[int]:
        while self._may_breed(reply, allowed):
            self._used[reply] += 1
            yield self._used[reply]

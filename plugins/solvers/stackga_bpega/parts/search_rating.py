"""The archive's rating as bpega_plus uses it, with what its searches learn and share."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from stackga.arrays import Ints, Rows
from stackga_bpega.memory import Numbers
from stackga_bpega.parts.archive import ArchiveOptions, ArchiveRating
from stackga_bpega.parts.pool import ResponsePool
from stackga_bpega.parts.slopes import Partners
from stackga_bpega.population import Population
from stackga_bpega.responses import ResponseMemory

PAPER_BUDGET = 18_000
_RECENT = 100
"""Older candidates are not raced again when the incumbent falls. A search can find them anew."""
_TURN = 0.025
_RESERVE = 0.08
"""The last share of the evaluations, which goes to testing the answer."""


class SearchRating(ArchiveRating):
    """A leader is verified when neither the pool nor the follower's local search refutes it."""

    def __init__(
        self,
        memory: ResponseMemory,
        leaders: Population,
        followers: Population,
        options: ArchiveOptions,
    ) -> None:
        super().__init__(memory, leaders, followers, options)
        self.pool, self.partners = ResponsePool(memory), Partners()
        self.search: Callable[[int, int, float], int | None] = lambda leader, start, enough: start
        """The follower's local search, if a part supplies one."""
        self.forecast: Callable[[Rows], list[int]] | None = None
        """The likeliest response to each of the leader's rows, if a part has a model."""
        self.modelled = False
        """That model is the game itself, as far as checks can tell."""
        self.additive = False
        """The follower's utility is a sum over its levels, so one climb finds its best response."""
        self.budget = (
            memory.max_evaluations if math.isfinite(memory.max_evaluations) else PAPER_BUDGET
        )
        """The evaluations that the parts take their shares of, also in a run without a limit."""

    @property
    def spare(self) -> float:
        """The evaluations that may still go to anything but testing the answer."""
        return self.memory.left - _RESERVE * self.budget

    @property
    def may_miss_attacks(self) -> bool:
        """Whether the follower may have strong responses that no climb or model leads to."""
        return not (self.additive or self.modelled)

    def turn(self, share: float = _TURN, rounds: float = math.inf) -> Iterator[None]:
        """The rounds of a part's work in one generation, until they cost ``share`` of the budget.

        Short turns leave the operators their generations, however much the searches could spend.
        """
        end = self.memory.evaluations + share * self.budget
        while rounds > 0 and self.memory.evaluations < end:
            rounds -= 1
            yield

    def challenge(self, leaders: Numbers, source: str) -> None:
        """Gives each strategy its full chance to become the incumbent."""
        before = self.best.leader
        self.enter(leaders)
        # In a general-sum game, the fittest so far may not be so against its best response.
        for leader in () if self.memory.opposed else leaders:
            if self._race([leader]):
                self.verify(leader)
                self._elect()
        self.settle(leaders)
        self.leaders.tally.count(source, len(leaders), self.best.leader in set(leaders) - {before})

    def settle(self, leaders: Numbers | Ints = ()) -> None:
        """Of the candidates that are neither members nor recent, it races only ``leaders``."""
        recent = self._field[-_RECENT:]
        super().settle(np.union1d(recent, [*self.leaders.numbers, *leaders]))

    def confirm(self) -> None:
        """Settles on an incumbent that the pool does not refute."""
        self.settle()
        while self.pool.refutes(self.best.leader):
            self.verify(self.best.leader)
            self.settle()

    def verify(self, leader: int) -> None:
        """Searches for the leader's best response, or until the leader is refuted."""
        memory, incumbent = self.memory, self.best.leader
        refutable = memory.opposed and leader != incumbent
        enough = memory.pair(incumbent).follower_utility if refutable else math.inf
        refuted = refutable and self.pool.refutes(leader) and not self._is_ahead(leader)
        summit = None if refuted else self.search(leader, memory.pair(leader).follower, enough)
        if summit is not None or self._is_ahead(leader):
            self.verified.add(leader)
        self._keep_reply_to(leader)

    def accept(self, leaders: Numbers) -> None:
        """Takes these as verified, for they have met every follower."""
        self.verified.update(leaders)

    def _is_ahead(self, leader: int) -> bool:
        return bool(self.memory.ahead_of(self.best.leader, [leader]))

    def _introduce(self, leaders: list[int]) -> None:
        if self.forecast:
            self.memory.learn_each(leaders, self.forecast(self.memory.leaders.rows(leaders)))
        else:
            super()._introduce(leaders)

    def _race(self, leaders: Numbers | Ints) -> list[int]:
        """A response that refutes a leader moves to the front, as in the killer heuristic."""
        entrants = self.memory.ahead_of(self.best.leader, leaders)
        survivors = super()._race(entrants)
        for refuted in sorted(set(entrants) - set(survivors) - self.verified):
            self._keep_reply_to(refuted)
        return survivors

    def _race_order(self) -> list[int]:
        return self.archive

"""Rating by the best response that a leader has ever met, with an archive of strong responses."""

from collections.abc import Container
from contextlib import suppress
from itertools import islice
from typing import Annotated

import numpy as np
from pydantic import Field

from stackga import Options
from stackga.arrays import Ints
from stackga.options import Count, Positive
from stackga_bpega.individual import Individual, assign, numbers
from stackga_bpega.memory import BudgetSpent, Numbers
from stackga_bpega.parts.rating import Rating
from stackga_bpega.population import Population
from stackga_bpega.responses import ResponseMemory


class ArchiveOptions(Options):
    size: Count = 100
    """The most responses that the archive keeps. Those that were last of use stay."""
    first_round: Count = 2
    """The responses that a leader meets at once in a general-sum game, where one says little."""
    growth: Positive = 0.5
    """A later round has this many responses for each that the leader has already faced."""
    least_evaluations: Annotated[int, Field(ge=0)] = 0
    """A generation that spent fewer spends the rest on rating known strategies better."""


class FullArchiveOptions(ArchiveOptions):
    size: Count = 30
    first_round: Count = 4
    growth: Positive = 4.0
    least_evaluations: Annotated[int, Field(ge=0)] = 100


class ArchiveRating(Rating):
    """A candidate becomes the incumbent only when it is verified: no archived response refutes it.

    Any candidate can return when the incumbent falls.
    """

    memory: ResponseMemory

    def __init__(
        self,
        memory: ResponseMemory,
        leaders: Population,
        followers: Population,
        options: ArchiveOptions,
    ) -> None:
        super().__init__(memory, leaders, followers)
        self.options = options
        self.archive: list[int] = []
        """Best responses, the one that was last of use first."""
        self.candidates: set[int] = set()
        self.verified: set[int] = set()
        self.capacity: float = options.size
        self._field: Ints = np.empty(0, dtype=np.int64)
        self._spent = 0

    def tried(self, population: Population) -> Container[int]:
        return self.candidates if population is self.leaders else super().tried(population)

    def start(self) -> None:
        first = self.leaders.numbers[0]
        self.verified.add(first)
        self.memory.learn([first], self.followers.numbers[: int(min(self.memory.left, 1e9))])
        self._record(self.memory.pair(first))
        self.enter([first])
        self.verify(first)

    def rate_members(self) -> None:
        self._rate_followers(self.followers.members)
        self.enter(self.leaders.numbers)
        self.settle()

    def rate_children(self, leaders: list[Individual], followers: list[Individual]) -> None:
        self._rate_followers(followers)
        self.enter(numbers(leaders))
        self._race(numbers(leaders))
        self._rate_leaders(leaders + self.leaders.members)

    def review(self) -> None:
        """The best pair joins the populations, so that both breed from it."""
        if self.options.least_evaluations:
            self._deepen(self._spent + self.options.least_evaluations - self.memory.evaluations)
            self.settle()
        self._spent = self.memory.evaluations
        self.leaders.admit(self.best.leader, "archive")
        self.followers.admit(self.best.follower, "archive")
        self._rate_leaders(self.leaders.members)
        self._rate_followers(self.followers.members)
        super().review()

    def conclude(self) -> None:
        if self.options.least_evaluations and self.best.leader >= 0:
            with suppress(BudgetSpent):
                self._deepen(min(self.memory.left, 10**6))
            # Another verified leader may be ahead only because it has not met the latest responses.
            self._record(self.memory.pair(self.best.leader))
            return
        self._record(self.memory.pair(self.memory.fittest(list(self.verified))))

    def enter(self, leaders: Numbers) -> None:
        """Makes each a candidate, if it is not one yet."""
        if new := [each for each in dict.fromkeys(leaders) if each not in self.candidates]:
            self._introduce(new)
            self.candidates.update(new)
            self._field = np.concatenate([self._field, new])

    def settle(self, leaders: Numbers | Ints = ()) -> None:
        """Verifies ``leaders``, or all candidates, until none is ahead of the incumbent."""
        self._elect()
        while ahead := self._race(leaders if len(leaders) else self._field):
            self.verify(self.memory.fittest(ahead))
            self._elect()

    def verify(self, leader: int) -> None:
        """Takes a leader that has faced the whole archive as fit to be the incumbent."""
        self.verified.add(leader)
        self._keep_reply_to(leader)

    def keep(self, reply: int) -> None:
        """Puts a response first in the archive."""
        self.archive = list(dict.fromkeys([reply, *self.archive]))[: int(self.capacity)]

    def _introduce(self, leaders: list[int]) -> None:
        """New candidates meet the response that is likeliest to refute them."""
        self.memory.learn(leaders, [self.best.follower])

    def _race_order(self) -> list[int]:
        """The archive, with the incumbent's strongest opponents first."""
        utilities = self.memory.against(self.best.leader, self.archive)
        strength = dict(zip(self.archive, utilities, strict=True))
        return sorted(strength, key=strength.__getitem__, reverse=True)

    def _race(self, leaders: Numbers | Ints) -> list[int]:
        """The unverified leaders that are ahead of the incumbent after facing the whole archive.

        They meet it in growing rounds, and each drops out once it is behind.
        """
        memory, incumbent = self.memory, self.best.leader
        running = [
            each for each in memory.ahead_of(incumbent, leaders) if each not in self.verified
        ]
        if not running:
            return running
        order, met = self._race_order(), 0
        while running and met < len(order):
            size = max(
                int(met * self.options.growth), 1 if memory.opposed else self.options.first_round
            )
            spent = memory.evaluations
            memory.learn(running, order[met : (met := met + size)])
            if memory.evaluations > spent:
                running = memory.ahead_of(incumbent, running)
        return running

    def _elect(self) -> None:
        """The fittest verified leader against the whole archive becomes the incumbent."""
        self._keep_reply_to(self.best.leader)
        verified, faced = np.fromiter(self.verified, np.int64), -1
        while (top := self.memory.fittest(verified)) != faced:
            self.memory.learn([faced := top], self.archive)
        self._record(self.memory.pair(top))

    def _deepen(self, count: float) -> None:
        """Evaluates that many unseen pairs of known strategies, the likeliest to matter first."""
        memory = self.memory
        goal = memory.evaluations + min(count, memory.left)
        if goal <= memory.evaluations:
            return
        for leader in (self.best.leader, *self.leaders.numbers, *self._field.tolist()[::-1]):
            if len(met := memory.opponents(leader)) >= len(self.followers.made):
                continue
            unseen = (each for each in reversed(self.followers.made) if each not in met)
            memory.learn([leader], list(islice(unseen, int(goal - memory.evaluations))))
            if memory.evaluations >= goal:
                return

    def _keep_reply_to(self, leader: int) -> None:
        self.keep(self.memory.pair(leader).follower)

    def _rate_leaders(self, leaders: list[Individual]) -> None:
        """Each gets its utility against its best known response, or the best of the chosen."""
        if chosen := self.leaders.opponents:
            assign(leaders, self._replies(numbers(leaders), chosen)[1].tolist())
        else:
            assign(leaders, self.memory.utility(numbers(leaders)).tolist())

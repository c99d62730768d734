"""Rating gives individuals their utility, and is the one owner of the answer."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container

import numpy as np

from stackga import ties
from stackga.arrays import Floats
from stackga_bpega.individual import Individual, assign, numbers
from stackga_bpega.memory import Pair, PairMemory
from stackga_bpega.population import Population


class Rating(ABC):
    def __init__(self, memory: PairMemory, leaders: Population, followers: Population) -> None:
        self.memory, self.leaders, self.followers = memory, leaders, followers
        self.best = self._reviewed = Pair(-1, -1, 0.0, 0.0)
        """The pair that the run would answer with. Its leader is the incumbent."""
        self.quiet = 0
        """Generations since ``best`` last changed."""
        self.on_change: Callable[[int], None] = lambda leader: None

    @property
    def converged(self) -> bool:
        """Nothing is left to rate."""
        return False

    @abstractmethod
    def start(self) -> None:
        """Sees to it that even the smallest budget buys an answer."""

    def face_populations(self) -> None:
        """From now on, an individual's ``payoffs`` are against the other player's members."""
        self.leaders.face(self.followers.numbers)
        self.followers.face(self.leaders.numbers)

    def choose_opponents(self, k: int) -> None:
        """Each ``opponents`` operator says whom its player is rated against in this generation."""
        self.face_populations()
        self.leaders.choose_opponents(self.followers, k)
        self.followers.choose_opponents(self.leaders, k)

    @abstractmethod
    def rate_members(self) -> None: ...

    @abstractmethod
    def rate_children(self, leaders: list[Individual], followers: list[Individual]) -> None: ...

    def contenders(self, population: Population, children: list[Individual]) -> list[Individual]:
        """The rated children that compete with the members for survival."""
        return children

    @abstractmethod
    def conclude(self) -> None:
        """Settles the answer when the budget or the time runs out within a generation."""

    def review(self) -> None:
        """Ends a generation, after the parts have made their proposals."""
        self.quiet = self.quiet + 1 if self.best == self._reviewed else 0
        self._reviewed = self.best

    def stuck(self, patience: int) -> bool:
        """True once in every ``patience`` generations that bring no change."""
        return self.quiet > 0 and self.quiet % patience == 0

    def tried(self, population: Population) -> Container[int]:
        """The player's strategies that have nothing new to tell."""
        mine = population is self.leaders
        return population.made if mine else self.memory.opponents(self.best.leader)

    def _rate_followers(self, followers: list[Individual]) -> None:
        """A follower's utility is that against the incumbent, or its mean against the chosen."""
        if followers and (chosen := self.followers.opponents):
            utilities = self.memory.table(chosen, numbers(followers))[1].mean(axis=0).tolist()
        else:
            utilities = self.memory.against(self.best.leader, numbers(followers))
        assign(followers, utilities)

    def _replies(self, leaders: list[int], rivals: list[int]) -> tuple[list[int], Floats, Floats]:
        """Each leader's best response among ``rivals``, and both utilities."""
        followers, catalogue = list(dict.fromkeys(rivals)), self.memory.followers
        own, other = self.memory.table(leaders, followers)
        efforts = np.array([catalogue.efforts[follower] for follower in followers])
        best = ties.choose_each(catalogue.rows(followers), other, efforts, own)
        lines = np.arange(len(leaders))
        return [followers[i] for i in best], own[lines, best], other[lines, best]

    def _record(self, best: Pair) -> None:
        changed, self.best = best.leader != self.best.leader, best
        if changed:
            self.on_change(best.leader)

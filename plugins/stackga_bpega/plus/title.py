"""The contest for the answer: a champion reigns until a vetted challenger beats it."""

import math
from collections.abc import Callable

import numpy as np

from stackga.arrays import Ints
from stackga_bpega.evolution import Pair
from stackga_bpega.memory import Numbers
from stackga_bpega.plus.archive import Archive
from stackga_bpega.plus.climb import Climber
from stackga_bpega.plus.planes import Planes
from stackga_bpega.plus.standings import Standings


class Title:
    """A leader is vetted when its best response has been searched for in earnest."""

    best: Pair

    def __init__(
        self,
        standings: Standings,
        climber: Climber | None,
        rng: np.random.Generator,
        on_crown: Callable[[Pair], None],
    ) -> None:
        self.standings, self.planes = standings, Planes(standings, rng)
        self.entrants: set[int] = set()
        """Every leader that has been put forward. Any can return when the champion falls."""
        self.vetted: set[int] = set()
        self._field: Ints = np.empty(0, dtype=np.int64)
        self._archive, self._climber, self._on_crown = Archive(standings), climber, on_crown

    def open(self, leader: int) -> None:
        """Crowns the first champion, which must have met a follower."""
        self._proclaim(leader)
        self.enter([leader])
        self.vetted.add(leader)
        self._archive.keep_reply_to(leader)

    def enter(self, leaders: Numbers) -> None:
        """Each newcomer meets the response that the planes expect, or else the champion's."""
        new = [each for each in dict.fromkeys(leaders) if each not in self.entrants]
        if new and len(self.planes):
            replies = self.planes.forecast(self.standings.leaders.rows(new))[0]
            self.standings.learn_each(new, replies)
        else:
            self.standings.learn(new, [self.best.follower])
        self.entrants.update(new)
        self._field = np.concatenate([self._field, np.array(new, dtype=np.int64)])

    def screen(self, leaders: Numbers | Ints) -> list[int]:
        """The unvetted among these entrants that no known response puts behind the champion."""
        ahead = self.standings.ahead_of(self.best.leader, np.array(leaders, dtype=np.int64))
        ahead = np.array([each for each in ahead.tolist() if each not in self.vetted], np.int64)
        # Exact planes have already picked the strongest response that is known.
        if not self.planes.exact:
            ahead = self._archive.race(self.best.leader, ahead)
        return ahead.tolist()

    def challenge(self, leaders: Numbers) -> None:
        """Gives each of a few newcomers its full chance at the title."""
        self.enter(leaders)
        for leader in self.screen(leaders):
            self.vet(leader)
        self._crown()

    def settle(self) -> None:
        """Vets challengers, the fittest first, until no entrant is ahead of the champion."""
        self._crown()
        while ahead := self.screen(self._field):
            self.vet(self.standings.fittest(np.array(ahead)))
            self._crown()

    def vet(self, leader: int, start: int | None = None) -> None:
        """Climbs to the leader's best response, or until the leader is refuted."""
        standings, champion = self.standings, self.best.leader
        finished = True
        if self._climber:
            start = standings.pair(leader).follower if start is None else start
            refutable = standings.opposed and leader != champion
            enough = standings.pair(champion).follower_utility if refutable else math.inf
            finished = self._climber.climb(leader, start, enough) is not None
        if finished or len(standings.ahead_of(champion, np.array([leader]))):
            self.vetted.add(leader)
        self._archive.keep_reply_to(leader)
        if self.planes.exact:
            self.planes.add(leader, standings.pair(leader).follower)

    def spar(self, partner: int, start: int) -> None:
        """Climbs against another leader, whose slopes may lead to a response the champion hides."""
        if self._climber and (summit := self._climber.climb(partner, start)) is not None:
            self.vet(self.best.leader, summit)

    def close(self) -> None:
        """Crowns the fittest of the vetted on what is known, with no further evaluation."""
        self._proclaim(self.standings.fittest(self._vetted()))

    def _crown(self) -> None:
        self._archive.keep_reply_to(self.best.leader)
        self._proclaim(self._archive.champion(self._vetted()))

    def _proclaim(self, leader: int) -> None:
        self.best = self.standings.pair(leader)
        self._on_crown(self.best)

    def _vetted(self) -> Ints:
        return np.fromiter(self.vetted, np.int64)

"""Local search for the leader: it walks on the planes, and only its finds meet the game."""

from functools import partial

import numpy as np

from stackga.arrays import Floats, Ints, Row
from stackga_bpega.memory import Numbers
from stackga_bpega.plus import tabu
from stackga_bpega.plus.slopes import ROUNDING
from stackga_bpega.plus.title import Title

_WALKS = 20
_FRUITLESS_WALKS = 3
_HEEDED = 4


class Scout:
    def __init__(self, title: Title, rng: np.random.Generator) -> None:
        self._title, self._rng = title, rng
        self._planes, self._standings = title.planes, title.standings
        self.fruitless = False
        """The last outing ended for want of anything to propose."""

    def go(self, starts: Numbers) -> None:
        """Walks from the champion, and failing that from some of ``starts``."""
        title, failures = self._title, 0
        for _ in range(_WALKS):
            self._planes.add(title.best.leader, title.best.follower)
            start = int(self._rng.choice(starts)) if failures else title.best.leader
            found = self._find(start, self._guide(first_try=not failures))
            failures = failures + 1 if found is None else 0
            self.fruitless = failures == _FRUITLESS_WALKS
            if self.fruitless:
                return
            if found is not None:
                title.challenge([found])
                self._planes.add(found, self._standings.pair(found).follower)

    def _find(self, start: int, guide: tabu.Guide) -> int | None:
        """The first summit of the walk that is untried and rated above the champion."""
        leaders, utility = self._standings.leaders, self._title.best.leader_utility
        found, bar = None, utility + ROUNDING * (1 + abs(utility))
        for row in tabu.walk(leaders.player, leaders.rows([start])[0], guide, self._rng):
            (rating,) = self._planes.forecast(row[None])[1]
            if rating > bar and leaders.find(row[None])[0] not in self._title.entrants:
                found, bar = row, rating
            elif found is not None:
                break
        return None if found is None else leaders.enter(found[None])[0]

    def _guide(self, first_try: bool) -> tabu.Guide:
        if self._standings.opposed:
            return partial(
                self._wary, _HEEDED if first_try else int(self._rng.integers(_HEEDED)) + 1
            )
        if first_try:
            return self._trusting
        penalty = self._planes.exchange_rate() * 30 ** self._rng.random()
        return partial(self._luring, int(self._rng.integers(len(self._planes))), penalty)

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

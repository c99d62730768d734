"""A model of the game that costs no evaluations: each known response as a plane over the leader."""

from functools import partial
from typing import NamedTuple

import numpy as np

from stackga.arrays import Floats, Ints, Rows
from stackga.ties import TOLERANCE
from stackga_bpega.parts.interpolation import SlopeCache
from stackga_bpega.responses import ResponseMemory

_FAVOUR = 1e-7
"""Tips the follower's ties toward the leader."""


class Outlook(NamedTuple):
    """The leader's utility and the follower's loss, with a column for each response."""

    own: Floats
    loss: Floats

    def picks(self) -> Ints:
        """The column that the follower picks on each line."""
        return (self.loss - _FAVOUR * self.own).argmin(axis=1)

    def ratings(self) -> Floats:
        return self.own[np.arange(len(self.own)), self.picks()]


class Surrogate:
    def __init__(self, memory: ResponseMemory, rng: np.random.Generator, consulted: int) -> None:
        self._memory, self._consulted = memory, consulted
        players = memory.leaders.player, memory.followers.player
        self._caches = SlopeCache(*players, rng), SlopeCache(*players, rng)
        self._replies: list[int] = []
        # By side of an Outlook; by variable, with the height last; by response.
        self._planes: Floats = np.empty((2, len(players[0].labels) + 1, 0))

    def __len__(self) -> int:
        return len(self._replies)

    @property
    def exact(self) -> bool:
        """As far as checks can tell, the planes are the payoffs themselves."""
        own, loss = self._caches
        return own.linear and (loss.linear or self._memory.opposed)

    def add(self, leader: int, reply: int) -> None:
        """Surveys the response around that leader, unless it has a plane."""
        if reply not in self._replies:
            own = self._plane(leader, reply, 0)
            loss = own if self._memory.opposed else self._plane(leader, reply, 1)
            self._replies.append(reply)
            self._planes = np.concatenate([self._planes, np.array([own, loss])[..., None]], axis=2)

    def forecast(self, rows: Rows) -> tuple[list[int], Floats]:
        """The likeliest response to each row, and what it leaves the leader."""
        outlook = Outlook(*(rows @ self._planes[:, :-1] + self._planes[:, -1:]))
        return [self._replies[place] for place in outlook.picks()], outlook.ratings()

    def after_moves(self, row: Ints, givers: Ints, takers: Ints, also: int | None) -> Outlook:
        """A line for each move of a level from giver to taker, where -1 is neither.

        The columns are the strongest responses to ``row``, then the plane ``also`` if one is given.
        """
        now = np.append(row, 1.0) @ self._planes
        columns = np.argsort(now[1], kind="stable")[: self._consulted]
        if also is not None:
            columns = np.append(columns, also)
        slopes = self._planes[..., columns]
        slopes[:, -1] = 0
        return Outlook(*(now[:, None, columns] - slopes[:, givers] + slopes[:, takers]))

    def exchange_rate(self) -> float:
        """How much of the leader's utility a unit of the follower's is typically worth."""
        own, loss = abs(self._planes[:, :-1]).mean(axis=(1, 2))
        return float(own / max(loss, TOLERANCE))

    def _plane(self, leader: int, reply: int, side: int) -> Floats:
        centre = self._memory.leaders.rows([leader])[0]
        reply_row = self._memory.followers.rows([reply])[0]
        utility = partial(self._utility, reply, side)
        return self._caches[side].slopes(centre, reply_row, utility).plane()

    def _utility(self, reply: int, side: int, rows: Rows) -> Floats:
        own, other = self._memory.table(self._memory.leaders.enter(rows), [reply])
        return -other[:, 0] if side else own[:, 0]

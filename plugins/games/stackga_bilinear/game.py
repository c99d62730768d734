"""The game, with its best response and master problem in closed form."""

import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from stackga import BudgetPlayer, Game, Options, ties
from stackga.abilities import Proposal, Response, Stop
from stackga.arrays import Floats, Ints, Row, Rows
from stackga.options import Probability


class BilinearOptions(Options):
    """The keys of `bilinear`."""

    bits: Annotated[int, Field(ge=1, le=10_000)] = 50
    """The length n of each player's string."""
    alpha: Probability = 0.4
    """The share α of ones in the follower's string at which the leader is indifferent."""
    beta: Probability = 0.1
    """The share β of ones in the leader's string at which the follower is indifferent."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] | None = None
    """Draws a hidden string for each player, and the bits that differ from it count as ones."""


class Bilinear(Game):
    """Lehre's Bilinear: the leader gets |y|(|x| − βn) − αn|x|, for two strings of n bits.

    |x| counts the ones. With a seed, it counts the bits that differ from a hidden string, so that
    an operator gains nothing from a leaning toward 0 or 1.
    """

    Options = BilinearOptions
    options: BilinearOptions
    zero_sum = True

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        bits, seed = self.options.bits, self.options.seed
        self.leader = self.follower = BudgetPlayer(range(1, bits + 1))
        hidden = np.zeros((2, bits), dtype=np.int64)
        if seed is not None:  # Unlike a Generator's, RandomState's numbers never change.
            hidden += np.random.RandomState(seed).random_sample((2, bits)) < 0.5
        self.leader_origin, self.follower_origin = hidden

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        x = (leader_rows != self.leader_origin).sum(axis=1)
        utility = self._utility(x[:, None], (follower_rows != self.follower_origin).sum(axis=1))
        return utility, -utility

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        row = self._best_row(int((leader_row != self.leader_origin).sum()))
        utility = float(self.payoffs(leader_row[None], row[None])[0][0, 0])
        return Response(row, utility, -utility, evaluations=1)

    def master(self) -> "CountMaster":
        counts = range(self.options.bits + 1)
        replies = [(self._best_row(x) != self.follower_origin).sum() for x in counts]
        return CountMaster(self.leader_origin, self._utility(np.array(counts), np.array(replies)))

    def _utility(self, x: Ints, y: Ints) -> Floats:
        n, alpha, beta = self.options.bits, self.options.alpha, self.options.beta
        return y * (x - beta * n) - alpha * n * x

    def _best_row(self, x: int) -> Row:
        """Every bit is worth the same to the follower, so on a budget it sets the last few."""
        worth = self.options.beta * self.options.bits - x
        row = np.zeros_like(self.follower_origin)
        if abs(worth) > ties.TOLERANCE:
            wanted = np.flatnonzero(self.follower_origin == (worth < 0))
            cost = self.follower.cost(np.ones_like(row)[None])[0] / len(row)
            row[wanted[::-1][: int(min(ties.BUDGET / cost, len(row))) if cost else None]] = 1
        return row


class CountMaster:
    """What a strategy secures depends only on its count, so each count's cheapest row will do."""

    def __init__(self, origin: Row, secured: Floats) -> None:
        self._origin, self._secured = origin, secured
        ones, zeros = np.flatnonzero(origin), np.flatnonzero(origin == 0)
        self._flips = np.concatenate([ones, zeros[::-1]])
        self._efforts = abs(np.arange(len(secured)) - len(ones))

    def add(self, leader_row: Row, follower_row: Row) -> None:
        """Its ratings are exact from the start."""

    def best(self, stop: Stop) -> Proposal:
        return self._cheapest_of(np.flatnonzero(ties.near_best(self._secured)))

    def cheapest(self, utility: float, rival: Row, stop: Stop) -> Proposal:
        counts = np.flatnonzero((self._secured >= utility) & (self._efforts < rival.sum()))
        return self._cheapest_of(counts) if len(counts) else Proposal(None, -math.inf)

    def _cheapest_of(self, counts: Ints) -> Proposal:
        row = self._origin.copy()
        row[self._flips[: counts[self._efforts[counts].argmin()]]] ^= 1
        return Proposal(row, float(self._secured[counts].max()))

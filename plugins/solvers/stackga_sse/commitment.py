"""What the methods for coverage return, and the precision that they work to."""

from dataclasses import dataclass

import numpy as np

from stackga import ties
from stackga.arrays import Floats, Row
from stackga.mixing import ROUNDING, best_replies, favourable_reply
from stackga.targets import Stakes, Targets

_CLOSED = 1e-12
_NOISE = 1e-15


@dataclass(frozen=True)
class Commitment:
    """A mixed strategy, and the follower's best response as worked out from the payoffs."""

    chances: Floats
    reply: Row
    leader_utility: float
    follower_utility: float
    size: float
    """Of the terms of the leader's utility. A huge payoff that is never paid is no part of it."""

    @property
    def rounding(self) -> float:
        return _CLOSED * self.size

    @property
    def tolerance(self) -> float:
        """That of the tie rule, widened where rounding alone would exceed it."""
        return max(ties.TOLERANCE, self.rounding)

    def attains(self, ceiling: float) -> bool:
        return ceiling <= self.leader_utility + self.tolerance


@dataclass(frozen=True)
class Solution:
    commitment: Commitment
    ceiling: float
    method: str
    programs: int = 0
    cheapest: bool = True
    """No strategy that is as good costs less."""


def cleaned(chances: Floats) -> Floats:
    """Without the specks that rounding leaves beside 0 and 1."""
    return np.where(chances < _NOISE, 0.0, np.where(chances > 1 - _NOISE, 1.0, chances))


def commit_to_coverage(game: Targets, coverage: Floats) -> Commitment:
    coverage = cleaned(coverage)
    if coverage.sum() > game.resources * (1 + ROUNDING):
        coverage *= game.resources / coverage.sum()
    defender, attacker = game.defender.at(coverage), game.attacker.at(coverage)
    reply = favourable_reply(defender, best_replies(attacker, _sizes(game.attacker, coverage)))
    attacks, sizes = (np.arange(len(reply)), reply), _sizes(game.defender, coverage)
    means = (float(game.priors @ each[attacks]) for each in (defender, attacker, sizes))
    return Commitment(coverage, reply, *means)


def _sizes(stakes: Stakes, coverage: Floats) -> Floats:
    """A chance near 1 is known no better than one of a half, so its complement counts in full."""
    return (coverage < 1) * abs(stakes.uncovered) + coverage * abs(stakes.covered)

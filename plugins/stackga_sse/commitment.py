"""What the methods return, and the precision that they work to."""

from dataclasses import dataclass

import numpy as np

from stackga import ties
from stackga.arrays import Floats, Row
from stackga.targets import Targets

_ROUNDING = 1e-13
_NOISE = 1e-15


@dataclass(frozen=True)
class Commitment:
    """A mixed strategy, and the follower's best response as worked out from the payoffs."""

    chances: Floats
    reply: Row
    leader_utility: float
    follower_utility: float


@dataclass(frozen=True)
class Solution:
    commitment: Commitment
    ceiling: float
    proven: bool
    method: str
    programs: int = 0


def tolerance(*payoffs: Floats) -> float:
    """The tie tolerance, widened where payoffs are so large that rounding alone exceeds it."""
    return max(ties.TOLERANCE, *(_ROUNDING * float(abs(each).max()) for each in payoffs))


def cleaned(chances: Floats) -> Floats:
    """Without the specks that rounding leaves beside 0 and 1."""
    return np.where(chances < _NOISE, 0.0, np.where(chances > 1 - _NOISE, 1.0, chances))


def favourable_reply(leader: Floats, follower: Floats, slack: float) -> Row:
    """Along the last axis: of the follower's best choices, the first best for the leader."""
    tied = follower >= follower.max(axis=-1, keepdims=True) - slack
    return ties.near_best(np.where(tied, leader, -np.inf)).argmax(axis=-1)


def commit_to_coverage(game: Targets, coverage: Floats) -> Commitment:
    coverage = cleaned(coverage)
    if coverage.sum() > game.resources * (1 + _ROUNDING):
        coverage *= game.resources / coverage.sum()
    defender, attacker = game.defender.at(coverage), game.attacker.at(coverage)
    slack = tolerance(game.attacker.covered, game.attacker.uncovered)
    reply = favourable_reply(defender, attacker, slack)
    attacks = np.arange(len(reply)), reply
    utilities = (float(game.priors @ payoffs[attacks]) for payoffs in (defender, attacker))
    return Commitment(coverage, reply, *utilities)

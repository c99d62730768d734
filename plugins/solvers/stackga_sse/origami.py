"""One attacker type that coverage never attracts: ORIGAMI (Kiekintveld and others).

Coverage is poured on the targets that pay the attacker most, so that their payoffs sink together,
until the resources run out or a target is fully covered. This version also takes targets whose
cover leaves a payoff unchanged or harms the defender.
"""

import numpy as np

from stackga import ties
from stackga.arrays import Floats
from stackga.targets import Stakes, Targets
from stackga_sse.commitment import ROUNDING, Solution, commit_to_coverage


def applies(game: Targets) -> bool:
    return len(game.priors) == 1 and bool((game.attacker.gain <= 0).all())


class Pouring:
    """How far one type's best payoff can be pushed down, and the coverage that this takes."""

    def __init__(self, attacker: Stakes, resources: float) -> None:
        self._worth = attacker.uncovered
        drop = -attacker.gain
        self._rate = np.divide(1, drop, out=np.zeros(len(drop)), where=drop > 0)
        floor = np.minimum(attacker.covered, attacker.uncovered).max()
        order = np.argsort(-self._worth)[: np.count_nonzero(self._worth > floor)]
        self._levels = np.append(self._worth[order], floor)
        self._spent = np.append(0, (self._rate[order].cumsum() * -np.diff(self._levels)).cumsum())
        self.lowest = float(np.interp(resources, self._spent, self._levels))
        """The least that the attacker can be held to."""

    def coverage(self, level: float) -> Floats:
        """The least coverage under which no target pays more than ``level``."""
        return np.clip((self._worth - level) * self._rate, 0, 1)

    def spent(self, levels: Floats) -> Floats:
        """The sum of ``coverage`` for each level."""
        return np.interp(levels, self._levels[::-1], self._spent[::-1])


def solve_origami(game: Targets) -> Solution:
    """Works out the best way to draw the attack to each target, and takes the best of those."""
    defender, attacker = game.defender.of_type(0), game.attacker.of_type(0)
    pouring = Pouring(attacker, game.resources)
    helps, deters = defender.gain > 0, attacker.gain < 0
    # What the attacker gets at each target when it is the one attacked, and its coverage then.
    levels = np.maximum(np.where(helps & deters, -np.inf, attacker.uncovered), pouring.lowest)
    spent = pouring.spent(levels)
    spare = np.clip(game.resources - spent, 0, 1) * (helps & ~deters)
    utility = defender.at(pouring.coverage(pouring.lowest) * (helps & deters) + spare)
    slack = ties.TOLERANCE / 2 + ROUNDING * abs(attacker.uncovered)
    utility[attacker.uncovered + slack < pouring.lowest] = -np.inf
    close = max(ties.TOLERANCE / 2, ROUNDING * abs(utility.max()))
    target = np.where(utility >= utility.max() - close, spent + spare, np.inf).argmin()
    coverage = pouring.coverage(levels[target])
    coverage[target] += spare[target]
    return Solution(commit_to_coverage(game, coverage), utility.max(), "origami")

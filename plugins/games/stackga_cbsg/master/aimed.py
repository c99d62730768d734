"""For each row, the attack that spends the whole budget on raising it. No search is needed."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from stackga import BudgetPlayer
from stackga.arrays import Floats
from stackga_cbsg.response.relaxation import most_effort, ranking
from stackga_cbsg.stress import COLLAPSE, StressModel


@dataclass(frozen=True)
class AimedAttacks:
    """An attack adds ``sure`` to its row, and ``extra`` as well with probability ``chance``."""

    sure: Floats
    extra: Floats
    chance: Floats
    floor: float

    def strongest(self, bases: Floats) -> Floats:
        """What the attacker is sure to get against each defence, given that defence's rows."""
        failed, succeeded = (
            (bases + added).clip(self.floor, COLLAPSE)
            for added in (self.sure, self.sure + self.extra)
        )
        return (failed + self.chance * (succeeded - failed)).max(axis=-1)

    def highest_rows(self, utility: float) -> Floats:
        """The most that each row can be under a defence that keeps the attacker to ``utility``."""
        unclipped = utility - self.chance * self.extra
        clipped = (utility - self.chance * COLLAPSE) / (1 - self.chance)
        return np.maximum(unclipped, clipped) - self.sure


@lru_cache(maxsize=64)
def aimed_attacks(model: StressModel, attacker: BudgetPlayer) -> AimedAttacks:
    by, effort = ranking(model, attacker), most_effort(attacker)
    most = int(np.searchsorted(np.sort(attacker.weights).cumsum(), effort, side="right")) + 1
    order, gains = by.order[:, :most], by.ranked[:, :most]
    if model.two_sided:
        order = np.vstack([order, by.order[:, ::-1][:, :most]])
        gains = np.vstack([gains, -by.ranked[:, ::-1][:, :most]])
    gains, prices = gains.clip(min=0), attacker.weights[order]
    left = effort - (prices.cumsum(axis=1) - prices)
    sure_level = attacker.levels[0] - 1
    chances = np.floor(left / np.maximum(prices, 1e-200) * sure_level).clip(0, sure_level)
    chances /= sure_level
    partly = (chances > 0) & (chances < 1)
    return AimedAttacks(
        sure=gains.sum(axis=1, where=chances == 1),
        extra=gains.sum(axis=1, where=partly),
        chance=chances.sum(axis=1, where=partly),
        floor=model.nominal_index,
    )

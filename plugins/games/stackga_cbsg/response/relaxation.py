"""Bounds the attacks on one defence that extend a partly decided one."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from stackga import BudgetPlayer
from stackga.arrays import Floats, Ints
from stackga.ties import BUDGET, TOLERANCE
from stackga_cbsg.response.bound import MOST_SUMMED, OPEN, expected_worst, most_blamed, row_gains
from stackga_cbsg.response.counts import success_counts
from stackga_cbsg.response.moments import best_mix, hinge_bound
from stackga_cbsg.stress import StressModel

_UNITS_PER_TYPICAL_BUS = 8
_MOST_UNITS = 256
_LARGEST_SIZE = 4096
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Ranking:
    """The buses as each row would pick them. A sure attack on one takes ``sizes`` units."""

    order: NDArray[np.int32]
    ranked: Floats
    sizes: Ints
    unit: float
    """The effort of one unit. Sizes are rounded down, which can only raise the bound."""
    even: bool


def most_effort(player: BudgetPlayer) -> float:
    """The effort that the budget buys, or that buys everything."""
    everything = float(player.weights.sum()) * (1 + _ROUNDING) + TOLERANCE
    return min(BUDGET / player.unit_cost, everything) if player.unit_cost else everything


def ranking(model: StressModel, attacker: BudgetPlayer) -> Ranking:
    return _ranking(model, attacker.weights.tobytes())


@lru_cache(maxsize=1)
def _ranking(model: StressModel, packed_weights: bytes) -> Ranking:
    weights = np.frombuffer(packed_weights)
    even = bool(weights[0] > 0 and (weights == weights[0]).all())
    if even:
        unit = float(weights[0])
    else:
        unit = (
            float(np.median(weights[weights > 0])) / _UNITS_PER_TYPICAL_BUS if weights.any() else 1
        )
    sizes = np.floor(weights / unit + _ROUNDING).clip(max=_LARGEST_SIZE).astype(np.int64)
    return Ranking(*model.ranking(None if even else sizes.astype(float)), sizes, unit, even)


@dataclass(frozen=True)
class Estimate:
    bound: float
    decided: float | None
    """The value of attacking the decided buses alone, when it came free."""
    branch: int
    """The open bus to decide next, or -1 when none adds to the bound."""
    work: int


class Relaxation:
    def __init__(self, model: StressModel, shares: Floats, attacker: BudgetPlayer) -> None:
        self._model, self._attacker = model, attacker
        self._sure_level = int(attacker.levels[0]) - 1
        self.ranking = ranking(model, attacker)
        bases = model.rows(model.compensated(shares))
        # Rows that stay under the floor whatever the attack need no further thought.
        self.rows = np.flatnonzero(bases + model.reach >= model.nominal_index)
        self.bases = bases[self.rows]

    def keep_rows_within(self, effort: float) -> None:
        """Drops the rows that no attack of this effort lifts to the floor."""
        if self.ranking.even:
            units = min(self._steps(effort), len(self.ranking.sizes))
            gains = self.gains(np.full(len(self.ranking.sizes), OPEN), units)
            live = self.bases + gains[:, -1] >= self._model.nominal_index
            self.rows, self.bases = self.rows[live], self.bases[live]

    def gains(self, levels: Ints, units: int) -> Floats:
        gains, by = np.empty((len(self.rows), units + 1)), self.ranking
        row_gains(self.rows, by.order, by.ranked, by.sizes, levels, gains)
        return gains

    def estimate(self, levels: Ints, effort: float, uncertain: int) -> Estimate:
        """``effort`` is what remains, and ``uncertain`` counts the decided buses that may fail."""
        by, summed = self.ranking, levels
        if uncertain > MOST_SUMMED:
            summed, effort = self._reopen_lightest(levels, effort)
        counts = None
        if by.even:
            counts = success_counts(self._steps(effort), self._sure_level, len(levels))
        if counts is not None:
            gains = self.gains(summed, counts.shape[1] - 1)
        else:
            mean_units = self._steps(effort) / self._sure_level if by.even else effort / by.unit
            gains = self._gains_without_limit(summed, mean_units)
        means, blame = np.empty(gains.shape[1]), np.empty(gains.shape)
        model = self._model
        decided, work = expected_worst(
            self.rows,
            self.bases,
            model.attack,
            summed,
            self._sure_level,
            model.nominal_index,
            gains,
            means,
            blame,
        )
        best = best_mix(means, mean_units) if counts is None else counts[(counts @ means).argmax()]
        bound, largest = float(best @ means), int(by.sizes.max())
        if counts is None and largest and mean_units < _MOST_UNITS:
            bound = min(bound, hinge_bound(means, mean_units, largest, self._sure_level))
        branch = most_blamed(self.rows, by.order, by.ranked, by.sizes, levels, blame, best)
        return Estimate(bound, decided if summed is levels else None, branch, work)

    def _steps(self, effort: float) -> int:
        """How many levels the effort buys, when all cost the same."""
        steps = effort / self._attacker.step_efforts[0] + _ROUNDING
        return int(min(steps, self._sure_level * len(self.ranking.sizes)))

    def _gains_without_limit(self, levels: Ints, mean_units: float) -> Floats:
        """As ``gains``, with the last column standing for any number of units from there on."""
        # Even at the lowest level on every bus, no more units than this can be attacked.
        most = mean_units * self._sure_level + _ROUNDING
        everything = int(min(self.ranking.sizes[levels == OPEN].sum(), most))
        units = int(min(everything, _MOST_UNITS, 4 * mean_units + self.ranking.sizes.max()))
        gains = self.gains(levels, units)
        if units < everything:
            taken = self._model.attack[levels != OPEN]
            rises = np.concatenate([taken.clip(min=0), (-taken).clip(min=0)], axis=1).sum(axis=0)
            gains[:, -1] = self._model.reach[self.rows] - rises[self.rows]
        return gains

    def _reopen_lightest(self, levels: Ints, effort: float) -> tuple[Ints, float]:
        """Undoes decisions, with a refund, until the outcomes are few enough to sum."""
        by_weight = self._model.heaviest_first
        uncertain = (levels[by_weight] > 0) & (levels[by_weight] < self._sure_level)
        lightest = by_weight[uncertain][MOST_SUMMED:]
        reopened = levels.copy()
        reopened[lightest] = OPEN
        return reopened, effort + float(levels[lightest] @ self._attacker.step_efforts[lightest])

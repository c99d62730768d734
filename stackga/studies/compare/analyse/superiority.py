"""The chance that a run of one variant beats a run of another on the same game.

This is Vargha and Delaney's A, averaged over the games. It goes by ranks within each game, so no
game's scale counts. Its variance is from each seed's placements, which allows for paired seeds.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import stats

from stackga.core.basics.arrays import Floats

Unit = Literal["seed", "game", "run"]

EVEN = 0.5
_POWER = 0.8
_NO_SPREAD = 1e-12


@dataclass(frozen=True)
class Superiority:
    chance: float
    """A tie counts as half."""
    by_game: Floats
    error: float
    freedom: float
    units: int

    def interval(self, confidence: float) -> tuple[float, float] | tuple[None, None]:
        if not self.freedom:
            return None, None
        half = float(stats.t.ppf((1 + confidence) / 2, self.freedom)) * self.error
        low, high = max(self.chance - half, 0.0), min(self.chance + half, 1.0)
        # With so few units that the test can show nothing, the interval must not either.
        shown = self.p_different() <= 1 - confidence
        return (low, high) if shown else (min(low, EVEN), max(high, EVEN))

    def p_different(self) -> float:
        """Two-sided, and never below what a win on every unit would give by the sign test."""
        return max(2 * self._tail(abs(self.chance - EVEN)), 2.0 ** (1 - self.units))

    def p_equivalent(self, margin: float) -> float:
        """The larger p of two one-sided tests, that the chance is not ``margin`` off even."""
        return self._tail(margin - abs(self.chance - EVEN))

    def side(self, level: float) -> int:
        """1 if the chance is shown to be above even, -1 if below, and otherwise 0."""
        return int(np.sign(self.chance - EVEN)) if self.p_different() <= level else 0

    def growth_needed(self, margin: float, level: float) -> float:
        """How many times these units would likely give a verdict, if the chance is as measured."""
        gap, sure = abs(self.chance - EVEN), stats.norm.ppf(_POWER)
        # Near even, either of the two one-sided tests may fail.
        both_sure = stats.norm.ppf((1 + _POWER) / 2) if gap < self.error else sure
        allowed_error = max(
            gap / (stats.norm.isf(level / 2) + sure),
            (margin - gap) / (stats.norm.isf(level) + both_sure),
        )
        return max(float(self.error / allowed_error) ** 2, (1 - math.log2(level)) / self.units)

    def _tail(self, distance: float) -> float:
        if not self.freedom:
            return 1.0
        return float(stats.t.sf(distance / self.error, self.freedom))


def superiority(own: Floats, other: Floats, unit: Unit) -> Superiority:
    """Each table has a row for each game and a column for each seed. The lower value wins."""
    beats, is_beaten = 1 - _placements(own, other), _placements(other, own)
    by_game, shares = beats.mean(axis=1), beats + is_beaten
    # A row for each stratum, and a column for each of its independent units.
    strata = {"run": shares, "seed": shares.mean(axis=0)[None], "game": by_game[None]}[unit]
    if strata.shape[1] == 1 and unit == "run":
        strata = by_game[None]
    chance, size = float(by_game.mean()), strata.shape[1]
    if size < 2:
        return Superiority(chance, by_game, EVEN, 0, strata.size)
    variances = strata.var(axis=1, ddof=1) / size / len(strata) ** 2
    if variances.sum() < _NO_SPREAD:
        # Units that all agree do not show that the next would: allow for one that does not.
        error = 1 / (own.size if unit == "game" else strata.size)
        return Superiority(chance, by_game, error, strata.size - 1, strata.size)
    freedom = float((size - 1) * variances.sum() ** 2 / (variances**2).sum())  # Satterthwaite's.
    error = max(math.sqrt(variances.sum()), 1 / own.size)
    return Superiority(chance, by_game, error, freedom, strata.size)


def _placements(values: Floats, among: Floats) -> Floats:
    """For each value, the share of its row of ``among`` that is lower, equals counting as half."""
    together = stats.rankdata(np.hstack([values, among]), axis=1)[:, : values.shape[1]]
    return (together - stats.rankdata(values, axis=1)) / among.shape[1]

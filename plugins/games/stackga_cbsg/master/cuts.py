"""Linear lower bounds on the attacker's utility, as functions of the defence's switches.

The index is a maximum of linear rows, so keeping each outcome to the row that leads it under one
defence gives a bound that is exact there. Clipping at 1 bends that bound the wrong way. Chords
straighten it: they need hold only for defences that keep the attacker to ``cutoff`` or less, and
the sure attacks keep such a defence's rows low.
"""

from dataclasses import dataclass

import numpy as np

from stackga.arrays import Floats, Ints
from stackga_cbsg.master.aimed import AimedAttacks
from stackga_cbsg.master.switches import Switches
from stackga_cbsg.payoff.outcomes import outcomes
from stackga_cbsg.stress import COLLAPSE, StressModel

_MOST_LISTED = 12
"""Uncertain buses whose outcomes a cut tells apart."""
_NOISE = 1e-12

Cuts = tuple[Floats, Floats]
"""Constants and slopes: each cut says that the utility is at least constant + slopes @ switches."""


def aimed_cuts(aimed: AimedAttacks, switches: Switches, least: float, cutoff: float) -> Cuts:
    """The cuts of the attacks aimed at single rows, but for those that stay under ``least``."""
    extra = np.minimum(aimed.extra, COLLAPSE - cutoff)
    mean = aimed.sure + aimed.chance * extra
    rows = np.flatnonzero(switches.highest + mean > least)
    # When the uncertain bus fails, the floor may hold the index up.
    rest = (1 - aimed.chance) * aimed.floor + aimed.chance * (aimed.sure + extra)
    gambles = np.flatnonzero(
        (aimed.chance * switches.highest + rest > least)
        & (aimed.floor + aimed.chance * extra > least)
    )
    chance = aimed.chance[gambles]
    return (
        np.concatenate(
            [
                (switches.undefended + mean)[rows],
                chance * switches.undefended[gambles] + rest[gambles],
            ]
        ),
        np.vstack([switches.effects(rows), chance[:, None] * switches.effects(gambles)]),
    )


@dataclass(frozen=True)
class Linearisation:
    """An attack's outcomes under one defence, each with the row that leads it."""

    switches: Floats
    utility: float
    rows: Ints
    bases: Floats
    """The row's value under that defence, before the attack."""
    added: Floats
    odds: Floats
    resting: float
    """What the outcomes that stay at the floor add to the utility."""

    def cuts(self, aimed: AimedAttacks, switches: Switches, cutoff: float) -> Cuts:
        """One cut, and a second that is steep but exact here if the first is not."""
        stress = self.bases + self.added
        room = np.minimum(switches.highest, cutoff - aimed.sure)[self.rows] - self.bases
        headroom = COLLAPSE - stress
        rising = np.where(room > headroom, headroom.clip(min=0) / np.maximum(room, _NOISE), 1.0)
        rising[headroom <= 0] = 0.0
        rows, groups = np.unique(self.rows, return_inverse=True)
        up, down = (np.bincount(groups, self.odds * slope, len(rows)) for slope in (rising, 1.0))
        # A switch can only move away from where it is now, so its effect has a known sign.
        effects, away = switches.effects(rows), 1 - 2 * self.switches
        slopes = (np.where(effects * away > 0, up[:, None], down[:, None]) * effects).sum(axis=0)
        value = self.resting + float(self.odds @ np.minimum(stress, COLLAPSE))
        values, lines = [value], [slopes]
        if value < self.utility - _NOISE:
            values.append(self.utility)
            lines.append(-switches.steepest() * away)
        return np.array(values) - np.array(lines) @ self.switches, np.array(lines)


def linearise(
    model: StressModel, switches: Floats, bases: Floats, chances: Floats, utility: float
) -> Linearisation:
    """``bases`` are the defence's rows, and ``utility`` is the pair's exact payoff."""
    heaviest = model.heaviest_first
    light = heaviest[(chances[heaviest] > 0) & (chances[heaviest] < 1)][_MOST_LISTED:]
    weights = model.rows(model.attack[light])
    low, high = weights.clip(max=0).sum(axis=0), weights.clip(min=0).sum(axis=0)
    mean, listed = chances[light] @ weights, chances.copy()
    listed[light] = 0.0
    parts = []
    for odds, added in outcomes(model, listed):
        added = model.rows(added)
        leading = (added + (bases + mean)).argmax(axis=1)
        parts.append((leading, added[np.arange(len(added)), leading], odds))
    rows, added, odds = (np.concatenate(part) for part in zip(*parts, strict=True))
    active = bases[rows] + added + mean[rows] > model.nominal_index
    resting = model.nominal_index * odds[~active].sum()
    rows, added, odds = rows[active], added[active], odds[active]
    if len(light):
        # Under a ceiling, no spread with the same mean does worse than all or nothing.
        share = ((mean - low) / np.maximum(high - low, _NOISE))[rows]
        added = np.concatenate([added + low[rows], added + high[rows]])
        rows, odds = np.tile(rows, 2), np.concatenate([odds * (1 - share), odds * share])
    return Linearisation(switches, utility, rows, bases[rows], added, odds, resting)

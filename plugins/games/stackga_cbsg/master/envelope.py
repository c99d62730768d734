"""A convex function of the defence that stays under the attacker's utility, and its tangents.

An outcome pays its largest row, clipped to between the floor and 1. A defence that keeps the
attacker to the cutoff keeps each row low, or the attack aimed at that row would do better. Where an
outcome can still lift a row beyond 1, the chord from the floor to that peak stands in for the
clipping. Everywhere else the function is exact for the attacks that it holds.
"""

from typing import NamedTuple

import numpy as np

from stackga.arrays import Floats, Ints
from stackga_cbsg.master.aimed import AimedAttacks
from stackga_cbsg.master.simplex import FLOOR, Simplex, free_place, kernel
from stackga_cbsg.payoff.outcomes import outcomes
from stackga_cbsg.stress import COLLAPSE, StressModel

_MOST_LISTED = 8
"""Uncertain buses whose outcomes are told apart. The others count with their mean."""
_ROUNDING = 1e-14


class Envelope(NamedTuple):
    """Over the floor, an outcome pays the most of 0 and ``slope * row + offset`` over the rows."""

    undefended: Floats
    effects: Floats
    """By row: what one level at each control bus adds to it."""
    effects_by_bus: Floats
    most_levels: float
    aimed_slopes: Floats
    aimed_offsets: Floats
    """By kind and row: attacks aimed at single rows, each as one line."""
    starts: Ints
    """Where each attack's outcomes start, and where the last ends."""
    odds: Floats
    slopes: Floats
    offsets: Floats
    """By row and outcome."""
    most_added: Floats
    """By attack and row: the most that an outcome adds, less the floor."""
    rows: Floats
    weights: Floats
    """Work space, by row."""
    values: Floats
    leaders: Ints
    """Work space, by outcome."""


class Outcomes(NamedTuple):
    odds: Floats
    added: Floats
    """By outcome and row, with the unlisted buses at their mean."""
    spread: Floats
    """By row: how much more than their mean those may add."""


def envelope(
    model: StressModel, aimed: AimedAttacks, levels: int, attacks: list[Outcomes], cutoff: float
) -> Envelope:
    """It holds for the defences that keep the attacker to ``cutoff``."""
    floor, undefended = model.nominal_index, model.rows(model.nominal)
    effects = -model.rows(model.relief).T / (levels - 1)
    highest = undefended + (levels - 1) * effects.clip(min=0).sum(axis=1)
    peaks = np.minimum(highest, aimed.highest_rows(cutoff))
    # A row that no attack lifts over the floor never counts.
    live = np.flatnonzero((highest + model.reach > floor) | (undefended == undefended.max()))

    def lines(added: Floats, spread: Floats | float = 0.0) -> Floats:
        """The slopes, and then the offsets."""
        room = max(COLLAPSE - floor, 1e-300)
        slopes = room / np.maximum(peaks + added + spread - floor, room)
        return np.array([slopes, slopes * (added - floor)])[..., live]

    failed, succeeded = lines(aimed.sure), lines(aimed.sure + aimed.extra)
    chance = aimed.chance[live]
    aimed_lines = np.stack([failed + chance * (succeeded - failed), chance * succeeded], axis=1)
    parts = [np.empty((2, 0, len(live))), *(lines(each.added, each.spread) for each in attacks)]
    slopes, offsets = np.concatenate(parts, axis=1)
    most_added = [each.added[:, live].max(axis=0) - floor for each in attacks]
    return Envelope(
        undefended=undefended[live],
        effects=np.ascontiguousarray(effects[live]),
        effects_by_bus=np.ascontiguousarray(effects[live].T),
        most_levels=levels - 1.0,
        aimed_slopes=np.ascontiguousarray(aimed_lines[0]),
        aimed_offsets=np.ascontiguousarray(aimed_lines[1]),
        starts=np.cumsum([0, *(len(each.odds) for each in attacks)]),
        odds=np.concatenate([np.empty(0), *(each.odds for each in attacks)]),
        slopes=np.ascontiguousarray(slopes.T),
        offsets=np.ascontiguousarray(offsets.T),
        most_added=np.reshape(most_added, (-1, len(live))),
        rows=np.zeros(len(live)),
        weights=np.zeros(len(live)),
        values=np.zeros(1 << _MOST_LISTED),
        leaders=np.zeros(1 << _MOST_LISTED, np.int64),
    )


def listed_outcomes(model: StressModel, chances: Floats) -> Outcomes:
    heaviest = model.heaviest_first
    light = heaviest[(chances[heaviest] > 0) & (chances[heaviest] < 1)][_MOST_LISTED:]
    weights, listed = model.rows(model.attack[light]), chances.copy()
    listed[light] = 0.0
    mean = chances[light] @ weights
    odds, added = (np.concatenate(each) for each in zip(*outcomes(model, listed), strict=True))
    return Outcomes(odds, model.rows(added) + mean, weights.clip(min=0).sum(axis=0) - mean)


@kernel
def separate(function: Envelope, lp: Simplex, bar: float) -> bool:
    """Adds to the LP a tangent of each attack that is worth over ``bar`` at its point."""
    rows, weights, floor = function.rows, function.weights, lp.sides[FLOOR]
    for r in range(len(rows)):
        rows[r] = function.undefended[r]
    for j in range(len(function.effects_by_bus)):
        level = lp.point[j]
        if level:
            for r in range(len(rows)):
                rows[r] += level * function.effects_by_bus[j, r]
    highest, kind, aimed_row, top_row = bar - floor, -1, 0, 0
    for r in range(len(rows)):
        top_row = r if rows[r] > rows[top_row] else top_row
        for each in range(2):
            value = function.aimed_slopes[each, r] * rows[r] + function.aimed_offsets[each, r]
            if value > highest:
                highest, kind, aimed_row = value, each, r
    if kind >= 0:
        weights[aimed_row] = function.aimed_slopes[kind, aimed_row]
        _add_tangent(function, lp, floor + function.aimed_offsets[kind, aimed_row])
        return True
    found = False
    for attack in range(len(function.starts) - 1):
        if floor + _expected(function, attack, top_row) > bar:
            first, constant = function.starts[attack], floor
            for outcome in range(first, function.starts[attack + 1]):
                r = function.leaders[outcome - first]
                if r >= 0:
                    constant += function.odds[outcome] * function.offsets[r, outcome]
                    weights[r] += function.odds[outcome] * function.slopes[r, outcome]
            _add_tangent(function, lp, constant)
            found = True
    return found


@kernel
def _expected(function: Envelope, attack: int, top_row: int) -> float:
    """What an attack gets over the floor. It fills in each outcome's leading row, or -1."""
    first, end = function.starts[attack], function.starts[attack + 1]
    values, leaders, rows = function.values, function.leaders, function.rows
    # The row that is highest before the attack sets a bar which few others can reach.
    least = np.inf
    for i in range(end - first):
        value = function.slopes[top_row, first + i] * rows[top_row]
        value += function.offsets[top_row, first + i]
        values[i], leaders[i] = max(value, 0.0), top_row if value > 0 else -1
        least = min(least, values[i])
    for r in range(len(rows)):
        if rows[r] + function.most_added[attack, r] > least:
            slopes, offsets, row = (
                function.slopes[r, first:end],
                function.offsets[r, first:end],
                rows[r],
            )
            for i in range(len(slopes)):
                value = slopes[i] * row + offsets[i]
                leaders[i] = r if value > values[i] else leaders[i]
                values[i] = max(value, values[i])
    total = 0.0
    for i in range(end - first):
        total += function.odds[first + i] * values[i]
    return total


@kernel
def _add_tangent(function: Envelope, lp: Simplex, constant: float) -> None:
    """The cut that the utility is at least ``constant + weights @ rows``. It clears the weights."""
    place, buses = free_place(lp), function.effects.shape[1]
    cut, size = lp.matrix[place], 0.0
    for j in range(buses):
        cut[j] = 0.0
    for r, weight in enumerate(function.weights):
        if weight:
            constant += weight * function.undefended[r]
            for j in range(buses):
                cut[j] -= weight * function.effects[r, j]
                size += weight * abs(function.effects[r, j])
            function.weights[r] = 0.0
    # Huge caps make a cut the small difference of huge terms.
    lp.sides[place] = constant - _ROUNDING * (abs(constant) + size * function.most_levels)

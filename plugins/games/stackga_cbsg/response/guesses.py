"""Good attacks to start the search from: those aimed at a single row."""

import numpy as np

from stackga import BudgetPlayer
from stackga.arrays import Ints, Row, Rows
from stackga_cbsg.response.bound import OPEN
from stackga_cbsg.response.counts import patterns
from stackga_cbsg.response.relaxation import Relaxation
from stackga_cbsg.stress import StressModel

_ROWS_TRIED = 6
_PATTERNS_TRIED = 24
_MOST_UNCERTAIN = 12


def guesses(
    model: StressModel, relaxation: Relaxation, attacker: BudgetPlayer, effort: float
) -> Rows:
    """No attack at all, and for the most promising rows, ways to spend ``effort`` on them."""
    by, targets = relaxation.ranking, len(attacker.labels)
    found = [np.zeros(targets, dtype=np.int64)]
    units = int(min(effort / by.unit, by.sizes.sum()))
    if units == by.sizes.sum():
        reach = model.reach[relaxation.rows]
    else:
        reach = relaxation.gains(np.full(targets, OPEN), units + 1)[:, -2:].mean(axis=1)
    for row in relaxation.rows[np.argsort(-(relaxation.bases + reach))[:_ROWS_TRIED]]:
        negative, bus = divmod(row, len(model.nominal))
        helpful = by.ranked[bus] < 0 if negative else by.ranked[bus] > 0
        favourites = by.order[bus][helpful][:: -1 if negative else 1].astype(np.int64)
        found.append(_greedy(attacker, favourites, effort))
        if by.even and len(favourites):
            found.extend(_spread(attacker, favourites, effort))
    return np.array(found)


def _greedy(attacker: BudgetPlayer, favourites: Ints, effort: float) -> Row:
    """Full effort on each bus in turn, while it lasts."""
    row, sure_level = np.zeros(len(attacker.labels), dtype=np.int64), attacker.levels[0] - 1
    cheapest = attacker.step_efforts.min()
    for target in favourites:
        if effort < cheapest:
            break
        step = attacker.step_efforts[target]
        row[target] = min(sure_level, effort / step) if step else sure_level
        effort -= row[target] * step
    return row


def _spread(attacker: BudgetPlayer, favourites: Ints, effort: float) -> list[Row]:
    """Gambles: the same effort over more buses, the highest levels on the heaviest."""
    sure_level = int(attacker.levels[0]) - 1
    steps = int(min(effort / attacker.step_efforts[0], sure_level * len(favourites)))
    listed = patterns(steps, sure_level, len(favourites)) or ()
    quick = [each for each in listed if len(each) - each.count(sure_level) <= _MOST_UNCERTAIN]
    chosen = quick[:: len(quick) // _PATTERNS_TRIED + 1]
    rows = np.zeros((len(chosen), len(attacker.labels)), dtype=np.int64)
    for row, pattern in zip(rows, chosen, strict=True):
        row[favourites[: len(pattern)]] = pattern
    return list(rows)

"""The compiled bound on every way of finishing a partly decided attack.

Take an outcome of the decided buses, and let g(n) be the worst clipped index when n more buses
succeed: for each row, add its n largest weights among the open buses. No choice of open buses
can beat g, so an attack is worth at most Σ P(n successes)·E[g(n)], for the best distribution of
n that the remaining budget buys. With unequal costs, n counts units of cost, and a row fills
them as a fractional knapsack.
"""

import numpy as np
from numpy.typing import NDArray

from stackga.arrays import Floats, Ints
from stackga.optimise.compiled import compiled

OPEN = -1
"""The level of a bus that is still undecided."""
MOST_SUMMED = 10
"""Decided uncertain buses whose outcomes the bound sums. Further ones must be left open."""


@compiled(nogil=True)
def row_gains(
    rows: Ints,
    order: NDArray[np.int32],
    ranked: Floats,
    sizes: Ints,
    levels: Ints,
    gains: Floats,
) -> None:
    """``gains[i, n]``: the most that n units of open buses add to ``rows[i]``."""
    buses, targets = order.shape
    last = gains.shape[1] - 1
    for i, row in enumerate(rows):
        bus, sign = (row, 1.0) if row < buses else (row - buses, -1.0)
        filled, total = 0, 0.0
        gains[i, 0] = 0.0
        for rank in range(targets):
            place = rank if row < buses else targets - 1 - rank
            weight, target = sign * ranked[bus, place], order[bus, place]
            if weight <= 0 or (filled == last and sizes[target]):
                break
            if levels[target] == OPEN:
                for unit in range(min(sizes[target], last - filled)):
                    filled += 1
                    gains[i, filled] = total + weight * (unit + 1) / sizes[target]
                total += weight
                if not sizes[target]:  # Free buses rank first.
                    gains[i, 0] = total
        for unit in range(filled + 1, last + 1):
            gains[i, unit] = gains[i, filled]


@compiled(nogil=True)
def expected_worst(
    rows: Ints,
    bases: Floats,
    weights: Floats,
    levels: Ints,
    sure_level: int,
    floor: float,
    gains: Floats,
    means: Floats,
    blame: Floats,
) -> tuple[float, int]:
    """Fills ``means[n]`` with E[g(n)], and ``blame[i, n]`` with the chance that row i sets g(n).

    Returns the value of the decided buses alone, and the number of steps taken.
    """
    buses, count = weights.shape[1], len(rows)
    lows, highs = bases.copy(), bases.copy()
    failing = bases.copy()
    steps, chances = np.empty((count, MOST_SUMMED)), np.empty(1 << MOST_SUMMED)
    chances[0] = 1.0
    uncertain = 0
    for target, level in enumerate(levels):
        if level <= 0:
            continue
        for i, row in enumerate(rows):
            weight = weights[target, row] if row < buses else -weights[target, row - buses]
            if level == sure_level:
                failing[i] += weight
                lows[i] += weight
                highs[i] += weight
            else:
                steps[i, uncertain] = weight
                lows[i] += min(weight, 0.0)
                highs[i] += max(weight, 0.0)
        if level < sure_level:
            for outcome in range(1 << uncertain):
                chances[outcome + (1 << uncertain)] = chances[outcome] * level / sure_level
                chances[outcome] *= 1 - level / sure_level
            uncertain += 1

    # Column 0 is for the decided buses alone, and column n + 1 for g(n).
    columns, outcomes = gains.shape[1] + 1, 1 << uncertain
    least = np.full(columns, floor)
    for i in range(count):
        least[0] = max(least[0], lows[i])
        for n in range(1, columns):
            least[n] = max(least[n], lows[i] + gains[i, n - 1])
    worst, culprit = np.empty((columns, outcomes)), np.full((columns, outcomes), -1)
    for n in range(columns):
        worst[n].fill(least[n] - 1e-14)
    values = np.empty(outcomes)
    work = count * columns + columns * outcomes
    for i in range(count):
        listed = False
        for n in range(columns):
            gain = gains[i, n - 1] if n else 0.0
            if highs[i] + gain < least[n]:
                continue
            if not listed:
                listed, values[0] = True, failing[i]
                for bit in range(uncertain):
                    for outcome in range(1 << bit):
                        values[outcome + (1 << bit)] = values[outcome] + steps[i, bit]
            work += outcomes // 4
            for outcome in range(outcomes):
                higher = values[outcome] + gain > worst[n, outcome]
                worst[n, outcome] = values[outcome] + gain if higher else worst[n, outcome]
                culprit[n, outcome] = i if higher else culprit[n, outcome]

    blame.fill(0.0)
    decided = 0.0
    for n in range(columns):
        mean = 0.0
        for outcome in range(outcomes):
            mean += chances[outcome] * min(max(worst[n, outcome], floor), 1.0)
            if n and culprit[n, outcome] >= 0:
                blame[culprit[n, outcome], n - 1] += chances[outcome]
        if n:
            means[n - 1] = mean
        else:
            decided = mean
    return decided, work


@compiled(nogil=True)
def most_blamed(
    rows: Ints,
    order: NDArray[np.int32],
    ranked: Floats,
    sizes: Ints,
    levels: Ints,
    blame: Floats,
    counts: Floats,
) -> int:
    """The open bus that adds most to the bound when n is distributed as ``counts``, else -1."""
    buses, targets = order.shape
    scores = np.zeros(targets)
    for i, row in enumerate(rows):
        chance = 0.0
        for n in range(len(counts)):
            chance += blame[i, n] * counts[n]
        bus, sign = (row, 1.0) if row < buses else (row - buses, -1.0)
        filled = 0
        for rank in range(targets):
            place = rank if row < buses else targets - 1 - rank
            weight, target = sign * ranked[bus, place], order[bus, place]
            if weight <= 0 or chance <= 1e-15:
                break
            if levels[target] == OPEN:
                # This bus counts only when n passes the units filled so far.
                for _ in range(min(sizes[target], len(counts) - filled)):
                    chance -= blame[i, filled] * counts[filled]
                    filled += 1
                    scores[target] += max(chance, 0.0) * weight / sizes[target]
                if not sizes[target]:
                    scores[target] += chance * weight
    return int(scores.argmax()) if scores.max() > 0 else -1

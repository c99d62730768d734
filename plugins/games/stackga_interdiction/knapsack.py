"""The follower's problem, by dynamic programming over undominated packings.

Its work is at most items × capacity, and far less when a few items have large weights. Profits are
added from the last item to the first.
"""

import numpy as np
from numpy.typing import NDArray

from stackga import BudgetPlayer, InputError, ties
from stackga.arrays import Floats, Ints, Row
from stackga.optimise.compiled import compiled

_FIRST_PACKINGS = 1 << 15
MOST_PACKINGS = 20_000_000
ROUNDING = 1e-12
"""More than a sum's relative rounding error."""


class Knapsack:
    """A player's budget, in the units of the instance's own weights."""

    def __init__(self, player: BudgetPlayer, weights: Floats | Ints, capacity: float) -> None:
        self.player, self.weights, self.capacity = player, np.array(weights, dtype=float), capacity
        everything = float(self.weights.sum()) * (1 + ROUNDING)
        self.surely_fits = min(capacity * ties.BUDGET * (1 - ROUNDING), everything)
        self.may_fit = min(capacity * ties.BUDGET * (1 + ROUNDING), everything)
        """Between the two, the player's own arithmetic decides."""

    def best(self, profits: Floats, tolerance: float = ties.TOLERANCE) -> Row:
        """The most profit; of those the lightest; of those the lexicographically first."""
        row = _packing(self.weights, profits, self.may_fit, tolerance)
        if self.weights @ row > self.surely_fits and not self.player.feasible(row[None])[0]:
            return _packing(self.weights, profits, self.surely_fits, tolerance)
        return row

    def guess(self, profits: Floats) -> Row:
        """Nearly the best, with bounded work: weights are rounded up if they are too fine."""
        unit = self.surely_fits / (MOST_PACKINGS // 4 // len(profits))
        if unit <= grain(self.weights):
            return self.best(profits)
        return _packing(np.ceil(self.weights / unit), profits, self.surely_fits // unit, 0.0)


def _packing(weights: Floats, profits: Floats, capacity: float, tolerance: float) -> Row:
    row, held = np.zeros(len(profits), dtype=np.int64), _FIRST_PACKINGS
    while True:
        sums, origins = np.empty((held, 2)), np.empty((held, 2), np.int32)
        if _pack(weights, profits, capacity, tolerance, row, sums, origins):
            return row
        if held >= MOST_PACKINGS:
            raise InputError(
                f"The knapsack has more than the limit of {MOST_PACKINGS:,} partial packings. "
                "Give the weights in a coarser unit."
            )
        held = min(8 * held, MOST_PACKINGS)


def grain(numbers: Floats | Ints) -> float:
    """The greatest common divisor, if they are whole and add up without rounding; else 0."""
    if (numbers % 1).any() or numbers.sum() >= 2**53:
        return 0.0
    return float(max(np.gcd.reduce(numbers.astype(np.int64), initial=0), 1))


def total(profits: Floats) -> float:
    return float(profits[::-1].cumsum()[-1])


@compiled(nogil=True)
def _pack(
    weights: Floats,
    profits: Floats,
    capacity: float,
    tolerance: float,
    row: Row,
    sums: Floats,
    origins: NDArray[np.int32],
) -> bool:
    """Fills ``row``, unless the packings outgrow ``sums``, which takes their weights and profits.

    ``origins`` takes each one's first item, and the packing that holds its other items.
    """
    sums[0, 0], sums[0, 1], origins[0, 0], first, end = 0, 0, -1, 0, 1
    for item in range(len(weights) - 1, -1, -1):
        if profits[item] <= 0 or weights[item] > capacity:
            continue
        if end + 2 * (end - first) > len(sums):
            return False
        bare, under, top, record = first, first, end, -1.0
        while True:
            weight = sums[under, 0] + weights[item] if under < end else np.inf
            profit = sums[under, 1] + profits[item] if under < end else 0.0
            if bare < end and (
                sums[bare, 0] < weight or (sums[bare, 0] == weight and sums[bare, 1] >= profit)
            ):
                weight, profit = sums[bare, 0], sums[bare, 1]
                head, rest, bare = origins[bare, 0], origins[bare, 1], bare + 1
            elif weight <= capacity:
                head, rest, under = item, under, under + 1
            else:
                break
            if profit > record:
                sums[top, 0], sums[top, 1], origins[top, 0], origins[top, 1] = (
                    weight,
                    profit,
                    head,
                    rest,
                )
                top, record = top + 1, profit
        first, end = end, top
    while sums[first, 1] < sums[end - 1, 1] - tolerance:
        first += 1
    while origins[first, 0] >= 0:
        row[origins[first, 0]], first = 1, origins[first, 1]
    return True

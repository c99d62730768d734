"""The follower's problem, by dynamic programming over undominated packings.

Its work is at most items × capacity, and far less when a few items have large weights.
"""

from typing import NamedTuple

import numpy as np

from stackga import InputError
from stackga.arrays import Ints, Row

MOST_PACKINGS = 20_000_000


class Front(NamedTuple):
    """The packings that no other beats. Both weights and profits rise strictly."""

    weights: Ints
    profits: Ints

    def with_item(self, weight: int, profit: int, capacity: int) -> "Front":
        fitting = self.weights.searchsorted(capacity - weight, side="right")
        if not fitting or not profit:
            return self
        weights = np.concatenate([self.weights, self.weights[:fitting] + weight])
        profits = np.concatenate([self.profits, self.profits[:fitting] + profit])
        order = weights.argsort(kind="stable")
        weights, profits = weights[order], np.maximum.accumulate(profits[order])
        gains = np.concatenate([[True], profits[1:] > profits[:-1]])
        weights, profits = weights[gains], profits[gains]
        last_of_weight = np.concatenate([weights[:-1] < weights[1:], [True]])
        return Front(weights[last_of_weight], profits[last_of_weight])

    def holds(self, weight: int, profit: int) -> bool:
        at = self.weights.searchsorted(weight, side="right") - 1
        return self.weights[at] == weight and self.profits[at] == profit


EMPTY = Front(np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64))


def best_packing(weights: Ints, profits: Ints, capacity: int) -> Row:
    """The most profit; of those the lightest; of those the lexicographically first."""
    fronts, held = [EMPTY], 0
    for weight, profit in zip(weights[::-1], profits[::-1], strict=True):
        fronts.append(fronts[-1].with_item(weight, profit, capacity))
        held += len(fronts[-1].weights)
        if held > MOST_PACKINGS:
            raise InputError(
                f"The follower's knapsack has more than the limit of {MOST_PACKINGS:,} partial "
                "packings. Give the weights in a coarser unit."
            )
    whole = fronts.pop()
    weight, profit = whole.weights[-1], whole.profits[-1]
    row = np.zeros(len(weights), dtype=np.int64)
    for item, later_items in enumerate(reversed(fronts)):
        if not later_items.holds(weight, profit):
            row[item] = 1
            weight, profit = weight - weights[item], profit - profits[item]
    return row

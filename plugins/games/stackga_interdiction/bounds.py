"""Profits that the follower is sure of, for the leader's search.

They come from an easier game in which the two players take turns, item by item. A follower who
must answer before seeing the later removals can only do worse. The idea is Weninger and
Fukasawa's. That game's value is tabulated for each item, budget left and room left. Numbers that
do not fit the table are rounded, always in the leader's favour.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackga.arrays import Floats, Ints, Row
from stackga.optimise.compiled import compiled
from stackga_interdiction.knapsack import grain

Profits = NDArray[Any]
_MOST_LAYER_CELLS = 90_000_000
_SAMPLE_SHARE = 8
_LONGEST_SIDE = 1 << 15


class Items(NamedTuple):
    """In the order of the search."""

    prices: Floats
    weights: Floats
    profits: Floats


class Table(NamedTuple):
    """All of it would take up to 100 GB. So it keeps a window around the path of a good strategy,
    and a sample of the rest."""

    windows: Profits
    corners: Ints
    """By item: the window's least budget and room."""
    samples: Profits
    spacing: int
    """Of the samples, in budget and in room. 0 when the windows are the whole table."""


class SureProfits:
    def __init__(
        self, items: Items, budget: float, room: float, enough: float, cells: int, size: int
    ) -> None:
        """It works out ``cells`` values up to ``enough``, and keeps about ``size`` bytes."""
        self.items = items
        layers, profit_grain = len(items.prices) + 1, grain(items.profits)
        kind = np.uint16 if enough < profit_grain * (2**15 - 1) else np.uint32
        self.top = kind(np.iinfo(kind).max // 2)
        """Profits stop here, so that two add up without overflow."""
        self.profit_unit = _unit(items.profits, enough, int(self.top) - 1)
        area = max(min(cells // layers, 2 * _MOST_LAYER_CELLS // kind().itemsize), 4)
        longest = min(_LONGEST_SIDE, size // 8 // layers + 1)
        sides = (items.prices, budget), (items.weights, room)
        finest = [int(total // _unit(numbers, total, longest)) + 1 for numbers, total in sides]
        side = min(max(math.isqrt(area), area // min(finest)), longest)
        self.price_unit = _unit(items.prices, budget, side)
        weight_unit = _unit(items.weights, room, side)
        self.shape = int(budget // self.price_unit) + 1, int(room // weight_unit) + 1
        self.prices = np.minimum(items.prices // self.price_unit, self.shape[0]).astype(np.int64)
        self.weights = np.minimum(-(-items.weights // weight_unit), self.shape[1]).astype(np.int64)
        self.profits = np.minimum(items.profits // self.profit_unit, self.top).astype(kind)
        kept = max(size // kind().itemsize // layers, 1)
        height = min(self.shape[0], max(math.isqrt(kept), kept // self.shape[1]))
        window = height, min(self.shape[1], kept // height)
        spacing = math.ceil(math.sqrt(_SAMPLE_SHARE * math.prod(self.shape) / kept))
        spacing *= window != self.shape
        sampled = [(each - 2) // spacing + 2 if spacing else 0 for each in self.shape]
        self.table = Table(
            np.zeros((layers, *window), kind),
            np.zeros((layers, 2), np.int64),
            np.zeros((layers, *sampled), kind),
            spacing,
        )
        self.finest = not spacing and list(self.shape) == finest and max(finest) < longest // 2
        """More work would give the same table."""

    def fill(self, removed: Row, packed: Row) -> Iterator[None]:
        """Pauses after each item. The windows follow this removal and its best packing."""
        windows, corners, samples, spacing = self.table
        window, spent = np.array(windows.shape[1:]), [self.prices * removed, self.weights * packed]
        corners[1:] = -np.cumsum(spent, axis=1).T
        corners[:] = np.clip(corners + self.shape - window // 2, 0, self.shape - window)
        layer = np.zeros(self.shape, windows.dtype)
        budgets = np.minimum(np.arange(samples.shape[1]) * spacing, self.shape[0] - 1)
        # No search has less room than the earlier items leave, and enough budget removes all.
        least_rooms = np.maximum(self.shape[1] - 1 - self.weights.cumsum() + self.weights, 0)
        most_budgets = np.minimum(self.prices[::-1].cumsum()[::-1], self.shape[0] - 1)
        for item in reversed(range(len(self.prices))):
            numbers = self.prices[item], self.weights[item], self.profits[item]
            _add_item(layer, *numbers, self.top, most_budgets[item], least_rooms[item])
            (budget, room), (height, width) = corners[item], window
            windows[item] = layer[budget : budget + height, room : room + width]
            if spacing:
                sample = layer[:, ::spacing][budgets]
                samples[item, :, : sample.shape[1]] = sample
            yield None


def _unit(numbers: Floats, total: float, steps: int) -> float:
    """The finest unit that counts ``total`` in so many steps. Whole numbers keep a whole one."""
    if whole := grain(numbers):
        return whole * max(math.ceil(total // whole / steps), 1)
    return max(total / steps, 1e-300)


@compiled(nogil=True)
def _add_item(
    layer: Profits, price: int, weight: int, profit: Any, top: Any, most_budget: int, room: int
) -> None:
    """Turns the values for the later items into those with this item first."""
    kind, rooms = layer.dtype.type, layer.shape[1]
    first = min(max(room, weight), rooms)
    offered = np.empty(rooms - first, layer.dtype)
    for budget in range(most_budget, -1, -1):
        skipped, packed = layer[budget, first:], layer[budget, max(first - weight, 0) :]
        if budget >= price:
            removed = layer[budget - price, first:]
            for i in range(len(offered)):
                offered[i] = min(kind(packed[i] + profit), top, removed[i])
        else:
            for i in range(len(offered)):
                offered[i] = min(kind(packed[i] + profit), top)
        # Less budget never lowers a value, so a removal cannot go below what skipping gives.
        for i in range(len(offered)):
            skipped[i] = max(skipped[i], offered[i])

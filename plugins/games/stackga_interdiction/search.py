"""The leader's compiled depth-first search. Each item in turn is removed or left."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from stackga.arrays import Floats, Ints, Row
from stackga.optimise.compiled import compiled
from stackga_interdiction.bounds import Items, Profits, SureProfits, Table

_DONE, _PAUSED, _FOUND = range(3)
_CELLS_BETWEEN_LOOKS = 1 << 24
_NODE_OVERHEAD = 512
_CELLS_A_PACKING = 32
_NEVER = 1 << 40
# Nothing here allocates, and counting references to the arrays would slow every node.
_kernel = compiled(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)


class Search:
    """Finds the removals that the table cannot show to leave too much profit."""

    def __init__(self, sure: SureProfits, betters: Ints, budget: float) -> None:
        count, self._sure, self._betters = len(betters), sure, betters
        self.cells = 0
        """A measure of the work so far."""
        self._packings = np.zeros((count + 1, sure.shape[1]), sure.profits.dtype)
        self._budgets = np.full(count + 1, budget, dtype=float)
        root = int(budget // sure.price_unit)
        self.least_profit = sure.profit_unit * int(
            _sure_profit(sure.table, 0, root, self._packings[0], int(sure.top))
        )

    def removals(self, most_profit: Callable[[], float]) -> Iterator[Row | None]:
        """A None is a pause. ``most_profit`` may fall in between."""
        sure, count = self._sure, len(self._betters)
        removed, tried, holders = np.zeros((3, count + 1), dtype=np.int64)
        bounds, left = np.zeros((count + 1, 2), np.int64), np.zeros_like(self._betters[0])
        numbers = (
            sure.table,
            sure.items.prices,
            sure.price_unit,
            sure.weights,
            sure.profits,
            sure.top,
        )
        state = removed, tried, holders, bounds, left, self._budgets, self._packings
        nodes, item = _CELLS_BETWEEN_LOOKS // (sure.shape[1] + _NODE_OVERHEAD), 0
        rating = _CELLS_A_PACKING * count * (sure.shape[1] + _NODE_OVERHEAD)
        while self.least_profit <= most_profit():
            limit = int(min(most_profit() // sure.profit_unit, _NEVER - 1))
            arguments: Any = *numbers, self._betters, *state, item, limit, nodes
            outcome, item = _advance(*arguments)
            self.cells += _CELLS_BETWEEN_LOOKS if outcome == _PAUSED else rating
            if outcome == _DONE:
                return
            yield removed[:count].copy() if outcome == _FOUND else None


def better_items(items: Items) -> Ints:
    """For each item, a bit for each earlier one that is in every way as good to remove."""
    prices, weights, profits = items
    bits = np.zeros((len(prices), -(-len(prices) // 32) * 4), dtype=np.uint8)
    for i, line in enumerate(bits):
        better = (
            (profits[:i] >= profits[i]) & (weights[:i] <= weights[i]) & (prices[:i] <= prices[i])
        )
        line[: -(-i // 8)] = np.packbits(better, bitorder="little")
    return bits.view("<u4").astype(np.int64)


@_kernel
def _advance(
    table: Table,
    prices: Floats,
    price_unit: float,
    weights: Ints,
    profits: Profits,
    top: Any,
    betters: Ints,
    removed: Ints,
    tried: Ints,
    holders: Ints,
    bounds: Ints,
    left: Ints,
    budgets: Floats,
    packings: Profits,
    item: int,
    limit: int,
    nodes: int,
) -> tuple[int, int]:
    """Goes on from the node at ``item``, and gives the outcome and the item to go on from.

    By item: ``tried`` counts the children done, and ``bounds`` has their sure profits.
    ``packings[holders[item]]`` has, by room to spare, the most profit from the earlier items that
    are left; ``left`` has a bit for each of those.
    """
    kind = packings.dtype.type
    while item >= 0:
        if item == len(prices):
            return _FOUND, item - 1
        if tried[item] == 0:
            if (nodes := nodes - 1) < 0:
                return _PAUSED, item
            before, after = packings[holders[item]], packings[item + 1]
            roomier, profit = before[weights[item] :], profits[item]
            for room in range(len(roomier)):
                after[room] = max(before[room], min(kind(roomier[room] + profit), top))
            for room in range(len(roomier), len(before)):
                after[room] = before[room]
            budget, spared = budgets[item], 0
            bounds[item, 0] = _sure_profit(table, item + 1, int(budget // price_unit), after, limit)
            for word in range(item // 32 + 1):
                spared |= betters[item, word] & left[word]
            bounds[item, 1] = _NEVER
            if prices[item] <= budget and not spared:
                units = int((budget - prices[item]) // price_unit)
                bounds[item, 1] = _sure_profit(table, item + 1, units, before, limit)
        # The more promising child goes first.
        remove = int((bounds[item, 1] <= bounds[item, 0]) == (tried[item] == 0))
        if tried[item] == 2 or bounds[item, remove] > limit:
            tried[item], item = 0, item - 1
            continue
        tried[item], removed[item], bit = tried[item] + 1, remove, 1 << item % 32
        left[item // 32] = left[item // 32] & ~bit if remove else left[item // 32] | bit
        budgets[item + 1] = budgets[item] - remove * prices[item]
        holders[item + 1] = holders[item] if remove else item + 1
        item += 1
    return _DONE, item


@_kernel
def _sure_profit(table: Table, item: int, budget: int, packing: Profits, limit: int) -> int:
    """The best split of the room between the earlier items and the rest; less once past limit."""
    kind, spacing = packing.dtype.type, table.spacing
    best, line = packing[0], max(budget - table.corners[item, 0], 0)
    if line < table.windows.shape[1]:
        later, earlier = table.windows[item, line], packing[table.corners[item, 1] :]
        for room in range(len(later)):
            best = max(best, kind(earlier[room] + later[room]))
    if spacing and best <= limit:
        later = table.samples[item, (budget + spacing - 1) // spacing]
        for place in range((len(packing) - 1) // spacing + 1):
            best = max(best, kind(packing[place * spacing] + later[place]))
    return np.int64(best)  # type: ignore[return-value]

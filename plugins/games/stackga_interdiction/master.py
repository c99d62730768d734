"""The leader's problem: a good guess, then searches with ever finer tables of sure profits.

A table only ever rules removals out. Those that remain are rated with the instance's own numbers.
"""

import math
from collections.abc import Iterator

import numpy as np

from stackga import ties
from stackga.abilities import Proposal, Stop
from stackga.arrays import Floats, Row
from stackga_interdiction.bounds import Items, SureProfits
from stackga_interdiction.knapsack import ROUNDING, Knapsack, grain, total
from stackga_interdiction.search import Search, better_items

_TABLES = ((1 << 24, 1 << 26), (1 << 30, 1 << 26), (1 << 36, 1 << 29))
"""The cells to work out for each, and the bytes to keep."""
_LEAST_SEARCH = 1 << 26
_GUESSES = 3
_MOST_RATES = 512
_TINY = 1e-100


class InterdictionMaster:
    """Rates every strategy exactly, so it has nothing to learn from responses."""

    def __init__(self, leader: Knapsack, follower: Knapsack, profits: Floats) -> None:
        self._leader, self._follower = leader, follower
        self._profits = profits = profits * (follower.weights <= follower.may_fit)
        self._rates = self._likely_rates()
        # The follower loses by deciding early only where it is in doubt, and only if the leader
        # can afford to exploit that. So clear cases and cheap removals come first.
        clarity = abs(profits - self._rates[0] * follower.weights) / (leader.weights + _TINY)
        order = np.lexsort([follower.weights, -profits, leader.weights, -clarity])
        self._order = order = order[profits[order] > 0]
        self._items = Items(leader.weights[order], follower.weights[order], profits[order])
        self._grain = grain(profits)
        # Swapping an item for a better one must not tip a sum's rounding, or a near tie.
        plain = profits.sum() < 1e5 and (self._items.profits > 1e-6).all()
        self._betters = better_items(self._items) * bool(self._grain or plain)
        self._row, self._profit = np.zeros(len(profits), dtype=np.int64), math.inf
        self._least = 0.0
        """No strategy leaves less."""
        self._sought = 0.0
        """The search is for strategies that leave no more."""
        self._level = 0
        self._sure: SureProfits | None = None
        self._steps = self._improve()

    def add(self, leader_row: Row, follower_row: Row) -> None:
        pass

    def best(self, stop: Stop) -> Proposal:
        """A search that was stopped goes on where it was.

        So when a rough answer will do, each better strategy is handed over at once.
        """
        known = self._profit
        for steps, _ in enumerate(self._steps, 1):
            close = 0 < self._profit - self._least < stop.gap * self._least
            news = stop.gap and self._least < self._profit < known
            if close or news or steps >= stop.work or not stop.seconds_left():
                return Proposal(self._row, -self._least, complete=False)
        return Proposal(self._row, -self._profit)

    def cheapest(self, utility: float, rival: Row, stop: Stop) -> Proposal:
        found, steps, self._sought = None, 0, -utility
        while True:
            spent = self._leader.weights @ (rival if found is None else found)
            for row in self._removals(spent - ties.TOLERANCE / 2 * self._leader.capacity):
                if row is not None and self._rate(row) <= -utility:
                    found = row
                    break
                if (steps := steps + 1) >= stop.work or not stop.seconds_left():
                    return Proposal(found, -self._least, complete=False)
            else:
                return Proposal(found, -math.inf if found is None else -self._least)

    def _likely_rates(self) -> Floats:
        """If fractions counted, the follower would pack what beats some rate of profit to weight,
        and the leader would remove the most profit above that rate. These rates suit it best."""
        prices, weights, values = self._leader.weights, self._follower.weights, []
        rates = np.unique(np.append(self._profits[weights > 0] / weights[weights > 0], 0))
        rates = rates[rates < 1 / _TINY][:: len(rates) // _MOST_RATES + 1]
        for rate in rates:
            gains = np.maximum(self._profits - rate * weights, 0)
            order = np.argsort(prices / (gains + _TINY))
            removed = np.interp(self._leader.may_fit, prices[order].cumsum(), gains[order].cumsum())
            values.append(rate * self._follower.may_fit + gains.sum() - removed)
        return rates[np.argsort(values, kind="stable")[:_GUESSES]]

    def _improve(self) -> Iterator[None]:
        gains = (self._profits - rate * self._follower.weights for rate in self._rates)
        for rows in (map(self._leader.guess, gains), [0 * self._row], self._removals(math.inf)):
            for row in rows:
                if row is not None:
                    self._rate(row)
                self._sought = min(self._profit - self._grain, np.nextafter(self._profit, -1))
                yield None
        self._least = self._profit

    def _rate(self, row: Row) -> float:
        """The follower's best profit. The strategy is kept if it is the best so far."""
        if not self._leader.player.feasible(row[None])[0]:
            return math.inf
        left = self._profits * (1 - row)
        profit = total(left * self._follower.best(left))
        if profit < self._profit:
            self._row, self._profit = row, profit
        return profit

    def _removals(self, budget: float) -> Iterator[Row | None]:
        """Each removal within the budget that may leave ``_sought`` or less. A None is a pause."""
        if budget < 0 or self._sought < 0:
            return
        if not len(self._order):
            yield 0 * self._row
            return
        while True:
            cells, size = _TABLES[self._level]
            if self._sure is None:
                yield from self._tabulate(cells, size)
            assert self._sure
            last = self._sure.finest or self._level == len(_TABLES) - 1
            search = Search(self._sure, self._betters, min(budget, self._leader.may_fit))
            if budget == math.inf:
                self._least = max(self._least, self._lowest(search.least_profit))
            for removed in search.removals(self._highest):
                row = np.zeros_like(self._row)
                row[self._order] = 0 if removed is None else removed
                yield None if removed is None else row
                if not last and search.cells > max(cells // 4, _LEAST_SEARCH):
                    break
            else:
                return
            self._level, self._sure = self._level + 1, None
            del search

    def _tabulate(self, cells: int, size: int) -> Iterator[None]:
        capacities = self._leader.may_fit, self._follower.surely_fits
        sure = SureProfits(self._items, *capacities, self._highest(self._profit), cells, size)
        packed = self._follower.best(self._profits * (1 - self._row))
        yield from sure.fill(self._row[self._order], packed[self._order])
        self._sure = sure

    def _highest(self, profit: float | None = None) -> float:
        """The most that the follower could pack while it is paid only this, or ``_sought``.

        With real numbers a sum may round down, and a lighter packing wins a near tie.
        """
        profit = self._sought if profit is None else profit
        return profit if self._grain else profit * (1 + ROUNDING) + ties.TOLERANCE

    def _lowest(self, packed: float) -> float:
        return packed if self._grain else packed * (1 - ROUNDING) - ties.TOLERANCE

"""The leader's problem, by branch and bound in whole numbers.

The bound comes from an easier game in which the two players take turns, item by item. A follower
who must answer before seeing the later removals can only do worse, so that game's value is a
profit that the real follower is sure of. The idea is Weninger and Fukasawa's.
"""

import math
from typing import NamedTuple

import numpy as np

from stackga.abilities import Proposal, Stop
from stackga.arrays import Ints, Row
from stackga_interdiction.instance import Instance
from stackga_interdiction.knapsack import EMPTY, Front

_TABLE_BYTES = 1 << 26
_NODES_BETWEEN_LOOKS = 64


class SureProfits:
    """The turn-taking game's value, for each first item and pair of capacities left.

    Large capacities are counted in coarser units, always rounding in the leader's favour.
    """

    def __init__(self, instance: Instance) -> None:
        kind = np.min_scalar_type(instance.profits.sum())
        layers = len(instance.profits) + 1
        cells = _TABLE_BYTES // (layers * kind.itemsize)
        narrower = min(instance.leader_capacity, instance.follower_capacity) + 1
        side = max(math.isqrt(cells), cells // narrower)
        self._leader_unit = instance.leader_capacity // side + 1
        self._follower_unit = instance.follower_capacity // side + 1
        budgets = instance.leader_capacity // self._leader_unit + 1
        rooms = instance.follower_capacity // self._follower_unit + 1
        self._table = np.zeros((layers, budgets, rooms), dtype=kind)
        for item in reversed(range(layers - 1)):
            price = instance.leader_weights[item] // self._leader_unit
            weight = -(-instance.follower_weights[item] // self._follower_unit)
            now, later = self._table[item], self._table[item + 1]
            now[:] = later
            if weight < rooms:
                packed = later[:, : rooms - weight] + kind.type(instance.profits[item])
                np.maximum(now[:, weight:], packed, out=now[:, weight:])
            if price < budgets:
                np.minimum(now[price:], later[: budgets - price], out=now[price:])

    def of(self, item: int, budget: int, rooms: Ints) -> Ints:
        return self._table[item, budget // self._leader_unit][rooms // self._follower_unit]


class _Node(NamedTuple):
    """The items before ``item`` are settled."""

    sure_profit: int
    item: int
    spent: int
    removed: int
    """A bit for each item."""
    front: Front


class InterdictionMaster:
    """Rates every strategy exactly, so it has nothing to learn from responses."""

    def __init__(self, instance: Instance) -> None:
        efficiency = instance.profits / np.maximum(instance.follower_weights, 0.5)
        self._order = np.lexsort([-instance.profits, instance.leader_weights, -efficiency])
        self._leader_weights = instance.leader_weights
        self._prices = instance.leader_weights[self._order]
        self._weights = instance.follower_weights[self._order]
        self._profits = instance.profits[self._order]
        self._budget = min(instance.leader_capacity, int(self._prices.sum()))
        self._room = min(instance.follower_capacity, int(self._weights.sum()))
        self._sure = SureProfits(
            Instance(self._room, self._budget, self._weights, self._prices, self._profits)
        )
        self._betters = [self._better_items(item) for item in range(len(self._order))]
        self._proven: Proposal | None = None

    def add(self, leader_row: Row, follower_row: Row) -> None:
        pass

    def best(self, stop: Stop) -> Proposal:
        if self._proven:
            return self._proven
        proposal = self._search(self._budget, math.inf, stop, cheapen=False)
        self._proven = proposal if proposal.complete else None
        return proposal

    def cheapest(self, utility: float, rival: Row, stop: Stop) -> Proposal:
        budget = min(int(self._leader_weights @ rival) - 1, self._budget)
        return self._search(budget, -utility, stop, cheapen=True)

    def _search(self, budget: int, most_profit: float, stop: Stop, *, cheapen: bool) -> Proposal:
        """Each strategy found tightens the budget when ``cheapen``, and else the profit allowed."""
        found: _Node | None = None
        pending = [self._node(0, 0, 0, EMPTY, budget)] if budget >= 0 else []
        roots, steps = pending.copy(), 0
        while pending:
            steps += 1
            if found or cheapen:
                late = steps % _NODES_BETWEEN_LOOKS == 0 and not stop.seconds_left()
                if late or steps > stop.work:
                    break
            node = pending.pop()
            if node.sure_profit > most_profit or node.spent > budget:
                continue
            if node.item < len(self._order):
                pending += self._children(node, budget)
            elif cheapen:
                found, budget = node, node.spent - 1
            else:
                found, most_profit = node, node.sure_profit - 1
        rivals = [*pending, found] if found else pending
        if cheapen and rivals:
            rivals = roots  # The dearer strategies that were passed over may secure more.
        ceiling = -min((node.sure_profit for node in rivals), default=math.inf)
        return Proposal(self._row(found.removed) if found else None, ceiling, not pending)

    def _children(self, node: _Node, budget: int) -> list[_Node]:
        """The more promising one last."""
        _, item, spent, removed, front = node
        wider = front.with_item(self._weights[item], self._profits[item], self._room)
        children = [self._node(item + 1, spent, removed, wider, budget)]
        spent += int(self._prices[item])
        if spent <= budget and not self._betters[item] & ~removed:
            children.append(self._node(item + 1, spent, removed | 1 << item, front, budget))
        return sorted(children, key=lambda child: -child.sure_profit)

    def _node(self, item: int, spent: int, removed: int, front: Front, budget: int) -> _Node:
        later = self._sure.of(item, budget - spent, self._room - front.weights)
        return _Node(int((front.profits + later).max()), item, spent, removed, front)

    def _better_items(self, item: int) -> int:
        """Bits for the earlier items that are in every way as good to remove as this one."""
        better = (
            (self._profits[:item] >= self._profits[item])
            & (self._weights[:item] <= self._weights[item])
            & (self._prices[:item] <= self._prices[item])
        )
        return int.from_bytes(np.packbits(better, bitorder="little").tobytes(), "little")

    def _row(self, removed: int) -> Row:
        row = np.zeros(len(self._order), dtype=np.int64)
        row[self._order] = [removed >> item & 1 for item in range(len(row))]
        return row

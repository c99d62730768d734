"""The game: its players, payoffs and abilities."""

from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

import numpy as np

from stackga import BudgetPlayer, Game, Options, Result, ties
from stackga.abilities import Response, Stop
from stackga.arrays import Floats, Ints, Row, Rows
from stackga.digest import digest
from stackga.files.scope import locate
from stackga.presentation import Bars, Section
from stackga_interdiction import report
from stackga_interdiction.instance import read_instance
from stackga_interdiction.knapsack import best_packing
from stackga_interdiction.master import InterdictionMaster


class InterdictionOptions(Options):
    file: Path


class InterdictionGame(Game):
    """Knapsack interdiction from a .ki file: remove items so that the rest pack poorly.

    Items are numbered from 1. A cost is the share of a player's capacity that is used, so a
    follower with a unit cost of 0.5 has twice the file's capacity.
    """

    Options = InterdictionOptions
    options: InterdictionOptions
    zero_sum = True

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.instance = instance = read_instance(locate(self.options.file))
        self.leader = _player(instance.leader_weights, instance.leader_capacity)
        self.follower = _player(instance.follower_weights, instance.follower_capacity)

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        # Whole numbers this small add up exactly in floating point, in any order.
        left = (1.0 - leader_rows) * self.instance.profits
        profit = left @ follower_rows.T.astype(float)
        return -profit, profit

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        left = (1 - leader_row) * self.instance.profits
        row = best_packing(self.instance.follower_weights, left, self._follower_capacity())
        profit = float(left @ row)
        return Response(row, -profit, profit, evaluations=1)

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        """The follower gets at least what packing greedily gives."""
        weights, profits = self.instance.follower_weights, self.instance.profits
        room = np.full(len(leader_rows), self._follower_capacity())
        ceilings = np.zeros(len(leader_rows))
        for item in np.argsort(weights / np.maximum(profits, 1e-9)):
            packed = (leader_rows[:, item] == 0) & (room >= weights[item])
            room -= packed * weights[item]
            ceilings -= packed * profits[item]
        return ceilings

    def master(self) -> InterdictionMaster:
        return InterdictionMaster(
            replace(self.instance, follower_capacity=self._follower_capacity())
        )

    def fingerprint(self) -> str:
        return digest(*astuple(self.instance))

    def analyse(self, result: Result, seed: int) -> dict[str, Any]:
        nothing = np.zeros(len(self.leader.labels), dtype=np.int64)
        return {"profit_without_interdiction": self.best_response(nothing, Stop()).follower_utility}

    def report(self, result: Result) -> list[Section]:
        return report.sections(self.instance, *self._rows(result), result.details)

    def charts(self, result: Result) -> list[Bars]:
        return report.charts(self.instance, *self._rows(result))

    def _rows(self, result: Result) -> tuple[Row, Row]:
        return self.leader.row(result.leader.strategy), self.follower.row(result.follower.strategy)

    def _follower_capacity(self) -> int:
        everything = int(self.instance.follower_weights.sum())
        if not self.follower.unit_cost:
            return everything
        capacity = _scale(self.instance.follower_capacity) * ties.BUDGET / self.follower.unit_cost
        return int(min(capacity, everything))


def _player(weights: Ints, capacity: int) -> BudgetPlayer:
    return BudgetPlayer(range(1, len(weights) + 1), 2, 1.0, weights / _scale(capacity))


def _scale(capacity: int) -> float:
    """The weight that costs 1. Half a unit stands in for no capacity, as no item fits either."""
    return max(capacity, 0.5)

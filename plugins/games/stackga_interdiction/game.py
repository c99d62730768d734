"""The game: its players, payoffs and abilities."""

from dataclasses import astuple
from functools import cached_property
from typing import Any

import numpy as np

from stackga import BudgetPlayer, Game, Result, ties
from stackga.abilities import Proposal, Response, Stop
from stackga.arrays import Floats, Ints, Row, Rows
from stackga.digest import digest
from stackga.presentation import Bars, Section
from stackga_interdiction import report
from stackga_interdiction.capacity import warn_if_too_fine, weight_of_budget
from stackga_interdiction.instance import Instance
from stackga_interdiction.knapsack import ROUNDING, Knapsack, grain, total
from stackga_interdiction.master import InterdictionMaster
from stackga_interdiction.options import InterdictionOptions


class InterdictionGame(Game):
    """Knapsack interdiction: remove items so that the rest pack poorly.

    Items are numbered from 1. A cost is the share of a player's capacity that is used, so a
    follower with a unit cost of 0.5 has twice the file's capacity.
    """

    Options = InterdictionOptions
    options: InterdictionOptions
    leader: BudgetPlayer
    follower: BudgetPlayer
    zero_sum = True

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.instance = instance = self._instance()
        warn_if_too_fine(instance.leader_weights, instance.leader_capacity, "leader")
        warn_if_too_fine(instance.follower_weights, instance.follower_capacity, "follower")
        self.leader = _player(instance.leader_weights, self._scales[0])
        self.follower = _player(instance.follower_weights, self._scales[1])

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        left = (1.0 - leader_rows) * self.instance.profits
        if self._adds_exactly:
            profit = left @ follower_rows.T.astype(float)
        else:  # In the knapsack's order, so that both round alike.
            profit = np.zeros((len(left), len(follower_rows)))
            for item in reversed(range(left.shape[1])):
                profit += np.outer(left[:, item], follower_rows[:, item])
        return -profit, profit

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        left = (1.0 - leader_row) * self.instance.profits
        row = self._packer().best(left)
        profit = total(left * row)
        return Response(row, -profit, profit, evaluations=1)

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        """The follower gets at least what packing greedily gives."""
        weights, profits = self.instance.follower_weights, self.instance.profits
        room = np.full(len(leader_rows), self._packer().surely_fits)
        ceilings = np.zeros(len(leader_rows))
        for item in np.argsort(weights / np.maximum(profits, 1e-9)):
            packed = (leader_rows[:, item] == 0) & (room >= weights[item])
            room -= packed * weights[item]
            ceilings -= packed * profits[item]
        # The follower gives up a profit within the tie rule's tolerance for a lighter packing.
        return ceilings if self._adds_exactly else ceilings * (1 - ROUNDING) + ties.TOLERANCE

    def master(self) -> InterdictionMaster:
        profits = self.instance.profits.astype(float)
        return InterdictionMaster(self._remover(), self._packer(), profits)

    def follower_oracle(self, leader_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        left = odds @ (1 - leader_rows) * self.instance.profits
        row = self._packer().best(left, tolerance=0.0)
        return Proposal(row, float(left @ row))

    def leader_oracle(self, follower_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        at_stake = odds @ follower_rows * self.instance.profits
        row = self._remover().best(at_stake, tolerance=0.0)
        return Proposal(row, -float(at_stake @ (1 - row)))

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

    def _instance(self) -> Instance:
        return self.options.instance()

    @cached_property
    def _adds_exactly(self) -> bool:
        return bool(grain(self.instance.profits))

    @cached_property
    def _scales(self) -> tuple[float, float]:
        """The weight that costs the leader 1, and that which costs the follower 1."""
        return (
            weight_of_budget(self.instance.leader_weights, self.instance.leader_capacity),
            weight_of_budget(self.instance.follower_weights, self.instance.follower_capacity),
        )

    def _remover(self) -> Knapsack:
        return Knapsack(self.leader, self.instance.leader_weights, self._scales[0])

    def _packer(self) -> Knapsack:
        return Knapsack(self.follower, self.instance.follower_weights, self._follower_capacity())

    def _follower_capacity(self) -> float:
        return self._scales[1] / self.follower.unit_cost if self.follower.unit_cost else np.inf


def _player(weights: Floats | Ints, scale: float) -> BudgetPlayer:
    return BudgetPlayer(range(1, len(weights) + 1), 2, 1.0, weights / scale)

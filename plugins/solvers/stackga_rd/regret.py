"""Minimax regret as a zero-sum game of its own, so that any solver can play it.

The regret of a strategy, at one attacker cost, is how much less it secures than the strategy made
for that cost. The follower of these games gets the regret, and picks the cost that maximises it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stackga import ChoicePlayer, Game, InputError, ties
from stackga.abilities import (
    VALUE_ONLY,
    EstimatesPayoffs,
    HasBestResponse,
    HasCostlyPayoffs,
    HasLeaderCeilings,
    Response,
    Stop,
)
from stackga.arrays import Floats, Row, Rows
from stackga.evaluation import AUDIT_WORK, Evaluator


def regret_game(games: Sequence[Game], ideals: Sequence[float], scales: Sequence[float]) -> Game:
    """``games`` differ in the follower's unit cost, lowest first; regrets are over ``scales``."""
    if not games[0].zero_sum:
        return _CostPicked(games, ideals, scales)
    kind = _SearchedAttack if isinstance(games[0], HasBestResponse) else _AttackPicked
    return kind(games, ideals, scales)


class _Regret(Game):
    zero_sum = True

    def __init__(
        self, games: Sequence[Game], ideals: Sequence[float], scales: Sequence[float]
    ) -> None:
        self.games, self.ideals, self.scales = games, np.array(ideals), np.array(scales)
        self.leader, self.follower = games[0].leader, games[0].follower
        self.noisy = games[0].noisy
        if isinstance(games[0], HasCostlyPayoffs):
            self.pairs_at_once = games[0].pairs_at_once

    @property
    def estimates(self) -> int:
        return sum(game.estimates for game in self.games if isinstance(game, EstimatesPayoffs))

    def payoff_error(self, leader_row: Row, follower_row: Row) -> float:
        return math.nan

    def spec(self) -> dict[str, Any]:
        return {**self.games[0].spec(), "regret_over": [g.follower.unit_cost for g in self.games]}

    def _regret(self, case: int, utility: Any) -> Any:
        return (self.ideals[case] - utility) / self.scales[case]


class _AttackPicked(_Regret):
    """In a zero-sum game the follower may as well pick the attack, with a cost that affords it."""

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        utility = Evaluator(self.games[0]).payoffs(leader_rows, follower_rows)[0]
        regret = self._regret(0, np.asarray(utility))
        for case, game in enumerate(self.games[1:], start=1):
            affordable = game.follower.feasible(follower_rows)
            np.maximum(regret, self._regret(case, utility), out=regret, where=affordable)
        return -regret, regret

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        ceilings = np.full(len(leader_rows), np.inf)
        for case, game in enumerate(self.games):
            if isinstance(game, HasLeaderCeilings):
                regret = self._regret(case, game.leader_ceilings(leader_rows))
                ceilings = np.minimum(ceilings, -regret)
        return ceilings


class _SearchedAttack(_AttackPicked):
    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        """The best of each cost's own best response. Ties between attacks do not matter here."""
        rows, doubted, evaluations = [], [], 0
        for case, game in enumerate(self.games):
            assert isinstance(game, HasBestResponse)
            found = game.best_response(leader_row, replace(stop, gap=VALUE_ONLY, enough=math.inf))
            rows.append(found.row)
            doubted.append(math.inf if found.secured is None else self._regret(case, found.secured))
            evaluations += found.evaluations
        regrets = self.payoffs(leader_row[None], np.array(rows))[1][0]
        worst = ties.choose(np.array(rows), regrets, self.follower.effort(np.array(rows)))
        regret, most = float(regrets[worst]), float(max(doubted))
        response = Response(rows[worst], -regret, regret, evaluations=evaluations)
        if most <= regret + ties.TOLERANCE:
            return response
        return replace(response, proven=False, floor=-most if most < math.inf else None)


class _CostPicked(_Regret):
    """In a general-sum game an attack counts only if it is a best response, so that is needed."""

    def __init__(
        self, games: Sequence[Game], ideals: Sequence[float], scales: Sequence[float]
    ) -> None:
        super().__init__(games, ideals, scales)
        self.follower = ChoicePlayer([game.follower.unit_cost for game in games])

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        regret = np.empty((len(leader_rows), len(follower_rows)))
        for column, (case,) in enumerate(follower_rows):
            evaluator = Evaluator(self.games[case])
            for line, row in enumerate(leader_rows):
                response = evaluator.best_response(row, Stop(work=AUDIT_WORK))
                if response is None or not response.proven:
                    raise InputError(
                        "minimax_regret on a general-sum game needs proven best responses, and "
                        "this game's follower has too many strategies for that."
                    )
                regret[line, column] = self._regret(case, response.leader_utility)
        return -regret, regret

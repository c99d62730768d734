"""The cost-based Stackelberg game of the paper's Table I."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stackga import BudgetPlayer, Game, InputError, Result
from stackga.abilities import Master, Response, Stop
from stackga.arrays import Floats, Ints, Row, Rows
from stackga.presentation import Chart, Section
from stackga_cbsg.analysis import analyse
from stackga_cbsg.arena import Arena, build_arena
from stackga_cbsg.charts import charts
from stackga_cbsg.master.aimed import aimed_attacks
from stackga_cbsg.master.milp import DefenceMaster
from stackga_cbsg.options import VoltageOptions
from stackga_cbsg.payoff.exact import exact_indices
from stackga_cbsg.payoff.sampling import estimate
from stackga_cbsg.report import report
from stackga_cbsg.response.best import best_attack
from stackga_cbsg.stress import COLLAPSE
from stackga_cbsg.uncertainty import LoadModels
from stackga_grid import bus_values


class VoltageGame(Game):
    """An operator buys reactive compensation; an attacker then covertly raises reactive loads."""

    Options = VoltageOptions
    options: VoltageOptions
    leader: BudgetPlayer
    follower: BudgetPlayer
    zero_sum = True
    collapse_utility = -COLLAPSE

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.arena: Arena = build_arena(self.options)
        self.leader = self._player(self.arena.controls, "d")
        self.follower = self._player(self.arena.targets, "a")
        uncertainty = self.options.uncertainty
        self._load_models = LoadModels(self.arena, uncertainty) if uncertainty else None
        self._estimates = [0]  # In a list, so that copies with another follower count here too.

    @property
    def estimates(self) -> int:
        return self._estimates[0]

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        """The attacker gets the expected index, clipped to [nominal, 1]; the operator loses it."""
        shares = self.leader.fractions(_checked(self.leader, leader_rows, "leader"))
        attacks = _checked(self.follower, follower_rows, "follower")
        indices = exact_indices(self.arena.model, shares, attacks, self.options.levels_a - 1)
        unfinished = np.isnan(indices)
        for attack in np.flatnonzero(unfinished.any(axis=0)):
            defences, chances = unfinished[:, attack], self.follower.fractions(attacks[attack])
            indices[defences, attack] = estimate(self.arena.model, shares[defences], chances)[0]
            self._estimates[0] += int(defences.sum())
        return -indices, indices

    def payoff_error(self, leader_row: Row, follower_row: Row) -> float:
        model, shares = self.arena.model, self.leader.fractions(leader_row[None])
        if exact_indices(model, shares, follower_row[None], self.options.levels_a - 1)[0, 0] >= 0:
            return 0.0
        return float(estimate(model, shares, self.follower.fractions(follower_row))[1][0])

    def best_response(self, leader_row: Row, stop: Stop | None = None) -> Response:
        shares = self.leader.fractions(_checked(self.leader, [leader_row], "leader")[0])
        return best_attack(self.arena.model, shares, self.follower, stop or Stop())

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        model = self.arena.model
        shares = self.leader.fractions(_checked(self.leader, leader_rows, "leader"))
        return -aimed_attacks(model, self.follower).strongest(model.rows(model.compensated(shares)))

    def master(self) -> Master:
        return DefenceMaster(self.arena.model, self.leader, self.follower)

    def fingerprint(self) -> str:
        return self.arena.grid.fingerprint

    def analyse(self, result: Result, seed: int) -> Mapping[str, Any]:
        defence = self.leader.row(result.leader.strategy)
        attack = self.follower.row(result.follower.strategy)
        shares = self.leader.fractions(defence)
        details = analyse(self.arena, shares, self.follower.fractions(attack))
        if self._load_models:
            details["uncertainty"] = self._load_models.study(
                shares, attack, self.options.levels_a - 1, seed
            )
        return details

    def report(self, result: Result) -> Sequence[Section]:
        return report(self.arena, self._analysed(result))

    def charts(self, result: Result) -> Sequence[Chart]:
        defence = self.leader.fractions(self.leader.row(result.leader.strategy))
        attack = self.follower.fractions(self.follower.row(result.follower.strategy))
        return charts(self.arena, self._analysed(result), defence, attack)

    def spec(self) -> dict[str, Any]:
        return {**super().spec(), "control_buses": [int(bus) for bus in self.leader.labels]}

    def _analysed(self, result: Result) -> Result:
        """A bare solver's result has no analysis yet."""
        if "index" in result.details:
            return result
        return result.with_details(self.analyse(result, result.params.get("seed", 0)))

    def _player(self, positions: Ints, side: str) -> BudgetPlayer:
        levels, gamma, weights = (
            getattr(self.options, f"{key}_{side}") for key in ("levels", "gamma", "cost_weights")
        )
        key = f"game.cost_weights_{side}"
        weights = bus_values(weights, self.arena.grid, positions, key, unit="weight", default=1.0)
        return BudgetPlayer(self.arena.labels(positions), levels, gamma, weights)


def _checked(player: BudgetPlayer, rows: Any, side: str) -> Rows:
    """The compiled kernel checks no index, so wrong rows must stop here."""
    given = np.asarray(rows)
    if given.ndim != 2 or given.shape[1] != len(player.labels):
        raise InputError(
            f"The {side}'s rows need shape (n, {len(player.labels)}), not {given.shape}."
        )
    whole = given.dtype.kind in "iub" or (given.dtype.kind == "f" and (given % 1 == 0).all())
    if not whole or (given.size and not 0 <= given.min() <= given.max() < player.levels[0]):
        raise InputError(f"The {side}'s levels are whole numbers from 0 to {player.levels[0] - 1}.")
    return given.astype(np.int64, copy=False)

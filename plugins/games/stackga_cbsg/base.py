"""What the voltage game is under any index: its players, and how an answer is explained."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stackga import BudgetPlayer, Game, InputError, Result
from stackga.arrays import Floats, Ints, Row, Rows
from stackga.presentation import Chart, Section
from stackga_cbsg.charts import charts
from stackga_cbsg.instance import Instance, build_instance
from stackga_cbsg.options import VoltageOptions, load_share
from stackga_cbsg.report import report
from stackga_cbsg.stress import COLLAPSE
from stackga_cbsg.uncertainty import LoadModels, ModelOutcome
from stackga_grid import BASE_MVA, bus_values


class CompensationGame(Game):
    """The attacker gets the expected index, clipped to [nominal, 1]; the operator loses it."""

    Options = VoltageOptions
    options: VoltageOptions
    leader: BudgetPlayer
    follower: BudgetPlayer
    zero_sum = True
    collapse_utility = -COLLAPSE

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.instance: Instance = build_instance(self.options)
        self.leader = self._player(self.instance.controls, "d")
        self.follower = self._player(self.instance.targets, "a")
        uncertainty = self.options.uncertainty
        self._load_models = LoadModels(self.instance, uncertainty) if uncertainty else None
        self._estimates = [0]  # In a list, so that copies with another follower count here too.

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"instance" if key == "arena" else key: state[key] for key in state})

    @property
    def estimates(self) -> int:
        return self._estimates[0]

    def fingerprint(self) -> str:
        """It covers the generators' limits and the loads only if the payoffs depend on them."""
        options, grid = self.options, self.instance.grid
        linear = options.index != "loadability"
        if linear and not options.generator_limits and load_share(options.attack_caps) is None:
            return grid.fingerprint
        return grid.network.full_fingerprint()

    def analyse(self, result: Result, seed: int) -> Mapping[str, Any]:
        defence, attack = self._rows(result)
        shares, chances = self.leader.fractions(defence), self.follower.fractions(attack)
        compensation, added = self.instance.powers(shares, chances)
        details = {
            "compensation_mvar": self._mvar_by_label(compensation),
            "attack_mvar": self._mvar_by_label(added),
            **self._findings(shares, chances),
        }
        if self._load_models:
            details["uncertainty"] = self._load_models.study(
                lambda demand: self._under_load(demand, shares, attack), seed
            )
        return details

    def report(self, result: Result) -> Sequence[Section]:
        return report(self.instance, self._analysed(result), self.options.index == "loadability")

    def charts(self, result: Result) -> Sequence[Chart]:
        defence, attack = self._rows(result)
        shares, chances = self.leader.fractions(defence), self.follower.fractions(attack)
        linear = self.options.index != "loadability"
        return charts(self.instance, self._analysed(result), shares, chances, linear)

    def spec(self) -> dict[str, Any]:
        return {**super().spec(), "control_buses": [int(bus) for bus in self.leader.labels]}

    @abstractmethod
    def _findings(self, shares: Floats, chances: Floats) -> dict[str, Any]:
        """The details that depend on the index."""

    @abstractmethod
    def _under_load(self, demand: Floats, shares: Floats, attack: Row) -> ModelOutcome:
        """A pair of strategies, with another net reactive demand at each load bus."""

    def _checked(self, rows: Any, side: str) -> Rows:
        """The compiled kernels check no index, so wrong rows must stop here."""
        player, given = getattr(self, side), np.asarray(rows)
        if given.ndim != 2 or given.shape[1] != len(player.labels):
            raise InputError(
                f"The {side}'s rows need shape (n, {len(player.labels)}), not {given.shape}."
            )
        whole = given.dtype.kind in "iub" or (given.dtype.kind == "f" and (given % 1 == 0).all())
        top = player.levels[0] - 1
        if not whole or (given.size and not 0 <= given.min() <= given.max() <= top):
            raise InputError(f"The {side}'s levels are whole numbers from 0 to {top}.")
        return given.astype(np.int64, copy=False)

    def _shares(self, leader_rows: Any) -> Floats:
        return self.leader.fractions(self._checked(leader_rows, "leader"))

    def _rows(self, result: Result) -> tuple[Row, Row]:
        return self.leader.row(result.leader.strategy), self.follower.row(result.follower.strategy)

    def _analysed(self, result: Result) -> Result:
        """A bare solver's result has no analysis yet."""
        if "index" in result.details:
            return result
        return result.with_details(self.analyse(result, result.params.get("seed", 0)))

    def _mvar_by_label(self, power: Floats) -> dict[str, float]:
        buses = self.instance.grid.load_buses
        return {buses[position]: power[position] * BASE_MVA for position in np.flatnonzero(power)}

    def _player(self, positions: Ints, side: str) -> BudgetPlayer:
        levels, gamma, weights = (
            getattr(self.options, f"{key}_{side}") for key in ("levels", "gamma", "cost_weights")
        )
        key = f"game.cost_weights_{side}"
        weights = bus_values(
            weights, self.instance.grid, positions, key, unit="weight", default=1.0
        )
        return BudgetPlayer(self.instance.labels(positions), levels, gamma, weights)

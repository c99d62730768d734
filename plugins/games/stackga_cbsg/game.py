"""The cost-based Stackelberg game of the paper's Table I, paid by its linear index."""

from dataclasses import replace
from typing import Any

import numpy as np

from stackga import InputError
from stackga.abilities import Master, Response, Stop
from stackga.arrays import Floats, Row, Rows
from stackga_cbsg.analysis import analyse
from stackga_cbsg.base import CompensationGame
from stackga_cbsg.loadability.game import LoadabilityGame
from stackga_cbsg.master.adaptive import AdaptiveMaster
from stackga_cbsg.master.aimed import aimed_attacks
from stackga_cbsg.payoff.exact import exact_indices
from stackga_cbsg.payoff.sampling import estimate
from stackga_cbsg.response.best import best_attack
from stackga_cbsg.stress import StressModel
from stackga_cbsg.uncertainty import ModelOutcome


class VoltageGame(CompensationGame):
    """An operator buys reactive compensation; an attacker then covertly raises reactive loads."""

    def __new__(cls, *_: Any, **options: Any) -> Any:
        # Solvers look for abilities by name, and those below hold only for a linear index.
        if options.get("index") != "loadability":
            return super().__new__(cls)
        if cls is not VoltageGame:
            raise InputError(f"For index: loadability, derive {cls.__name__} from LoadabilityGame.")
        return LoadabilityGame(**options)

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        shares, attacks = self._shares(leader_rows), self._checked(follower_rows, "follower")
        indices = exact_indices(self.instance.model, shares, attacks, self.options.levels_a - 1)
        unfinished = np.isnan(indices)
        for attack in np.flatnonzero(unfinished.any(axis=0)):
            defences, chances = unfinished[:, attack], self.follower.fractions(attacks[attack])
            indices[defences, attack] = estimate(self.instance.model, shares[defences], chances)[0]
            self._estimates[0] += int(defences.sum())
        return -indices, indices

    def payoff_error(self, leader_row: Row, follower_row: Row) -> float:
        return self._expected(self.instance.model, self.leader.fractions(leader_row), follower_row)[
            1
        ]

    def best_response(self, leader_row: Row, stop: Stop | None = None) -> Response:
        shares = self._shares([leader_row])[0]
        return best_attack(self.instance.model, shares, self.follower, stop or Stop())

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        model, shares = self.instance.model, self._shares(leader_rows)
        return -aimed_attacks(model, self.follower).strongest(model.rows(model.compensated(shares)))

    def master(self) -> Master:
        return AdaptiveMaster(self.instance.model, self.leader, self.follower)

    def _findings(self, shares: Floats, chances: Floats) -> dict[str, Any]:
        return analyse(self.instance, shares, chances)

    def _under_load(self, demand: Floats, shares: Floats, attack: Row) -> ModelOutcome:
        model = replace(self.instance.model, nominal=self.instance.grid.stiffness.stress(demand))
        utility, _, sampled = self._expected(model, shares, attack)
        return ModelOutcome(model.nominal_index, utility, sampled)

    def _expected(
        self, model: StressModel, shares: Floats, attack: Row
    ) -> tuple[float, float, bool]:
        """One pair's index, its standard error, and whether it had to be sampled."""
        exact = exact_indices(model, shares[None], attack[None], self.options.levels_a - 1)[0, 0]
        if not np.isnan(exact):
            return float(exact), 0.0, False
        means, errors = estimate(model, shares[None], self.follower.fractions(attack))
        return float(means[0]), float(errors[0]), True

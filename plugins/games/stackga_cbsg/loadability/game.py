"""The game whose index is 1 / loadability, with generators' reactive limits."""

from typing import Any

import numpy as np

from stackga.abilities import Response, Stop
from stackga.arrays import Flags, Floats, Row, Rows
from stackga.errors import warn
from stackga_cbsg.ac_check import ac_check
from stackga_cbsg.base import CompensationGame
from stackga_cbsg.loadability.outcomes import Outcomes
from stackga_cbsg.loadability.response import AttackScan
from stackga_cbsg.loadability.strongest import StrongestAttacks
from stackga_cbsg.stress import COLLAPSE
from stackga_cbsg.uncertainty import ModelOutcome
from stackga_grid.powerflow import margins

_ROWS_A_STEP = 2
"""An attack counts as one step of work for each so many rows of the grid."""
_AGREEMENT = 1e-7
"""How far the indices by long and by short steps may differ."""


class LoadabilityGame(CompensationGame):
    """The voltage game, paid by the AC loading margin."""

    _steps_disagreed = False

    def __init__(self, **options: Any) -> None:
        super().__init__(**{**options, "index": "loadability"})
        self._strongest = StrongestAttacks()

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"_strongest": StrongestAttacks(), **state})

    @property
    def pairs_at_once(self) -> int:
        return self.instance.grid.limited_flow.curves_at_once

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        shares, chances = self._shares(leader_rows), self._chances(follower_rows)
        indices, _, _ = self._expected(self._outcomes(), shares, chances)
        return -indices, indices

    def payoff_error(self, leader_row: Row, follower_row: Row) -> float:
        shares, chances = self._shares([leader_row]), self._chances([follower_row])
        return float(self._outcomes().expected(shares, chances)[1][0, 0])

    def best_response(self, leader_row: Row, stop: Stop | None = None) -> Response:
        shares, stop = self._shares([leader_row]), stop or Stop()
        found = self._scan(self._outcomes(), shares, stop)
        if not found.proven or self._short_steps:
            return found
        # A proven response says that no attack is worse, so every attack's curves decide it.
        again = self._scan(Outcomes.of(self.instance, short_steps=True), shares, stop)
        if again.proven and abs(again.follower_utility - found.follower_utility) <= _AGREEMENT:
            return found
        if again.proven:
            self._distrust_long_steps()
        return again

    def confirm_proof(self, leader_row: Row) -> bool:
        """By short steps: every attack on this defence, and the strongest on each other one."""
        if self._short_steps and not self._steps_disagreed:
            return True
        short, shares = Outcomes.of(self.instance, short_steps=True), self._shares([leader_row])
        claimed = self._strongest.index(shares[0])
        worst = self._scan(short, shares, Stop())
        if not worst.proven:  # An interrupt, or a lost curve that has drawn its own warning.
            return False
        if worst.follower_utility <= claimed + _AGREEMENT and all(
            np.abs(short.expected(defences, attack)[0] - indices).max() <= _AGREEMENT
            for defences, attack, indices in self._strongest.by_attack()
        ):
            return True
        self._strongest = StrongestAttacks()
        self._distrust_long_steps()
        return False

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        """All that is known without a power flow: the index is clipped at its nominal value."""
        return np.full(len(leader_rows), -self._outcomes().nominal_index)

    @property
    def _short_steps(self) -> bool:
        return self._steps_disagreed or getattr(self.options, "short_steps", False)

    def _distrust_long_steps(self) -> None:
        self._steps_disagreed = True
        warn(
            f"{self.instance.grid.name}: a curve that decides a proof ends elsewhere when it is "
            "followed with short steps, so the game takes only those from here on. If the result "
            "claims no proof, solve it again with game.short_steps: true."
        )

    def _outcomes(self) -> Outcomes:
        return Outcomes.of(self.instance, self._short_steps)

    def _chances(self, follower_rows: Any) -> Floats:
        return self.follower.fractions(self._checked(follower_rows, "follower"))

    def _scan(self, outcomes: Outcomes, shares: Floats, stop: Stop) -> Response:
        def rate(attacks: Rows) -> tuple[Floats, Floats]:
            indices, errors, sampled = self._expected(outcomes, shares, self._chances(attacks))
            return indices[0], np.where(sampled, COLLAPSE, (indices + errors)[0].clip(max=COLLAPSE))

        most_tried = stop.work * _ROWS_A_STEP / len(self.instance.grid.network.kinds)
        scan = AttackScan(rate, self.follower, self.pairs_at_once, stop)
        return scan.response(self.instance.attack_caps > 0, most_tried)

    def _expected(
        self, outcomes: Outcomes, shares: Floats, chances: Floats
    ) -> tuple[Floats, Floats, Flags]:
        indices, errors, sampled = outcomes.expected(shares, chances)
        self._strongest.note(shares, chances, indices)
        self._estimates[0] += int(((errors > 0) | sampled).sum())
        if errors[:, ~sampled].any():
            warn(
                f"{self.instance.grid.name}: a continuation failed numerically. Its index is taken "
                "from the middle of the range that is left, and the result claims no proof."
            )
        return indices, errors, sampled

    def _findings(self, shares: Floats, chances: Floats) -> dict[str, Any]:
        check = ac_check(self.instance.grid, *self.instance.powers(shares, chances))
        check["disagreements"] = []  # The payoff is the AC power flow's own.
        states = check["with_limits"]["states"]
        chance, error = self._outcomes().collapse_chances(shares, chances)
        return {
            "index": {name: _index(state) for name, state in states.items()},
            "most_stressed_bus": {name: state["weakest_bus"] for name, state in states.items()},
            "collapse_probability": chance,
            **({} if error is None else {"collapse_probability_error": error}),
            "ac_check": check,
        }

    def _under_load(self, demand: Floats, shares: Floats, attack: Row) -> ModelOutcome:
        grid, flow = self.instance.grid, self._outcomes().flow
        added = grid.by_row(demand - grid.stiffness.demand)[None]
        base = margins(flow, added, np.zeros_like(added))
        if not base.solves[0]:
            index = np.nan if base.lost[0] else COLLAPSE
            return ModelOutcome(index, index, False)
        outcomes = Outcomes(self.instance, flow.with_demand(added[0], base.borne[0]))
        chances = self.follower.fractions(attack[None])
        indices, errors, sampled = outcomes.expected(shares[None], chances)
        lost = errors[0, 0] > 0 and not sampled[0]
        return ModelOutcome(
            outcomes.nominal_index, np.nan if lost else indices[0, 0], bool(sampled[0])
        )


def _index(state: dict[str, Any]) -> float | None:
    if state["solves"] is False:
        return COLLAPSE
    return state["loadability"] and 1 / state["loadability"]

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
from stackga_cbsg.stress import COLLAPSE
from stackga_cbsg.uncertainty import Trial
from stackga_grid.powerflow import margins

_ROWS_A_STEP = 2
"""An attack counts as one step of work for each so many rows of the grid."""


class LoadabilityGame(CompensationGame):
    """The voltage game, paid by the AC loading margin."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{**options, "index": "loadability"})

    @property
    def pairs_at_once(self) -> int:
        return self.arena.grid.limited_flow.curves_at_once

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        indices, _, _ = self._expected(self._shares(leader_rows), follower_rows)
        return -indices, indices

    def payoff_error(self, leader_row: Row, follower_row: Row) -> float:
        shares, chances = self._shares([leader_row]), self.follower.fractions(follower_row[None])
        return float(Outcomes.of(self.arena).expected(shares, chances)[1][0, 0])

    def best_response(self, leader_row: Row, stop: Stop | None = None) -> Response:
        shares, stop = self._shares([leader_row]), stop or Stop()

        def rate(attacks: Rows) -> tuple[Floats, Floats]:
            indices, errors, sampled = self._expected(shares, attacks)
            return indices[0], np.where(sampled, COLLAPSE, (indices + errors)[0].clip(max=COLLAPSE))

        most_tried = stop.work * _ROWS_A_STEP / len(self.arena.grid.network.kinds)
        scan = AttackScan(rate, self.follower, self.pairs_at_once, stop)
        return scan.response(self.arena.attack_caps > 0, most_tried)

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        """All that is known without a power flow: the index is clipped at its nominal value."""
        return np.full(len(leader_rows), -Outcomes.of(self.arena).nominal_index)

    def _expected(self, shares: Floats, attacks: Rows) -> tuple[Floats, Floats, Flags]:
        chances = self.follower.fractions(self._checked(attacks, "follower"))
        indices, errors, sampled = Outcomes.of(self.arena).expected(shares, chances)
        self._estimates[0] += int(((errors > 0) | sampled).sum())
        if errors[:, ~sampled].any():
            warn(
                f"{self.arena.grid.name}: a continuation failed numerically. Its index is taken "
                "from the middle of the range that is left, and the result claims no proof."
            )
        return indices, errors, sampled

    def _findings(self, shares: Floats, chances: Floats) -> dict[str, Any]:
        check = ac_check(self.arena.grid, *self.arena.powers(shares, chances))
        check["disagreements"] = []  # The payoff is the AC power flow's own.
        states = check["with_limits"]["states"]
        chance, error = Outcomes.of(self.arena).collapse_chances(shares, chances)
        return {
            "index": {name: _index(state) for name, state in states.items()},
            "most_stressed_bus": {name: state["weakest_bus"] for name, state in states.items()},
            "collapse_probability": chance,
            **({} if error is None else {"collapse_probability_error": error}),
            "ac_check": check,
        }

    def _trial(self, demand: Floats, shares: Floats, attack: Row) -> Trial:
        grid, flow = self.arena.grid, self.arena.grid.limited_flow
        added = grid.by_row(demand - grid.stiffness.demand)[None]
        base = margins(flow, added, np.zeros_like(added))
        if not base.solves[0]:
            index = np.nan if base.lost[0] else COLLAPSE
            return Trial(index, index, False)
        outcomes = Outcomes(self.arena, flow.with_demand(added[0], base.borne[0]))
        chances = self.follower.fractions(attack[None])
        indices, errors, sampled = outcomes.expected(shares[None], chances)
        lost = errors[0, 0] > 0 and not sampled[0]
        return Trial(outcomes.nominal_index, np.nan if lost else indices[0, 0], bool(sampled[0]))


def _index(state: dict[str, Any]) -> float | None:
    if state["solves"] is False:
        return COLLAPSE
    return state["loadability"] and 1 / state["loadability"]

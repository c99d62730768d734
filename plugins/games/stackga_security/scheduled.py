"""The security game in which a resource takes a schedule, and so covers several targets."""

from dataclasses import astuple
from typing import Any

import numpy as np

from stackga import Mixture, Result, ties
from stackga.abilities import Proposal, Stop
from stackga.arrays import Floats, Rows
from stackga.digest import digest
from stackga.errors import listing
from stackga.presentation import Section
from stackga_security import report
from stackga_security.base import CoverageGame, defender_with
from stackga_security.covering import best_cover
from stackga_security.options import SecurityOptions
from stackga_security.schedules import Schedules, load_schedules
from stackga_security.table import NamedTargets, load_targets

_ROUNDING = 1e-14


class ScheduledGame(CoverageGame):
    """Each resource takes one schedule or none, and a target on any schedule taken is covered.

    The defender has a variable for each schedule, which is 1 if it is taken.

    Parameters
    ----------
    **options
        The keys of ``SecurityOptions``, with ``schedules`` among them.
    """

    Options = SecurityOptions
    options: SecurityOptions

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        named, self._schedules = self._instance()
        self._face(named)
        self.leader = defender_with(named.compact.resources, self._schedules.names, 2)

    def weighted_oracle(
        self, follower_rows: Rows, leader_weights: Floats, follower_weights: Floats, stop: Stop
    ) -> Proposal:
        """The schedules with the best weighted sum of both players' payoffs against the rows."""
        game = self._named.compact
        attacks = np.arange(len(game.priors)), follower_rows
        uncovered, size, gains = 0.0, 0.0, np.zeros(len(self._named.names))
        for stakes, weights in ((game.defender, leader_weights), (game.attacker, follower_weights)):
            shares = np.outer(weights, game.priors)
            uncovered += float((shares * stakes.uncovered[attacks]).sum())
            size += float((abs(shares) * (abs(stakes.uncovered) + abs(stakes.gain))[attacks]).sum())
            np.add.at(gains, follower_rows, shares * stakes.gain[attacks])
        found = best_cover(self._schedules, gains, self._resources(), stop)
        return Proposal(found.row, uncovered + found.ceiling + _ROUNDING * size, found.complete)

    def leader_oracle(self, follower_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        """The best schedules against an attacker who draws a row by ``odds``."""
        return self.weighted_oracle(follower_rows, odds, np.zeros(len(odds)), stop)

    def follower_oracle(self, leader_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        """The attacker's best targets against a defender who draws a row by ``odds``."""
        replies, _, attacker = self._replies((odds @ self._coverage(leader_rows))[None])
        return Proposal(replies[0], float(attacker[0]))

    def fingerprint(self) -> str:
        holds = self._schedules.holds
        return digest(astuple(self._named), self._schedules.names, holds.indptr, holds.indices)

    def analyse(self, result: Result, seed: int) -> dict[str, Any]:
        """Adds each target's ``coverage``, and the ``duties`` from which a roster is drawn."""
        names, coverage = self._named.names, self._coverage_in(result).tolist()
        rows = self._mixture(result).rows
        return {
            "coverage": dict(zip(names, coverage, strict=True)),
            "duties": [report.duties(self._named, self._schedules, row) for row in rows],
        }

    def report(self, result: Result) -> list[Section]:
        named, coverage = self._named, self._coverage_in(result)
        taken = sum(result.leader.strategy.values())
        lines = [
            f"On average {taken:.6g} of {named.compact.resources:,} resources take a schedule."
        ]
        if "support" not in result.details:
            lines.append("This is a pure strategy, which the attacker foresees. 'sse' randomises.")
        if left_out := np.flatnonzero(self._schedules.holds.sum(axis=0) == 0).tolist():
            lines.append(f"No schedule holds {listing(named.names[each] for each in left_out)}.")
        return [
            report.schedules_table(named, self._schedules, result.leader.strategy, lines),
            report.coverage_table(named, coverage, counts_resources=False),
            report.attacks_table(named, coverage, self._attacked_in(result)),
        ]

    def _instance(self) -> tuple[NamedTargets, Schedules]:
        named = load_targets(self.options)
        return named, load_schedules(self.options, named.names)

    def _coverage(self, leader_rows: Rows) -> Floats:
        return np.minimum(self._schedules.held_by @ np.transpose(leader_rows), 1.0).T

    def _coverage_in(self, result: Result) -> Floats:
        mixture = self._mixture(result)
        return np.minimum(mixture.odds @ self._coverage(mixture.rows), 1.0)

    def _mixture(self, result: Result) -> Mixture:
        if not (support := result.details.get("support")):
            return Mixture.pure(self.leader.row(result.leader.strategy))
        rows = np.array([self.leader.row(each["strategy"]) for each in support])
        return Mixture(rows, np.array([each["probability"] for each in support]))

    def _resources(self) -> int:
        count, unit_cost = len(self._schedules.names), self.leader.unit_cost
        return int(min(ties.BUDGET / unit_cost, count)) if unit_cost else count

"""The game: its players, payoffs and abilities."""

from dataclasses import astuple
from typing import Any

import numpy as np

from stackga import BudgetPlayer, ChoicePlayer, Game, Result, ties
from stackga.abilities import Response, Stop
from stackga.arrays import Floats, Row, Rows
from stackga.digest import digest
from stackga.presentation import Bars, Section
from stackga.targets import Stakes, Targets
from stackga_security import report
from stackga_security.options import SecurityOptions
from stackga_security.table import load_targets


class SecurityGame(Game):
    """Targets and resources: the defender spreads coverage, and each attacker type picks a target.

    Utilities are averaged over the types. The defender's cost is the share of resources used.
    """

    Options = SecurityOptions
    options: SecurityOptions

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._named = named = load_targets(self.options)
        resources, levels = self.options.resources, self.options.levels
        # With no resources, even one step of coverage must cost more than the budget.
        self.leader = BudgetPlayer(named.names, levels, 1 / resources if resources else levels)
        self.follower = ChoicePlayer(dict.fromkeys(named.types, named.names))
        defender, attacker = named.compact.defender, named.compact.attacker
        self.zero_sum = not np.add(astuple(defender), astuple(attacker)).any()

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        coverage, game = self.leader.fractions(leader_rows), self.targets()
        defender, attacker = np.zeros((2, len(leader_rows), len(follower_rows)))
        for kind, attacked in enumerate(follower_rows.T):
            defender += self._weighted(game.defender, kind, coverage)[:, attacked]
            attacker += self._weighted(game.attacker, kind, coverage)[:, attacked]
        return defender, attacker

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        replies, defender, attacker = self._replies(leader_row[None])
        attacks = self.targets().attacker.covered.size
        return Response(replies[0], float(defender[0]), float(attacker[0]), evaluations=attacks)

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        return self._replies(leader_rows)[1]

    def targets(self) -> Targets:
        return self._named.compact

    def fingerprint(self) -> str:
        return digest(astuple(self._named))

    def can_explain(self, result: Result) -> bool:
        return True

    def report(self, result: Result) -> list[Section]:
        return report.sections(self._named, *self._answer(result))

    def charts(self, result: Result) -> list[Bars]:
        return report.charts(self._named, *self._answer(result))

    def _replies(self, leader_rows: Rows) -> tuple[Rows, Floats, Floats]:
        """The best response to each row, with both utilities. Each type decides on its own."""
        coverage, game = self.leader.fractions(leader_rows), self.targets()
        each_row, each_target = (np.arange(size) for size in coverage.shape)
        no_effort = np.zeros(len(each_target))
        replies, totals = [], np.zeros((2, len(leader_rows)))
        for kind in range(len(game.priors)):
            favour = self._weighted(game.defender, kind, coverage)
            utility = self._weighted(game.attacker, kind, coverage)
            reply = ties.choose_each(each_target[:, None], utility, no_effort, favour)
            replies.append(reply)
            totals += favour[each_row, reply], utility[each_row, reply]
        return np.array(replies).T, totals[0], totals[1]

    def _weighted(self, stakes: Stakes, kind: int, coverage: Floats) -> Floats:
        return self.targets().priors[kind] * stakes.of_type(kind).at(coverage)

    def _answer(self, result: Result) -> tuple[Floats, Row]:
        """The coverage, which may lie between the levels, and each type's target."""
        coverage = [result.leader.strategy.get(name, 0.0) for name in self._named.names]
        return np.array(coverage), self.follower.row(result.follower.strategy)

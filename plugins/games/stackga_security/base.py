"""What the security games with a rational attacker share, whatever the defender's moves are."""

from abc import abstractmethod
from dataclasses import astuple

import numpy as np

from stackga import BudgetPlayer, ChoicePlayer, Game, Result, ties
from stackga.abilities import Response, Stop
from stackga.arrays import Floats, Row, Rows
from stackga.presentation import Bars
from stackga.targets import Stakes
from stackga_security import report
from stackga_security.table import NamedTargets


def defender_with(resources: int, labels: list[str], levels: int) -> BudgetPlayer:
    """A player who can pay for full effort on ``resources`` of the labels."""
    # With no resources, even one step of effort must cost more than the budget.
    return BudgetPlayer(labels, levels, 1 / resources if resources else levels)


class CoverageGame(Game):
    """The defender's strategy sets each target's coverage, and each attacker type picks a target.

    Utilities are averaged over the types.
    """

    def _face(self, named: NamedTargets) -> None:
        self._named = named
        self.follower = ChoicePlayer(dict.fromkeys(named.types, named.names))
        defender, attacker = named.compact.defender, named.compact.attacker
        self.zero_sum = not np.add(astuple(defender), astuple(attacker)).any()

    @abstractmethod
    def _coverage(self, leader_rows: Rows) -> Floats:
        """Each target's chance of being covered, for each row."""

    @abstractmethod
    def _coverage_in(self, result: Result) -> Floats:
        """Each target's chance of being covered in an answer, which may be mixed."""

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        coverage, game = self._coverage(leader_rows), self._named.compact
        defender, attacker = np.zeros((2, len(leader_rows), len(follower_rows)))
        for kind, attacked in enumerate(follower_rows.T):
            defender += self._weighted(game.defender, kind, coverage)[:, attacked]
            attacker += self._weighted(game.attacker, kind, coverage)[:, attacked]
        return defender, attacker

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        replies, defender, attacker = self._replies(self._coverage(leader_row[None]))
        attacks = self._named.compact.attacker.covered.size
        return Response(replies[0], float(defender[0]), float(attacker[0]), evaluations=attacks)

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        return self._replies(self._coverage(leader_rows))[1]

    def can_explain(self, result: Result) -> bool:
        return True

    def charts(self, result: Result) -> list[Bars]:
        game, attacked = self._named.compact, self._attacked_in(result)
        attacks = np.bincount(attacked, game.priors, len(self._named.names)).astype(float)
        return report.charts(self._named, self._coverage_in(result), attacks)

    def _attacked_in(self, result: Result) -> Row:
        return self.follower.row(result.follower.strategy)

    def _replies(self, coverage: Floats) -> tuple[Rows, Floats, Floats]:
        """The best response to each line, with both utilities. Each type decides on its own."""
        game = self._named.compact
        each_row, each_target = (np.arange(size) for size in coverage.shape)
        no_effort = np.zeros(len(each_target))
        replies, totals = [], np.zeros((2, len(coverage)))
        for kind in range(len(game.priors)):
            favour = self._weighted(game.defender, kind, coverage)
            utility = self._weighted(game.attacker, kind, coverage)
            reply = ties.choose_each(each_target[:, None], utility, no_effort, favour)
            replies.append(reply)
            totals += favour[each_row, reply], utility[each_row, reply]
        return np.array(replies).T, totals[0], totals[1]

    def _weighted(self, stakes: Stakes, kind: int, coverage: Floats) -> Floats:
        return self._named.compact.priors[kind] * stakes.of_type(kind).at(coverage)

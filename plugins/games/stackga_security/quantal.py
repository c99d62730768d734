"""The security game against an attacker who picks at random, and favours the appealing targets."""

from dataclasses import astuple
from typing import Any

import numpy as np

from stackga import ChoicePlayer, Game, InputError, Result
from stackga.arrays import Floats, Rows
from stackga.digest import digest
from stackga.errors import listing
from stackga.presentation import Bars, Section
from stackga.targets import QuantalTargets, Targets
from stackga_security import report
from stackga_security.base import defender_with
from stackga_security.options import Attacker, SecurityOptions
from stackga_security.table import load_targets


class QuantalGame(Game):
    """The defender spreads coverage, and the attacker draws a target by the quantal or suqr model.

    The attacker has no decision left to make, so the follower has a single strategy, and
    ``payoffs`` gives the expectation over his draw.

    Parameters
    ----------
    **options
        The keys of ``SecurityOptions``, with ``attacker`` among them.
    """

    Options = SecurityOptions
    options: SecurityOptions

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if not (attacker := self.options.attacker) or not self.options.is_quantal:
            raise InputError("game.attacker: this game needs the model 'quantal' or 'suqr'.")
        self._named = named = load_targets(self.options)
        if len(named.types) > 1:
            raise InputError(
                f"game.attacker: a {attacker.model} attacker with several attacker types "
                f"({listing(named.types)}) is a combination that stackga does not solve. "
                "Keep one type, by giving the others a prior of 0 in 'priors'."
            )
        self._quantal = _quantal_targets(named.compact, attacker)
        self.leader = defender_with(self.options.resources, named.names, self.options.levels)
        self.follower = ChoicePlayer([f"{attacker.model} response"])

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        defender, attacker = self._quantal.utilities(self.leader.fractions(leader_rows))
        each_reply = np.ones(len(follower_rows))
        return np.outer(defender, each_reply), np.outer(attacker, each_reply)

    def quantal_targets(self) -> QuantalTargets:
        return self._quantal

    def fingerprint(self) -> str:
        return digest(
            astuple(self._named), self._quantal.uncovered_appeal, self._quantal.deterrence
        )

    def can_explain(self, result: Result) -> bool:
        return True

    def report(self, result: Result) -> list[Section]:
        coverage = self._named.by_target(result.leader.strategy)
        odds = self._quantal.odds(coverage)
        return [
            report.coverage_table(self._named, coverage),
            report.odds_table(self._named, coverage, odds),
            *report.rational_assumption(result),
        ]

    def charts(self, result: Result) -> list[Bars]:
        coverage = self._named.by_target(result.leader.strategy)
        return report.charts(self._named, coverage, self._quantal.odds(coverage))


def _quantal_targets(targets: Targets, attacker: Attacker) -> QuantalTargets:
    stakes = targets.attacker.of_type(0)
    with np.errstate(over="ignore", invalid="ignore"):
        if attacker.weights is None:
            rationality = attacker.rationality or 0.0
            appeal, deterrence = rationality * stakes.uncovered, -rationality * stakes.gain
        else:
            of_coverage, of_reward, of_penalty = attacker.weights
            appeal = of_reward * stakes.uncovered + of_penalty * stakes.covered
            deterrence = np.full(len(appeal), -of_coverage)
        if not np.isfinite(abs(appeal).sum() + abs(deterrence).sum()):
            raise InputError("game.attacker: with these payoffs, its numbers are too large.")
    return QuantalTargets(targets, appeal, deterrence)

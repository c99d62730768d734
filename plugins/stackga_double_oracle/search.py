"""The double-oracle loop of McMahan, Gordon and Blum."""

import math
from dataclasses import dataclass

import numpy as np

from stackga import Mixture, Observer, ties
from stackga.abilities import Stop
from stackga.arrays import Row
from stackga.evaluation import Evaluator
from stackga_double_oracle.oracles import Oracle, Reply, Side
from stackga_double_oracle.restricted import RestrictedGame


def tolerance(value: float) -> float:
    """The tie tolerance, taken relative above 1: odds are not exact, so neither is their value."""
    return ties.TOLERANCE * max(1.0, abs(value))


@dataclass(frozen=True)
class Commitment:
    """A mixture of the leader's, and the strongest reply that is known."""

    mixture: Mixture
    reply: Row
    utility: float
    floor: float
    """What it is proven to secure; -inf if nothing is."""


class DoubleOracleSearch:
    def __init__(
        self, evaluator: Evaluator, leader: Oracle, follower: Oracle, start: Commitment
    ) -> None:
        self._leader, self._follower = leader, follower
        self._replier = Side(evaluator, "follower")
        self._restricted = RestrictedGame(evaluator, start.mixture.rows[0], start.reply)
        self.best = start
        self.ceiling = math.inf
        self.threat = Mixture.pure(start.reply)
        """The follower's mixture that holds the leader to the ceiling."""
        self.iterations = 0

    @property
    def gap(self) -> float:
        return self.ceiling - self.best.floor

    def run(self, stop: Stop, wanted_gap: float, observer: Observer) -> str:
        """Says why it ended."""
        restricted = self._restricted
        while equilibrium := restricted.equilibrium(stop):
            defence, attack = equilibrium
            reply = self._follower.answer(defence, stop)
            added = restricted.add_followers(reply.rows)
            self._record_defence(defence, reply)
            counter = self._leader.answer(attack, stop)
            added += restricted.add_leaders(counter.rows)
            if counter.ceiling <= self.ceiling:
                self.ceiling, self.threat = counter.ceiling, attack
            self.iterations += 1
            self._tell(observer)
            if self.gap <= tolerance(self.best.utility):
                return "proof"
            if self.gap <= wanted_gap * abs(self.best.utility):
                return "gap"
            if not added and stop.seconds_left():
                return "precision" if math.isfinite(self.gap) else "converged"
        return "precision" if stop.seconds_left() else "time_limit"

    def _record_defence(self, defence: Mixture, reply: Reply) -> None:
        if not len(reply.rows):
            return
        found, best = self._rated(defence, reply), self.best
        if self._follower.method == "search":
            # Nothing is proven, so both meet every reply known, and the better of them stays.
            self.best = best = self._rated(best.mixture, Reply(best.reply[None], -best.floor))
            better = found.utility > best.utility + tolerance(best.utility)
        else:
            better = found.floor > best.floor + ties.TOLERANCE
        if better:
            self.best = found

    def _rated(self, defence: Mixture, reply: Reply) -> Commitment:
        rows = reply.rows[:1]
        if math.isinf(reply.ceiling):
            rows = np.vstack([rows, self._restricted.followers])
        gains = self._replier.expected(rows, defence)
        best = ties.choose(rows, gains, self._replier.player.effort(rows))
        return Commitment(defence, rows[best], -gains[best], -max(reply.ceiling, gains[best]))

    def _tell(self, observer: Observer) -> None:
        curves = {"lower_bound": self.best.floor, "upper_bound": self.ceiling}
        curves["support_size"] = len(self.best.mixture.odds)
        observer.on_step(self.iterations, {k: v for k, v in curves.items() if math.isfinite(v)})
        observer.on_progress(self.iterations, None, "Generating strategies")

"""The linear programs that set the odds.

Each has a column for a strategy of the leader and a row for one of the follower. It starts with a
few of each, and takes more from the restricted game only when they would change its optimum.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stackga.core import ties
from stackga.core.abilities import Stop
from stackga.core.basics.arrays import Floats, Ints
from stackga.core.mixed_ties import EPSILON, ROUNDING
from stackga.mixing.linear import is_violated, maximise_chances
from stackga.mixing.oracles import Query, highest_distinct
from stackga.mixing.restricted import RestrictedGame
from stackga.optimise.program import Program

_CLEARLY = 1.05 * ties.TOLERANCE
_NOISE = 10 * EPSILON
_FEWEST_TAKEN = 8
_MOST_DRIFT = 100.0
"""By how many times the target row may outgrow the follower's rows, or they it."""
_SMOOTHING, _LEAST_SMOOTHED = 0.6, 1e-5
_ALL = slice(None)
_SETTINGS = {"simplex_strategy": 0}
"""HiGHS then takes the primal simplex after new columns, which leave the last basis feasible."""
# The first column is the violation that every row may share. These rows precede the follower's.
_VIOLATION, _TARGET_ROW, _FIXED_ROWS = 0, 1, 2


@dataclass(frozen=True)
class Optimum:
    """A program's solution. Strategies are positions in the restricted game."""

    leaders: Ints
    odds: Floats
    violation: float
    followers: Ints
    prices: Floats
    """The duals of the rows of ``followers``, all above 0."""
    utility_weight: float
    """The weight of the leader's own utility, on the scale of ``prices``."""


class MixtureProgram(ABC):
    """Finds odds x with ``x @ excess <= limits + violation``, and the least violation."""

    least_violation = -math.inf
    is_seeking_target = has_met_target = False

    def __init__(self, table: RestrictedGame, leaders: Ints, followers: Ints) -> None:
        self.table = table
        self.leaders, self.followers = np.empty((2, 0), dtype=np.int64)
        self.is_infeasible = False
        self._reach = 0.0
        self._program = Program(maximise=True, settings=_SETTINGS)
        self._program.add_columns([-1.0])
        self._program.add_rows([[0.0], [-1.0]], [1.0, -np.inf], [1.0, np.inf])
        self.take(leaders, followers)

    @abstractmethod
    def excess(self, leaders: Any, followers: Any) -> Floats:
        """The entries of these columns and rows, with a line for each leader."""

    @abstractmethod
    def scores(self, optimum: Optimum) -> tuple[Floats, Floats]:
        """The score of each leader held, and the size of the terms that make it up."""

    @abstractmethod
    def query(self, optimum: Optimum, to_beat: float) -> Query:
        """Asks for the strategy of the leader with the highest score."""

    def limits(self, followers: Any) -> Floats:
        return np.zeros_like(self.table.follower_efforts[followers])

    def solve(self, stop: Stop) -> Optimum | None:
        self._program.set_bounds([_VIOLATION], *self._violation_bounds())
        found = self._program.solve(stop)
        self.is_infeasible = found.status == "infeasible"
        if found.point is None or found.duals is None or found.status == "stopped":
            return None
        priced = found.duals[_FIXED_ROWS:] > 0
        odds, prices = found.point[1:], found.duals[_FIXED_ROWS:][priced]
        weight = max(found.duals[_TARGET_ROW], 0.0)
        violation = found.point[_VIOLATION]
        return Optimum(self.leaders, odds, violation, self.followers[priced], prices, weight)

    def extend(self, optimum: Optimum) -> bool:
        """Takes in the held strategies that would change the optimum. False if there are none."""
        used = optimum.odds > 0
        excess, odds = self.excess(optimum.leaders[used], _ALL), optimum.odds[used]
        violations = odds @ excess - self.limits(_ALL)
        allowed = violations[self.followers].max(initial=self.least_violation)
        followers = _most_above(violations - _NOISE * (odds @ abs(excess)), allowed, self.followers)
        scores, sizes = self.scores(optimum)
        leaders = _most_above(scores - _NOISE * sizes, scores[self.leaders].max(), self.leaders)
        self.take(leaders, followers)
        return bool(len(leaders) or len(followers))

    def take(self, leaders: Ints, followers: Ints) -> None:
        if len(leaders):
            excess, (costs, shortfalls) = self.excess(leaders, self.followers), self._own(leaders)
            entries = np.vstack([np.ones(len(leaders)), shortfalls, excess.T])
            self._program.add_columns(costs, 0.0, 1.0, entries=entries)
            self.leaders = np.append(self.leaders, leaders)
            self._reach = max(self._reach, abs(entries[1:]).max())
        if len(followers):
            excess, limits = self.excess(self.leaders, followers), self.limits(followers)
            entries = np.column_stack([-np.ones(len(followers)), excess.T])
            self._program.add_rows(entries, upper=limits)
            self.followers = np.append(self.followers, followers)
            self._reach = max(self._reach, abs(excess - limits).max())

    def _own(self, leaders: Ints) -> tuple[Floats, Floats]:
        """The objective's coefficients for these columns, and their entries in the target row."""
        return np.zeros(len(leaders)), np.zeros(len(leaders))

    def _violation_bounds(self) -> tuple[float, float]:
        reach = 2 * self._reach or 1.0  # Bounds that never bind tell the program its scale.
        return max(self.least_violation, -reach), reach


class MinimaxProgram(MixtureProgram):
    """Holds the follower's best payoff as low as possible. That solves a zero-sum game."""

    def __init__(
        self, table: RestrictedGame, leaders: Ints, followers: Ints, offset: float
    ) -> None:
        self._offset = offset  # Payoffs enter less this, so a large common part costs no precision.
        self._average: Floats | None = None
        super().__init__(table, leaders, followers)

    def excess(self, leaders: Any, followers: Any) -> Floats:
        return _block(self.table.follower_payoffs, leaders, followers) - self._offset

    def solve(self, stop: Stop) -> Optimum | None:
        """The prices are the follower's mixture, so they are made to add up to 1."""
        found = super().solve(stop)
        if found is None or not len(found.prices):
            return None
        return replace(found, prices=found.prices / found.prices.sum())

    def smoothed(self, optimum: Optimum) -> Optimum:
        """The optimum with its prices averaged over the rounds, since they swing widely."""
        totals = np.bincount(optimum.followers, optimum.prices, len(self.table.followers))
        prices: Floats = totals.astype(float)
        if self._average is not None:
            prices = _SMOOTHING * self._average + (1 - _SMOOTHING) * prices
        self._average, kept = prices, np.flatnonzero(prices > _LEAST_SMOOTHED)
        return replace(optimum, followers=kept, prices=prices[kept] / prices[kept].sum())

    def scores(self, optimum: Optimum) -> tuple[Floats, Floats]:
        paid = self.table.follower_payoffs[:, optimum.followers]
        return -paid @ optimum.prices, abs(paid) @ optimum.prices

    def query(self, optimum: Optimum, to_beat: float) -> Query:
        odds, none = optimum.prices, np.zeros(len(optimum.prices))
        leader, follower = (odds, none) if self.table.game.zero_sum else (none, -odds)
        return Query("leader", self.table.followers[optimum.followers], leader, follower, to_beat)


class ReplyProgram(MixtureProgram):
    """The mixtures to which one strategy of the follower is a best reply.

    At first it looks for any that gives the leader ``target``. Most replies have none, and the
    duals then prove it. After ``maximise`` it looks for the one that gives the leader most.
    """

    least_violation = 0.0

    def __init__(
        self, table: RestrictedGame, leaders: Ints, followers: Ints, reply: int, target: float
    ) -> None:
        self.table, self.reply, self._target = table, reply, target
        self.is_seeking_target = True
        self._start(leaders, followers)

    def extend(self, optimum: Optimum) -> bool:
        has_grown = super().extend(optimum)
        if has_grown and self.is_seeking_target:
            # The first few strategies may say nothing of the payoffs' size, as when they all tie.
            drift = self._fair_rate(self.leaders, self.followers) / self._exchange_rate
            if max(drift, 1 / drift) > _MOST_DRIFT:
                self._start(self.leaders, self.followers)
        return has_grown

    def maximise(self) -> None:
        self.is_seeking_target = False
        self._program.set_row_bounds([_TARGET_ROW], -np.inf, np.inf)
        self._program.set_costs(_ALL, np.append(0.0, self._own(self.leaders)[0]))  # type: ignore[arg-type]

    def excess(self, leaders: Any, followers: Any) -> Floats:
        """How much more each of ``followers`` pays the follower than the reply does."""
        other = _block(self.table.follower_payoffs, leaders, followers)
        own = self.table.follower_payoffs[leaders, self.reply][:, None]
        excess = other - own
        if (cheaper := self._is_cheaper(followers)).any():
            excess[:, cheaper] += 2 * ROUNDING * (abs(other[:, cheaper]) + abs(own))
        return excess

    def limits(self, followers: Any) -> Floats:
        """A tie goes to the cheaper reply, so those must pay clearly less."""
        return -_CLEARLY * self._is_cheaper(followers)

    def solve(self, stop: Stop) -> Optimum | None:
        found = super().solve(stop)
        if found is None:
            return None
        odds, weight = found.odds, self._exchange_rate * found.utility_weight
        if self.is_seeking_target:
            self.has_met_target = found.violation <= 0
        else:
            odds, weight = self._tightened(odds, stop), 1.0
        return replace(found, odds=odds, utility_weight=weight)

    def scores(self, optimum: Optimum) -> tuple[Floats, Floats]:
        gains = optimum.utility_weight * self.table.leader_payoffs[:, self.reply]
        excess = self.excess(_ALL, optimum.followers)
        return gains - excess @ optimum.prices, abs(gains) + abs(excess) @ optimum.prices

    def query(self, optimum: Optimum, to_beat: float) -> Query:
        others = optimum.followers != self.reply
        prices = optimum.prices[others]
        return Query(
            "leader",
            self.table.followers[np.append(self.reply, optimum.followers[others])],
            np.append(optimum.utility_weight, np.zeros(len(prices))),
            np.append(prices.sum(), -prices),
            to_beat,
            int(self.reply),
        )

    def score_for(self, optimum: Optimum, utility: float) -> float:
        """A mixture that draws the reply and gives ``utility`` has a strategy that scores this."""
        margins = optimum.prices @ self.limits(optimum.followers)
        return float(optimum.utility_weight * utility - margins)

    def ceiling(self, optimum: Optimum, highest_score: float) -> float:
        """By weak duality, no mixture that draws the reply gives the leader more."""
        above = highest_score - self.score_for(optimum, 0.0)
        if optimum.utility_weight:
            return above / optimum.utility_weight
        return -math.inf if above < 0 else math.inf

    def _start(self, leaders: Ints, followers: Ints) -> None:
        self._offset = self.table.leader_payoffs[leaders, self.reply].max()
        self._exchange_rate = self._fair_rate(leaders, followers)
        super().__init__(self.table, leaders, followers)
        limit = self._exchange_rate * (self._offset - self._target)
        self._program.set_row_bounds([_TARGET_ROW], -np.inf, limit)
        self._reach = max(self._reach, abs(limit))

    def _fair_rate(self, leaders: Ints, followers: Ints) -> float:
        """The target row shares the violation, so it is put in the follower's units."""
        gains = self.table.leader_payoffs[leaders, self.reply]
        spread = max(abs(gains - self._target).max(), np.ptp(gains)) or 1.0
        return (abs(self.excess(leaders, followers)).max() or spread) / spread

    def _tightened(self, odds: Floats, stop: Stop) -> Floats:
        rows, limits = self.excess(self.leaders, self.followers).T, self.limits(self.followers)
        if not is_violated(rows, limits, odds):
            return odds
        gains = self._own(self.leaders)[0]
        point = maximise_chances(gains, rows, limits, stop, sum_to_one=True).point
        return odds if point is None else point

    def _is_cheaper(self, followers: Any) -> Any:
        efforts = self.table.follower_efforts
        return efforts[followers] < efforts[self.reply] - ties.TOLERANCE

    def _own(self, leaders: Ints) -> tuple[Floats, Floats]:
        gains = self.table.leader_payoffs[leaders, self.reply] - self._offset
        return gains * (not self.is_seeking_target), -self._exchange_rate * gains

    def _violation_bounds(self) -> tuple[float, float]:
        return super()._violation_bounds() if self.is_seeking_target else (0.0, 0.0)


def _block(payoffs: Floats, leaders: Any, followers: Any) -> Floats:
    if leaders is _ALL or followers is _ALL:
        return payoffs[leaders, followers]
    return payoffs[np.ix_(leaders, followers)]


def _most_above(values: Floats, bar: float, taken: Ints) -> Ints:
    """The more a program has taken, the more it takes at once."""
    above = np.flatnonzero(values > bar)
    return above[highest_distinct(values[above], max(_FEWEST_TAKEN, len(taken) // 2))]

"""The loop that sets the odds and asks the oracles for more strategies.

For a zero-sum game this is the double oracle of McMahan, Gordon and Blum. For a general-sum game
it goes on to Conitzer and Sandholm's program for each reply, solved by column generation.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from stackga.core import ties
from stackga.core.abilities import Stop
from stackga.core.basics.arrays import Floats, Ints
from stackga.core.mixed_ties import EPSILON, ROUNDING, value_tolerance
from stackga.core.mixture import Mixture
from stackga.mixing.commitment import Commitment, best_pure, rated
from stackga.mixing.oracles import GameOracle, Oracle, Query
from stackga.mixing.programs import MinimaxProgram, MixtureProgram, Optimum, ReplyProgram
from stackga.mixing.restricted import RestrictedGame, positions
from stackga.mixing.screening import held_ceilings, screened_ceiling

_MINIMAX_SHARE = 0.8
"""Of the time limit, in a general-sum game, so that time is left to bound each reply."""
_MOST_HELD_PAIRS = 1 << 24


class StrategyGeneration:
    """Finds the leader's best mixture, from a few pure strategies and oracles that add more.

    Parameters
    ----------
    table
        The strategies to start from, at least one for each player. It grows as the search runs.
    leader_oracle, follower_oracle
        The source of each player's further strategies, or None to use only those held.
        They may be replaced between runs.

    Attributes
    ----------
    best : Commitment
        The best mixture so far. At first it is the best pure strategy held.
    ceiling : float
        No mixture gives the leader more. It is infinite until something is proven.
    threat : Mixture
        In a zero-sum game, the follower's mixture that proves the ceiling.
    iterations, programs : int
        How many rounds of queries there have been, and how many programs were set up.

    Examples
    --------
    >>> import numpy as np, stackga
    >>> from stackga.mixing import Enumeration, RestrictedGame, StrategyGeneration
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> table = RestrictedGame(game, game.payoffs)
    >>> table.add_followers(np.array([[0], [1]])), table.add_leaders(np.array([[0]]))
    (2, 1)
    >>> table.has_all_followers = True
    >>> search = StrategyGeneration(table, Enumeration(game.leader, game.payoffs), None)
    >>> search.run(), search.best.leader_utility
    ('proof', 3.5)
    """

    def __init__(
        self, table: RestrictedGame, leader_oracle: Oracle | None, follower_oracle: Oracle | None
    ) -> None:
        self.table = table
        self.leader_oracle, self.follower_oracle = leader_oracle, follower_oracle
        self.best: Commitment = best_pure(table)
        self.ceiling = math.inf
        self.threat = Mixture.pure(self.best.reply)
        self.iterations = self.programs = 0
        # The leaders and followers of the last minimax solution. Every program starts from them.
        self._core: tuple[Ints, Ints] = (
            positions(self.best.mixture.rows, table.leaders),
            positions(self.threat.rows, table.followers),
        )
        self._latest = self._core  # Of any program. Replies that follow each other are often alike.
        self._stop, self._gap = Stop(), 0.0
        self._on_iteration: Callable[[], object] = lambda: None

    @property
    def tolerance(self) -> float:
        """How close the bounds must come for a proof. A whole table allows more than an oracle."""
        if self._has_whole_table:
            return max(ties.TOLERANCE, 10 * ROUNDING * self.best.size)
        return value_tolerance(self.best.leader_utility)

    @property
    def is_proven(self) -> bool:
        """Whether ``best`` is proven to be the best of all mixtures."""
        return self.ceiling - self.best.floor <= self.tolerance

    def run(
        self,
        stop: Stop | None = None,
        gap: float = 0.0,
        on_iteration: Callable[[], object] = lambda: None,
    ) -> str:
        """Improves ``best`` and ``ceiling`` until they meet, or the oracles have nothing to add.

        Parameters
        ----------
        stop
            The time limit. An interrupt ends the run too.
        gap
            The distance between the bounds that is close enough, as a share of the value.
        on_iteration
            Called after each round of queries.

        Returns
        -------
        str
            Why it ended: "proof", "gap" or "time_limit"; or, when nothing could be added,
            "precision" if both bounds are known and "converged" if not.
        """
        self._stop, self._gap, self._on_iteration = stop or Stop(), gap, on_iteration
        table = self.table
        self._rate_best_again()
        if self._has_whole_table:
            self.ceiling = min(self.ceiling, table.leader_payoffs.max())
        first_payoff = table.follower_payoffs[self._core[0][0], self._core[1][0]]
        guarantee, estimate = self._hold_follower_down(first_payoff)
        if table.game.zero_sum and self._has_both_bounds and not self._is_over:
            # Only rounding keeps the bounds apart, and payoffs taken about the value round least.
            self._hold_follower_down(self.best.follower_utility)
        if (self._has_whole_table or not table.game.zero_sum) and not self._is_over:
            self._try_replies(guarantee, estimate)
        if self.is_proven:
            return "proof"
        if self.ceiling <= self._enough(self.best.floor):
            return "gap"
        if not self._stop.seconds_left():
            return "time_limit"
        return "precision" if self._has_both_bounds else "converged"

    def try_equilibrium(self, leader: Mixture, follower: Mixture, stop: Stop) -> None:
        """Has the oracles check a pair of mixtures in a zero-sum game, and keeps what they prove.

        The mixtures stay out of the programs, so their odds may be smaller than those resolve.

        Parameters
        ----------
        leader, follower
            Each player's mixture.
        stop
            The time limit.
        """
        if not (self.leader_oracle and self.follower_oracle):
            return
        query = Query("follower", leader.rows, 0 * leader.odds, leader.odds)
        answer = self.follower_oracle.answer(query, stop)
        if len(answer.rows):
            gets = float(query.scores(self.table.payoffs, answer.rows[:1])[0])
            if (floor := -max(gets, answer.ceiling)) > self.best.floor + self.tolerance:
                self.best = Commitment(leader, answer.rows[0], -gets, gets, floor)
        query = Query("leader", follower.rows, follower.odds, 0 * follower.odds)
        if (ceiling := self.leader_oracle.answer(query, stop).ceiling) < self.ceiling:
            self.ceiling, self.threat = ceiling, follower

    def _hold_follower_down(self, offset: float) -> tuple[float, float]:
        """Gives the payoff that the follower is proven to be sure of, and an estimate of it."""
        table, stop, guarantee, estimate = self.table, self._stop, -math.inf, -math.inf
        zero_sum = table.game.zero_sum or (
            self._has_whole_table and (table.leader_payoffs == -table.follower_payoffs).all()
        )
        if not zero_sum and self.leader_oracle and table.has_all_followers:
            stop = replace(stop, deadline=stop.deadline - _spare_seconds(stop))
        program = MinimaxProgram(table, *self._core, offset)
        self.programs += 1
        for optimum, highest_score in self._rounds(program, stop):
            self._core = self._latest
            estimate = -program.scores(optimum)[0].max()
            guarantee = max(guarantee, -highest_score)
            if zero_sum and self._bounds_all_leaders and highest_score <= self.ceiling:
                self.ceiling = highest_score
                self.threat = Mixture.weighted(table.followers[optimum.followers], optimum.prices)
            self._end_iteration()
        return guarantee, estimate

    def _try_replies(self, guarantee: float, estimate: float) -> None:
        """Solves the program of each reply that might beat the best, the most promising first."""
        table, done = self.table, 0
        while done < len(table.followers) and not self._is_over:  # An oracle may add replies.
            replies = np.arange(done, len(table.followers))
            done = len(table.followers)
            promise, ceilings = self._screen(replies, guarantee, estimate)
            self._lower_ceiling(ceilings)
            for at in np.argsort(-promise, kind="stable"):
                if self._is_over:
                    return
                if ceilings[at] > self._enough(self.best.leader_utility):
                    for ceiling in self._draw(replies[at]):
                        ceilings[at] = min(ceilings[at], ceiling)
                        self._lower_ceiling(ceilings)
                        self._end_iteration()
                        if ceilings[at] <= self._enough(self.best.leader_utility):
                            break
                    self._forget_old_leaders()
                elif not self.leader_oracle:
                    break  # The rest have lower ceilings still.

    def _screen(self, replies: Ints, guarantee: float, estimate: float) -> tuple[Floats, Floats]:
        """How promising each reply is, and a ceiling on what drawing it can give the leader."""
        table, oracle = self.table, self.leader_oracle
        leader, follower = table.leader_payoffs[:, replies], table.follower_payoffs[:, replies]
        ceilings = np.full(len(replies), np.inf)
        if math.isinf(guarantee):
            promise = held_ceilings(leader, follower, max(estimate, follower.min()))[0]
            return (promise, ceilings) if oracle else (leader.max(axis=0), leader.max(axis=0))
        promise, multipliers = held_ceilings(leader, follower, guarantee)
        if oracle is None:
            return promise, promise
        enough = self._enough(self.best.leader_utility)
        for at, reply in enumerate(replies):
            if not self._stop.seconds_left():
                break
            ceilings[at] = screened_ceiling(
                table, oracle, reply, guarantee, multipliers[at], enough, self._stop
            )
        return promise, ceilings

    def _draw(self, reply: int) -> Iterator[float]:
        """Looks for a better mixture that draws this reply. Yields ceilings on all that do."""
        table, target = self.table, self.best.leader_utility + 0.75 * self.tolerance
        leaders, followers = map(np.union1d, self._core, self._latest)
        program = ReplyProgram(table, leaders, followers, reply, target)
        self.programs += 1
        is_out_of_reach = False
        for optimum, highest_score in self._rounds(program, self._stop):
            yield program.ceiling(optimum, highest_score)
            is_out_of_reach = math.isinf(highest_score)
        if is_out_of_reach and not program.has_met_target:
            return  # A heuristic found no way, and proves nothing.
        held = len(table.followers)
        program.maximise()
        yield from self._maximised(program)
        if program.is_infeasible and len(table.followers) > held:
            yield from self._draw(reply)  # A new reply has spoilt the mixtures that it had.

    def _maximised(self, program: ReplyProgram) -> Iterator[float]:
        for optimum, highest_score in self._rounds(program, self._stop):
            yield program.ceiling(optimum, highest_score)
        if self.leader_oracle or self._is_over:
            return
        # The reply is all but impossible to draw, or badly scaled. Only the whole program can tell.
        left_out = np.setdiff1d(np.arange(len(self.table.leaders)), program.leaders)
        if len(left_out):
            program.take(left_out, left_out[:0])
            yield from self._maximised(program)
        elif program.is_infeasible:
            yield -math.inf

    def _rounds(self, program: MixtureProgram, stop: Stop) -> Iterator[tuple[Optimum, float]]:
        """Solves and extends a program. Yields each optimum, with a ceiling on the score there."""
        while not self._is_over and (optimum := program.solve(stop)):
            if program.extend(optimum):
                continue
            self._latest = optimum.leaders[optimum.odds > 0], optimum.followers
            if not program.is_seeking_target:
                self._consider(optimum, stop)
            elif program.has_met_target:
                return
            yield optimum, self._highest_score(program, optimum, stop)
            if not program.extend(optimum):
                return

    def _highest_score(self, program: MixtureProgram, optimum: Optimum, stop: Stop) -> float:
        """Asks the leader's oracle, and holds what it finds."""
        scores, sizes = program.scores(optimum)
        if self.leader_oracle is None:
            return float((scores + EPSILON * sizes).max())
        to_beat = scores.max()
        if isinstance(program, MinimaxProgram) and self._smooths_prices:
            query = program.query(program.smoothed(optimum), -math.inf)
            found = self.leader_oracle.answer(query, stop)
            self.table.add_leaders(found.rows)
            if program.scores(optimum)[0].max() > to_beat + value_tolerance(to_beat):
                return found.ceiling
        enough = self._enough(self.best.leader_utility)
        if isinstance(program, ReplyProgram):
            to_beat = max(to_beat, program.score_for(optimum, enough))
        found = self.leader_oracle.answer(program.query(optimum, to_beat), stop)
        if isinstance(program, ReplyProgram) and program.ceiling(optimum, found.ceiling) <= enough:
            return found.ceiling  # The reply is ruled out, so the strategies are of no use.
        self.table.add_leaders(found.rows)
        return found.ceiling

    def _consider(self, optimum: Optimum, stop: Stop) -> None:
        """Has the follower answer a mixture, and keeps the mixture if it is the best so far."""
        table, follower_ceiling = self.table, math.inf
        found = rated(table, optimum.leaders, optimum.odds)
        if self.follower_oracle:
            rows, odds = found.mixture.rows, found.mixture.odds
            query = Query("follower", rows, np.zeros(len(odds)), odds, found.follower_utility)
            answer = self.follower_oracle.answer(query, stop)
            follower_ceiling = answer.ceiling
            if table.add_followers(answer.rows):
                found = rated(table, optimum.leaders, optimum.odds)
                self._rate_best_again()
            if math.isinf(follower_ceiling) and not stop.seconds_left():
                return  # The oracle was cut short, so the mixture is untested.
        if table.game.zero_sum and math.isfinite(follower_ceiling):
            found = replace(found, floor=-max(follower_ceiling, found.follower_utility))
        if math.isfinite(found.floor):
            gain = found.floor - self.best.floor
        else:
            gain = found.leader_utility - self.best.leader_utility
        if gain > self.tolerance / 2:
            self.best = found

    def _rate_best_again(self) -> None:
        """A reply that has come since may be stronger than the one that it was rated against."""
        best = self.best
        if best.response.proven:
            return
        leaders = positions(best.mixture.rows, self.table.leaders)
        if (self.table.leaders[leaders] == best.mixture.rows).all():
            again = rated(self.table, leaders, best.mixture.odds)
            self.best = replace(again, mixture=best.mixture, floor=max(again.floor, best.floor))

    def _end_iteration(self) -> None:
        self.iterations += 1
        self._on_iteration()

    def _lower_ceiling(self, ceilings: Floats) -> None:
        if self._bounds_all_leaders and self.table.has_all_followers:
            self.ceiling = min(self.ceiling, max(ceilings.max(), self.best.floor))

    def _forget_old_leaders(self) -> None:
        """Bounds the memory when a strategy can be found again."""
        table, (core, followers) = self.table, self._core
        if self.leader_oracle and table.leader_payoffs.size > _MOST_HELD_PAIRS:
            best = positions(self.best.mixture.rows, table.leaders)
            recent = np.arange(len(table.leaders) * 3 // 4, len(table.leaders))
            table.keep_leaders(np.append(core, np.setdiff1d(np.append(best, recent), core)))
            self._core = self._latest = np.arange(len(core)), followers

    def _enough(self, utility: float) -> float:
        """A ceiling no higher than this settles the matter."""
        return utility + max(self.tolerance, self._gap * abs(self.best.leader_utility))

    @property
    def _is_over(self) -> bool:
        return self.ceiling <= self._enough(self.best.floor) or not self._stop.seconds_left()

    @property
    def _has_both_bounds(self) -> bool:
        return math.isfinite(self.ceiling - self.best.floor)

    @property
    def _bounds_all_leaders(self) -> bool:
        return self.leader_oracle is not None or self.table.has_all_leaders

    @property
    def _smooths_prices(self) -> bool:
        """It saves programs at the cost of queries, which pays where those are quick."""
        is_own = isinstance(self.leader_oracle, GameOracle)
        return is_own and self.table.has_all_followers and not self.table.game.zero_sum

    @property
    def _has_whole_table(self) -> bool:
        return self.table.has_all_leaders and self.table.has_all_followers


def _spare_seconds(stop: Stop) -> float:
    seconds = stop.seconds_left()
    return (1 - _MINIMAX_SHARE) * seconds if math.isfinite(seconds) else 0.0

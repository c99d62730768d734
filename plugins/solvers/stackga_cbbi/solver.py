"""Tries every feasible pair of strategies."""

import numpy as np

from stackga import Game, InputError, Observer, Result, Solver, ties
from stackga.abilities import HasBestResponse, Response, Stop
from stackga.arrays import Row
from stackga.errors import warn
from stackga.evaluation import Evaluator, WorkerOptions
from stackga.observer import combine
from stackga.options import Count, Positive


class CbbiOptions(WorkerOptions):
    max_pairs: Count = 50_000_000
    """A game with more pairs of strategies than this is refused."""
    time_limit: Positive | None = None
    """Seconds, or null for no limit. At the limit it warns, and gives its best strategy so far."""


class Cbbi(Solver):
    """Exhaustive cost-based backward induction: proven, for small games."""

    Options = CbbiOptions
    options: CbbiOptions

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        observer, evaluator = combine(observer), Evaluator(game)
        pairs = self._affordable_pairs(game)
        width = len(game.leader.labels)
        contest = ties.Contest(width + len(game.follower.labels), follower=False)
        stop, complete = Stop.after(self.options.time_limit), True
        incumbent: Row | None = None
        for rows in game.leader.strategies(evaluator.leaders_at_once):
            if incumbent is not None and not stop.seconds_left():
                complete = False
                break
            replies, utility, reply_utility = evaluator.enumerated_responses(rows, stop)
            complete, rows = len(replies) == len(rows), rows[: len(replies)]
            if not len(rows):
                break
            # Each strategy carries its reply along, so the winner needs no second look.
            pair_rows = np.hstack([rows, replies])
            contest.enter(pair_rows, utility, game.leader.effort(rows), reply_utility)
            winner = contest.winner()[0][:width]
            if incumbent is None or (winner != incumbent).any():
                incumbent = winner
                observer.on_incumbent(evaluator.evaluations, winner)
            observer.on_progress(evaluator.evaluations, pairs, "pairs")
            if not complete:
                break
        details = {}
        if not (complete or stop.interrupted()):
            warn("The time ran out before every pair was tried. Raise solver.time_limit for more.")
            details["stopped_by"] = "time_limit"
        if incumbent is None:
            return evaluator.result(self, seed, *evaluator.any_pair(seed), details=details)
        pair, best, best_reply = contest.winner()
        leader_row, follower_row = np.split(pair, [width])
        exact = not evaluator.sampled
        response = Response(follower_row, best, best_reply, proven=exact)
        return evaluator.result(
            self, seed, leader_row, response, optimal=exact and complete, details=details
        )

    def _affordable_pairs(self, game: Game) -> float:
        leaders, followers = game.leader.count(), game.follower.count()
        pairs = leaders * followers
        if pairs > self.options.max_pairs:
            proof = "'exact' for a proof, or " if _exact_would_help(game) else ""
            raise InputError(
                f"This game is too large for cbbi: {leaders:.4g} leader strategies × "
                f"{followers:.4g} follower strategies = {pairs:.3g} pairs, and solver.max_pairs "
                f"is {self.options.max_pairs:,}. Use solver {proof}'bpega_plus'."
            )
        return pairs


def _exact_would_help(game: Game) -> bool:
    return game.zero_sum or isinstance(game, HasBestResponse)

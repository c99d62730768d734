"""Chooses the method that suits a game, and turns where it ended into a result."""

import math
from typing import Literal

from stackga import Game, InputError, Observer, Result, Solver
from stackga.abilities import HasBestResponse, HasMaster
from stackga.errors import warn
from stackga.evaluation import Evaluator, WorkerOptions
from stackga.observer import combine
from stackga.options import NonNegative, Positive
from stackga_exact.generation import Generation
from stackga_exact.listed import ListedMaster
from stackga_exact.scan import Scan
from stackga_exact.state import SearchState

Method = Literal["listed", "master", "scan"]

_LISTED_BEFORE_A_MASTER = 8192
_MOST_LISTED_LEVELS = 1 << 24
_MOST_ENUMERATED = 1e9


class ExactOptions(WorkerOptions):
    """The options of ``exact``."""

    time_limit: Positive | None = 300.0
    """Seconds, or null for no limit. At the limit it warns, and gives its best strategy with the
    bounds that it has."""
    gap: NonNegative = 0.0
    """Stop when the bounds are this close, as a share of the one nearer to 0."""
    method: Method | None = None
    """How the leader's strategies are searched: by the game's own ``master`` problem, in a
    ``listed`` table of them all, or in one ``scan``. By default, as suits the game."""


class Exact(Solver):
    """Strategy generation with proven bounds: optimal, or within a stated gap.

    Parameters
    ----------
    **options
        The fields of ``ExactOptions``.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> result = Exact().solve(game)
    >>> result.status, result.leader.utility
    ('optimal', 3.0)
    """

    Options = ExactOptions
    options: ExactOptions
    revision = 2

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        method, evaluator = self.options.method or _suitable_method(game), Evaluator(game)
        _require_able(game, method)
        state = SearchState(evaluator, combine(observer), self.options.time_limit, self.options.gap)
        if method == "scan":
            optimal = Scan(state).run()
        elif method == "master" and isinstance(game, HasMaster):
            optimal = Generation(state, game.master()).run()
            if _reason(state, optimal) == "precision" and not self.options.method:
                # The list is slower, but has no tolerances.
                method = "listed" if _listable(game) and not evaluator.sampled else method
        if method == "listed":
            optimal = Generation(state, ListedMaster(evaluator, state.stop)).run()
        stopped_by = _reason(state, optimal and not evaluator.sampled)
        if stopped_by == "time_limit":
            warn("The time ran out before the proof was done. Raise solver.time_limit for more.")
        row, response = state.best or evaluator.any_pair(seed)
        details = {
            "method": method,
            "iterations": state.iterations,
            "gap": None if evaluator.sampled else state.gap,
            "stopped_by": stopped_by,
        }
        ceiling = state.ceiling if math.isfinite(state.ceiling) else None
        return evaluator.result(
            self, seed, row, response, ceiling=ceiling, optimal=optimal, details=details
        )


def _suitable_method(game: Game) -> Method:
    if not game.zero_sum:
        return "scan"
    if isinstance(game, HasMaster) and game.leader.count() > _LISTED_BEFORE_A_MASTER:
        return "master"
    return "listed" if _listable(game) else "scan"


def _listable(game: Game) -> bool:
    return game.leader.count() * len(game.leader.labels) <= _MOST_LISTED_LEVELS


def _require_able(game: Game, method: Method) -> None:
    leaders, followers = game.leader.count(), game.follower.count()
    if method != "scan" and not game.zero_sum:
        raise InputError(f"solver.method: '{method}' needs a zero-sum game; use 'scan'.")
    if method == "master" and not isinstance(game, HasMaster):
        raise InputError("solver.method: this game has no master problem.")
    if method == "listed" and not _listable(game):
        raise InputError(f"solver.method: {leaders:.3g} leader strategies are too many to list.")
    if followers > _MOST_ENUMERATED and not isinstance(game, HasBestResponse):
        cause = f"{followers:.3g} follower strategies, and no best response of its own"
    elif leaders > _MOST_ENUMERATED and method == "scan":
        cause = f"{leaders:.3g} leader strategies to scan"
    else:
        return
    raise InputError(f"This game is too large for exact: it has {cause}. Use solver 'bpega_plus'.")


def _reason(state: SearchState, proven: bool) -> str:
    if proven:
        return "proof"
    if state.stop.interrupted():
        return "interrupt"
    if 0 < state.gap <= state.wanted_gap:
        return "gap"
    return "time_limit" if state.out_of_time() or state.hurried else "precision"

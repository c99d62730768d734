"""Starts from the best pure strategy, runs the search, and writes up the mixture."""

import math
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from stackga import Game, InputError, Mixture, Observer, Result, Solver
from stackga.abilities import HasBestResponse, Stop, SuggestsEquilibrium
from stackga.arrays import Row
from stackga.errors import warn
from stackga.evaluation import AUDIT_WORK, Evaluator, WorkerOptions
from stackga.mixing import (
    Commitment,
    RestrictedGame,
    StrategyGeneration,
    exact_oracle,
    mixed_result,
)
from stackga.observer import combine
from stackga.options import NonNegative, Positive
from stackga.presentation import Section
from stackga.registry import build
from stackga_double_oracle import report
from stackga_double_oracle.searched import SolverOracle

_PURE_SHARE = 0.3
"""Of the time limit."""
_WARNINGS = {
    "time_limit": "The time ran out before the proof was done. Raise solver.time_limit for more.",
    "precision": "double_oracle reached the limits of precision; the bounds say how close it came.",
}


class DoubleOracleOptions(WorkerOptions):
    """The options of ``double_oracle``."""

    time_limit: Positive | None = 300.0
    """Seconds, or null for no limit. At the limit the result keeps its bounds, with a warning."""
    gap: NonNegative = 0.0
    """Stop when the bounds are this close, as a share of the value."""
    schedules: Annotated[int, Field(ge=0, le=100_000)] = 0
    """How many pure strategies to draw from the mixture, with the run's seed."""
    most_listed: Annotated[int, Field(ge=0)] = 2_000_000
    """The most strategies that a player may have and still be enumerated."""
    search: str | dict[str, Any] = Field({"name": "bpega_plus", "max_evaluations": 2000})
    """The solver that answers a mixture for a player that can be neither listed nor searched by
    the game itself. Its answers prove nothing."""
    pure: str | dict[str, Any] | None = "auto"
    """The solver that finds the best pure strategy to start from and compare with, in up to 30%
    of the time limit; or null for none."""


class DoubleOracle(Solver):
    """The leader's optimal mixed strategy in any zero-sum game.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[3, -1], [-1, 1]], follower=[[-3, 1], [1, -1]])
    >>> round(stackga.make_solver("double_oracle").solve(game).leader.utility, 6)
    0.333333
    """

    Options = DoubleOracleOptions
    options: DoubleOracleOptions
    revision = 3

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._search = _built(self.options.search, None)
        self._pure = self.options.pure and _built(self.options.pure, self.options.time_limit)

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        if not game.zero_sum:
            raise InputError(
                f"double_oracle needs a zero-sum game, and '{game.spec()['name']}' is general-sum. "
                "Use solver 'sse' or, if the utilities always add up to 0, set the game's zero_sum."
            )
        options, evaluator, rng = self.options, Evaluator(game), np.random.default_rng(seed)
        stop = Stop.after(options.time_limit)
        table = RestrictedGame(game, partial(evaluator.payoffs_before, stop))
        pure = self._pure.solve(game, seed) if self._pure else None
        evaluator.evaluations += pure.evaluations if pure else 0
        leader, follower = (
            exact_oracle(game, role, table.payoffs, options.most_listed)
            or SolverOracle(evaluator, self._search, rng)
            for role in ("leader", "follower")
        )
        row, reply = _first_pair(game, pure, rng)
        table.add_leaders(row[None])
        table.add_followers(reply[None])
        search = StrategyGeneration(table, leader, follower)
        if pure and pure.bounds[0] is not None:
            search.best = replace(search.best, floor=pure.bounds[0])
        if isinstance(game, SuggestsEquilibrium) and (pair := game.suggested_equilibrium(stop)):
            search.try_equilibrium(*pair, stop)
        tell = partial(_tell, search, evaluator, combine(observer))
        stopped_by = search.run(stop, options.gap, tell)
        if stopped_by in _WARNINGS and not stop.interrupted():
            warn(_WARNINGS[stopped_by])
        details = {
            "stopped_by": stopped_by,
            "double_oracle": {
                "iterations": search.iterations,
                "oracles": {"leader": leader.method, "follower": follower.method},
                "follower_support": search.threat.support(game.follower),
                "best_pure": pure and {**vars(pure.leader), "status": pure.status},
                "gain": pure and max(search.best.leader_utility - pure.leader.utility, 0.0),
            },
        }
        search.best = _with_floor(evaluator, search.best, stop)
        return self._result(evaluator, seed, search, details)

    def report(self, result: Result) -> list[Section]:
        return report.sections(result)

    def _result(
        self, evaluator: Evaluator, seed: int, search: StrategyGeneration, details: dict[str, Any]
    ) -> Result:
        mixture, response = search.best.mixture, search.best.response
        if count := self.options.schedules:
            details["schedules"] = Mixture.draw(mixture.support(evaluator.game.leader), count, seed)
        if evaluator.sampled:
            response = replace(response, proven=False, floor=None)
        return mixed_result(
            evaluator,
            self,
            seed,
            mixture,
            response,
            # A tie or a missed reply may flatter the utility. A higher bound still holds.
            ceiling=max(search.ceiling, response.leader_utility),
            optimal=search.is_proven,
            details=details,
        )


def _built(section: str | dict[str, Any], time_limit: float | None) -> Solver:
    """Unless told otherwise, it answers with a pure strategy and in its share of our time."""
    given = {"name": section} if isinstance(section, str) else section
    solver = build(Solver, given)  # type: ignore[type-abstract]
    wanted = {"mixed": False} | ({"time_limit": _PURE_SHARE * time_limit} if time_limit else {})
    defaults = {key: value for key, value in wanted.items() if key in solver.Options.model_fields}
    return build(Solver, defaults | given) if defaults else solver  # type: ignore[type-abstract]


def _first_pair(game: Game, pure: Result | None, rng: np.random.Generator) -> tuple[Row, Row]:
    if not pure:
        return game.leader.sample(rng, 1)[0], game.follower.sample(rng, 1)[0]
    try:
        row = game.leader.row(pure.leader.strategy)
    except InputError as error:
        raise InputError(f"solver.pure must answer with a pure strategy. {error}") from None
    return row, game.follower.row(pure.follower.strategy)


def _tell(search: StrategyGeneration, evaluator: Evaluator, observer: Observer) -> None:
    best = search.best
    curves = {"lower_bound": best.floor, "upper_bound": search.ceiling}
    curves["support_size"] = len(best.mixture.odds)
    observer.on_step(search.iterations, {k: v for k, v in curves.items() if math.isfinite(v)})
    observer.on_mixture(evaluator.evaluations, best.mixture)
    observer.on_progress(search.iterations, None, "Generating strategies")


def _with_floor(evaluator: Evaluator, best: Commitment, stop: Stop) -> Commitment:
    """A mixture secures at least what it would if the follower saw each draw."""
    if math.isfinite(best.floor) or not isinstance(evaluator.game, HasBestResponse):
        return best
    stop, floors = replace(stop, work=AUDIT_WORK), []
    for row in best.mixture.rows:
        response = evaluator.best_response(row, stop) if stop.seconds_left() else None
        if response is None or response.secured is None:
            return best
        floors.append(response.secured)
    return replace(best, floor=float(best.mixture.odds @ floors))

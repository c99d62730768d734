"""Starts from the best pure strategy, runs the search, and writes up the mixture."""

import math
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from stackga import Game, InputError, Mixture, Observer, Options, Result, Solver
from stackga.abilities import HasBestResponse, Response, Stop
from stackga.errors import warn
from stackga.evaluation import AUDIT_WORK, Evaluator
from stackga.observer import combine
from stackga.options import NonNegative, Positive
from stackga.presentation import Section
from stackga.registry import build
from stackga.result import Play
from stackga_double_oracle import report
from stackga_double_oracle.oracles import Side, oracle_for
from stackga_double_oracle.search import Commitment, DoubleOracleSearch, tolerance

_PURE_SHARE = 0.3
"""Of the time limit."""
_WARNINGS = {
    "time_limit": "The time ran out before the proof was done. Raise solver.time_limit for more.",
    "precision": "double_oracle reached the limits of precision; the bounds say how close it came.",
}


class DoubleOracleOptions(Options):
    time_limit: Positive | None = 300.0
    gap: NonNegative = 0.0
    schedules: Annotated[int, Field(ge=0, le=100_000)] = 0
    most_listed: Annotated[int, Field(ge=0)] = 2_000_000
    search: str | dict[str, Any] = Field({"name": "bpega_plus", "max_evaluations": 2000})
    pure: str | dict[str, Any] | None = "auto"


class DoubleOracle(Solver):
    """The leader's optimal mixed strategy in any zero-sum game."""

    Options = DoubleOracleOptions
    options: DoubleOracleOptions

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
        pure = self._pure.solve(game, seed) if self._pure else None
        evaluator.evaluations += pure.evaluations if pure else 0
        leader, follower = (
            oracle_for(side, options.most_listed, self._search, rng)
            for side in (Side(evaluator, "leader"), Side(evaluator, "follower"))
        )
        search = DoubleOracleSearch(evaluator, leader, follower, _start(evaluator, pure, rng))
        stopped_by = search.run(stop, options.gap, combine(observer))
        if stopped_by in _WARNINGS and not stop.interrupted():
            warn(_WARNINGS[stopped_by])
        best = _with_floor(evaluator, search.best, stop)
        details = {
            "support": best.mixture.support(game.leader),
            "stopped_by": stopped_by,
            "double_oracle": {
                "iterations": search.iterations,
                "oracles": {"leader": leader.method, "follower": follower.method},
                "follower_support": search.threat.support(game.follower),
                "best_pure": pure and {**vars(pure.leader), "status": pure.status},
                "gain": pure and max(best.utility - pure.leader.utility, 0.0),
            },
        }
        return self._result(evaluator, seed, best, search.ceiling, details)

    def report(self, result: Result) -> list[Section]:
        return report.sections(result)

    def _result(
        self, evaluator: Evaluator, seed: int, best: Commitment, ceiling: float, details: Any
    ) -> Result:
        leader, mixture, slack = evaluator.game.leader, best.mixture, tolerance(best.utility)
        if self.options.schedules:
            details["schedules"] = Mixture.draw(details["support"], self.options.schedules, seed)
        exact = not evaluator.sampled
        floor = best.floor if exact and math.isfinite(best.floor) else None
        proven = exact and best.utility - best.floor <= slack
        # The evaluator writes up pure strategies, so one stands in until the mixture replaces it.
        result = evaluator.result(
            self,
            seed,
            mixture.rows[0],
            Response(best.reply, best.utility, -best.utility, proven, floor),
            ceiling=ceiling if math.isfinite(ceiling) else None,
            optimal=ceiling - best.floor <= slack,
            details=details,
        )
        cost = float(mixture.odds @ leader.cost(mixture.rows))
        return replace(result, leader=Play(mixture.marginals(leader), cost, best.utility))


def _built(section: str | dict[str, Any], time_limit: float | None) -> Solver:
    """A solver that has a time limit, and was given none, gets its share of ours."""
    given = {"name": section} if isinstance(section, str) else section
    solver = build(Solver, given)  # type: ignore[type-abstract]
    if time_limit and "time_limit" in solver.Options.model_fields:
        return build(Solver, {"time_limit": _PURE_SHARE * time_limit, **given})  # type: ignore[type-abstract]
    return solver


def _start(evaluator: Evaluator, pure: Result | None, rng: np.random.Generator) -> Commitment:
    game, floor = evaluator.game, pure.bounds[0] if pure else None
    if pure:
        try:
            row = game.leader.row(pure.leader.strategy)
        except InputError as error:
            raise InputError(f"solver.pure must answer with a pure strategy. {error}") from None
        reply = game.follower.row(pure.follower.strategy)
    else:
        row, reply = game.leader.sample(rng, 1)[0], game.follower.sample(rng, 1)[0]
    utility = evaluator.payoffs(row[None], reply[None])[0][0, 0]
    return Commitment(Mixture.pure(row), reply, utility, -math.inf if floor is None else floor)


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

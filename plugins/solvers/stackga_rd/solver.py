"""The paper's robust defence, steps 1 to 3, around any solver."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from stackga import Game, InputError, Observer, Result, Solver, registry
from stackga.abilities import HasBestResponse, HasSources, Response, Stop
from stackga.arrays import Row
from stackga.evaluation import AUDIT_WORK, Evaluator
from stackga.observer import combine
from stackga.presentation import Section
from stackga.ties import TOLERANCE
from stackga_rd import criteria
from stackga_rd.inner import InnerSolves
from stackga_rd.options import RobustOptions
from stackga_rd.report import report


class RobustDefence(Solver):
    """Commits without knowing the follower's unit cost, then meets the true follower."""

    Options = RobustOptions
    options: RobustOptions

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        try:
            self.inner: Solver = registry.build(Solver, self.options.inner)  # type: ignore[type-abstract]
        except InputError as error:
            cause = str(error).removeprefix("solver")
            raise InputError(f"solver.inner{'' if cause[0] in '.:' else ': '}{cause}") from None

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        true_cost = game.follower.unit_cost
        if true_cost is None:
            raise InputError(
                "rd needs a follower with a budget, and this game's follower has none."
            )
        observer = combine(observer)
        evaluator, solves = Evaluator(game), InnerSolves(self.inner, game, seed, observer)
        regretful = self.options.criterion == "minimax_regret"
        choose = criteria.minimax_regret if regretful else criteria.worst_case
        commitment = choose(game, self.options, solves)
        row, details = commitment.row, commitment.details
        observer.on_incumbent(solves.evaluations, row)
        if self.options.compare_ideal and not Stop().interrupted():
            solves.at_cost("ideal", true_cost)
        ideal = solves.known(true_cost)
        response, details["audit"] = _true_response(evaluator, solves, row, ideal)
        evaluator.evaluations += solves.evaluations
        details["actual_utility"] = response.leader_utility
        if ideal is None:
            return evaluator.result(self, seed, row, response, details=details)
        if self.options.compare_ideal:
            details |= _comparison(ideal, response.leader_utility, game.leader.cost(row[None])[0])
        efforts = game.leader.effort(row[None]), game.leader.effort(solves.leader_row(ideal)[None])
        optimal = (
            ideal.status == "optimal"
            and response.leader_utility >= ideal.leader.utility - TOLERANCE
            and efforts[0][0] <= efforts[1][0] + TOLERANCE
        )
        return evaluator.result(
            self, seed, row, response, ceiling=ideal.bounds[1], optimal=optimal, details=details
        )

    def report(self, result: Result) -> Sequence[Section]:
        return [report(self.options, result)]

    def sources(self) -> Mapping[str, str]:
        return self.inner.sources() if isinstance(self.inner, HasSources) else {}

    def spec(self) -> dict[str, Any]:
        return {**super().spec(), "inner": self.inner.spec()}


def _true_response(
    evaluator: Evaluator, solves: InnerSolves, row: Row, ideal: Result | None
) -> tuple[Response, dict[str, Any]]:
    """Step 3, with its ``audit`` entry."""
    game = evaluator.game
    if ideal and ideal.status == "optimal" and (solves.leader_row(ideal) == row).all():
        reply = game.follower.row(ideal.follower.strategy)
        proven = Response(reply, ideal.leader.utility, ideal.follower.utility)
        return proven, {"state": "proven", "evaluations": 0}
    if isinstance(game, HasBestResponse) or game.follower.count() <= AUDIT_WORK:
        return evaluator.audit(row)
    return evaluator.audit(row, solves.searched_response(row))


def _comparison(ideal: Result, utility: float, cost: float) -> dict[str, Any]:
    overspend = cost - ideal.leader.cost
    return {
        "ideal_status": ideal.status,
        "ideal_utility": ideal.leader.utility,
        "ideal_cost": ideal.leader.cost,
        "ideal_strategy": ideal.leader.strategy,
        "mismatch_percent": abs(_percent(utility - ideal.leader.utility, ideal.leader.utility)),
        "overspend": overspend,
        "overspend_percent": _percent(overspend, ideal.leader.cost),
    }


def _percent(difference: float, base: float) -> float:
    """NaN, which a result shows as null, for a difference from a base of 0."""
    if abs(difference) <= TOLERANCE:
        return 0.0
    return 100 * difference / base if base else math.nan

"""Picks the method that fits the game."""

from typing import Annotated

from pydantic import Field

from stackga import Game, Mixture, Observer, Result, Solver
from stackga.abilities import Stop
from stackga.errors import warn
from stackga.evaluation import Evaluator, WorkerOptions
from stackga.observer import combine
from stackga.options import Positive
from stackga.presentation import Section
from stackga.targets import HasQuantalTargets, HasTargets
from stackga_sse.coverage import solve_coverage
from stackga_sse.quantal import solve_quantal
from stackga_sse.schedules import sample_schedules
from stackga_sse.strategies import solve_strategies


class SseOptions(WorkerOptions):
    """The options of ``sse``."""

    schedules: Annotated[int, Field(ge=0, le=100_000)] = 0
    """How many days' deployments to draw from the mixture, with the run's seed."""
    time_limit: Positive | None = 300.0
    """Seconds, or null for no limit. At the limit the result keeps its bounds, with a warning."""


class Sse(Solver):
    """The mixed strong Stackelberg equilibrium of any game whose follower can be listed.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> stackga.make_solver("sse").solve(game).leader.utility
    3.5
    """

    Options = SseOptions
    options: SseOptions
    revision = 4

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        observer, evaluator = combine(observer), Evaluator(game)
        stop = Stop.after(self.options.time_limit)
        if isinstance(game, HasQuantalTargets):
            result = solve_quantal(self, evaluator, game.quantal_targets(), seed, stop, observer)
        elif isinstance(game, HasTargets):
            result = solve_coverage(self, evaluator, game.targets(), seed, stop, observer)
        else:
            result = solve_strategies(self, evaluator, seed, stop, observer)
        if result.status != "optimal" and not (stop.interrupted() or evaluator.sampled):
            cause = "the limits of precision" if stop.seconds_left() else "the time limit"
            warn(f"sse reached {cause} before its proof; the bounds say how close it came.")
        return self._with_schedules(result, seed)

    def report(self, result: Result) -> list[Section]:
        details = result.details
        lists = details.get("sse", {}).get("schedules", ())
        schedules = details.get("schedules", [dict.fromkeys(names, 1.0) for names in lists])
        return Mixture.sections(details.get("support", ()), schedules)

    def _with_schedules(self, result: Result, seed: int) -> Result:
        count, details = self.options.schedules, result.details
        if not count or "sse" not in details:
            return result
        if "support" in details:
            return result.with_details({"schedules": Mixture.draw(details["support"], count, seed)})
        drawn = sample_schedules(result.leader.strategy, count, seed)
        return result.with_details({"sse": {**details["sse"], "schedules": drawn}})

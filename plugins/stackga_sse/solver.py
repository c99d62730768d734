"""Picks the method that fits the game, and writes up its answer."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from stackga import ChoicePlayer, Game, InputError, Mixture, Observer, Options, Result, Solver
from stackga.abilities import Response, Stop
from stackga.arrays import Rows
from stackga.errors import warn
from stackga.evaluation import Evaluator
from stackga.observer import combine
from stackga.options import Positive
from stackga.presentation import Section
from stackga.result import Play
from stackga.targets import HasTargets
from stackga_sse import origami
from stackga_sse.bayesian.search import solve_bayesian
from stackga_sse.commitment import Solution
from stackga_sse.multiple_lps import Tables
from stackga_sse.schedules import sample_schedules

MOST_PAIRS = 5_000_000
_MOST_LEVELS = 1 << 26

_Answer = tuple[Solution, Play, dict[str, Any]]


class SseOptions(Options):
    schedules: Annotated[int, Field(ge=0, le=100_000)] = 0
    time_limit: Positive | None = 300.0


class Sse(Solver):
    """The mixed strong Stackelberg equilibrium of a security game, or any that can be listed."""

    Options = SseOptions
    options: SseOptions
    revision = 2

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        observer, evaluator = combine(observer), Evaluator(game)
        stop = Stop.after(self.options.time_limit)
        if isinstance(game, HasTargets):
            solution, leader, details = _solve_targets(game, evaluator, stop, observer)
            stand_in = np.zeros(len(game.leader.labels), dtype=np.int64)
        elif tables := _solve_tables(evaluator, stop, observer):
            solution, leader, details = tables
            stand_in = next(game.leader.strategies(1))[0]
        else:
            _warn_unproven(stop)
            return evaluator.result(self, seed, *evaluator.any_pair(seed))
        found = solution.commitment
        if not (proven := found.attains(solution.ceiling)):
            _warn_unproven(stop)
        details["sse"] = {"method": solution.method, "programs": solution.programs}
        details["sse"]["cheapest"] = proven and solution.cheapest
        if (count := self.options.schedules) and "support" in details:
            details["schedules"] = Mixture.draw(details["support"], count, seed)
        elif count:
            details["sse"]["schedules"] = sample_schedules(leader.strategy, count, seed)
        # The evaluator writes up pure strategies, so one stands in until the mix replaces it.
        result = evaluator.result(
            self,
            seed,
            stand_in,
            Response(
                found.reply, found.leader_utility, found.follower_utility, not evaluator.sampled
            ),
            ceiling=solution.ceiling if solution.ceiling < np.inf else None,
            optimal=proven,
            details=details,
        )
        return replace(result, leader=leader)

    def report(self, result: Result) -> list[Section]:
        details = result.details
        lists = details.get("sse", {}).get("schedules", ())
        schedules = details.get("schedules", [dict.fromkeys(names, 1.0) for names in lists])
        return Mixture.sections(details.get("support", ()), schedules)


def _solve_targets(game: Any, evaluator: Evaluator, stop: Stop, observer: Observer) -> _Answer:
    targets = game.targets()
    evaluator.evaluations += targets.attacker.covered.size
    if origami.applies(targets):
        solution = origami.solve_origami(targets)
    else:
        solution = solve_bayesian(targets, stop, observer)
    chances, cost = solution.commitment.chances, 1 / max(targets.resources, 1)
    coverage = {game.leader.labels[i]: float(chances[i]) for i in np.flatnonzero(chances)}
    return solution, Play(coverage, cost * chances.sum(), solution.commitment.leader_utility), {}


def _solve_tables(evaluator: Evaluator, stop: Stop, observer: Observer) -> _Answer | None:
    """None when the time ran out before even one row of the tables was known."""
    game = evaluator.game
    rows, columns = _listed(game)
    leader, follower = evaluator.payoffs_before(stop, rows, columns)
    if not (known := np.count_nonzero(~np.isnan(leader[:, -1]))):
        return None
    efforts = game.leader.effort(rows[:known]), game.follower.effort(columns)
    solution = Tables(leader[:known], follower[:known], efforts).solve(stop, observer)
    found = replace(solution.commitment, reply=columns[solution.commitment.reply[0]])
    ceiling = solution.ceiling if known == len(rows) else np.inf
    used, details = np.flatnonzero(found.chances), {}
    if isinstance(game.leader, ChoicePlayer):
        strategy = {", ".join(game.leader.describe(rows[i])): found.chances[i] for i in used}
    else:
        mixture = Mixture.weighted(rows[used], found.chances[used])
        strategy, details["support"] = mixture.marginals(game.leader), mixture.support(game.leader)
    cost = float(found.chances[used] @ game.leader.cost(rows[used]))
    solution = replace(solution, commitment=found, ceiling=ceiling)
    return solution, Play(strategy, cost, found.leader_utility), details


def _listed(game: Game) -> tuple[Rows, Rows]:
    leaders, followers = game.leader.count(), game.follower.count()
    levels = leaders * len(game.leader.labels) + followers * len(game.follower.labels)
    if leaders * followers > MOST_PAIRS or levels > _MOST_LEVELS:
        other = "'double_oracle'" if game.zero_sum else "'auto', for a pure strategy"
        raise InputError(
            f"sse takes tables of up to {MOST_PAIRS:,} pairs, from strategies that fit in memory, "
            f"and this game has {leaders:.4g} × {followers:.4g} strategies. Use solver {other}."
        )
    return np.vstack([*game.leader.strategies()]), np.vstack([*game.follower.strategies()])


def _warn_unproven(stop: Stop) -> None:
    if not stop.interrupted():
        cause = "the limits of precision" if stop.seconds_left() else "the time limit"
        warn(f"sse reached {cause} before its proof; the bounds say how close it came.")

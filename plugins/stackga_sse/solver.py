"""Picks the method that fits the game, and writes up its answer."""

import time
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from stackga import ChoicePlayer, Game, InputError, Observer, Options, Result, Solver
from stackga.abilities import Response, Stop
from stackga.arrays import Floats
from stackga.errors import listing, warn
from stackga.evaluation import Evaluator
from stackga.observer import combine
from stackga.options import Positive
from stackga.presentation import Section
from stackga.result import Play
from stackga.targets import HasTargets, Targets
from stackga_sse import origami
from stackga_sse.bayesian import solve_bayesian
from stackga_sse.commitment import Solution
from stackga_sse.multiple_lps import solve_tables
from stackga_sse.schedules import sample_schedules

MOST_PAIRS = 5_000_000
_MOST_SCHEDULES_SHOWN = 14


class SseOptions(Options):
    schedules: Annotated[int, Field(ge=0, le=100_000)] = 0
    time_limit: Positive | None = 300.0


class Sse(Solver):
    """The mixed strong Stackelberg equilibrium of a matrix or security game."""

    Options = SseOptions
    options: SseOptions

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        observer, evaluator = combine(observer), Evaluator(game)
        stop = Stop(deadline=time.monotonic() + (self.options.time_limit or np.inf))
        if isinstance(game, HasTargets):
            targets = game.targets()
            solution = _solve_targets(targets, stop, observer)
            evaluator.evaluations += targets.attacker.covered.size
            names, reply = list(game.leader.labels), solution.commitment.reply
            cost = solution.commitment.chances.sum() / max(targets.resources, 1)
        else:
            _require_tables(game)
            rows, columns = (np.vstack([*p.strategies()]) for p in (game.leader, game.follower))
            solution = solve_tables(*evaluator.payoffs(rows, columns), stop, observer)
            names = [", ".join(game.leader.describe(row)) for row in rows]
            reply, cost = columns[solution.commitment.reply[0]], 0.0
        found = solution.commitment
        strategy = _by_name(names, found.chances)
        # The evaluator writes up pure strategies, so one stands in until the mix replaces it.
        result = evaluator.result(
            self,
            seed,
            np.zeros(len(game.leader.labels), dtype=np.int64),
            Response(reply, found.leader_utility, found.follower_utility),
            ceiling=solution.ceiling,
            optimal=solution.proven,
            details={"sse": self._details(solution, strategy, seed)},
        )
        if not solution.proven:
            cause = "the time limit" if not stop.seconds_left() else "the limits of precision"
            warn(f"sse reached {cause} before its proof; the bounds say how close it came.")
        return replace(result, leader=Play(strategy, cost, found.leader_utility))

    def report(self, result: Result) -> list[Section]:
        schedules = result.details.get("sse", {}).get("schedules")
        if not schedules:
            return []
        shown = schedules[:_MOST_SCHEDULES_SHOWN]
        rows = [[str(draw), listing(names) or "nothing"] for draw, names in enumerate(shown, 1)]
        lines = ["Anyone who has the seed can repeat these draws."]
        if len(schedules) > len(shown):
            lines.append(f"The result holds all {len(schedules):,}.")
        return [Section("Sampled schedules", lines, ["Draw", "Deploy"], rows)]

    def _details(self, solution: Solution, strategy: dict[str, float], seed: int) -> dict[str, Any]:
        details: dict[str, Any] = {"method": solution.method, "programs": solution.programs}
        if self.options.schedules:
            details["schedules"] = sample_schedules(strategy, self.options.schedules, seed)
        return details


def _solve_targets(targets: Targets, stop: Stop, observer: Observer) -> Solution:
    if origami.applies(targets):
        return origami.solve_origami(targets)
    return solve_bayesian(targets, stop, observer)


def _require_tables(game: Game) -> None:
    if not all(isinstance(player, ChoicePlayer) for player in (game.leader, game.follower)):
        raise InputError(
            "sse solves 'security', 'matrix' and other games between two ChoicePlayers, "
            f"and '{game.spec()['name']}' is none of these. Use solver 'auto'."
        )
    pairs = game.leader.count() * game.follower.count()
    if pairs > MOST_PAIRS:
        raise InputError(f"sse takes tables of up to {MOST_PAIRS:,} pairs, not {pairs:.3g}.")


def _by_name(names: list[str], chances: Floats) -> dict[str, float]:
    return {names[i]: float(chances[i]) for i in np.flatnonzero(chances)}

"""The checks that every solver must pass."""

import contextlib
import io
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stackga.core.basics.errors import InputError
from stackga.core.game import Game
from stackga.core.observer import Observer
from stackga.core.result import Result
from stackga.running.discovery.registry import make_solver
from stackga.solving.function_solver import takes_problem
from stackga.solving.solver import Solver
from stackga.testing import brute
from stackga.testing.answer import Answer
from stackga.testing.outcome import (
    Broken,
    Check,
    Outcome,
    at_most,
    close,
    random_states,
    repickled,
    require,
    run_checks,
)
from stackga.testing.samples import small_games

_SEED = 7


@dataclass
class _Trial:
    solver: Solver
    games: Sequence[Game]
    answers: list[Answer]

    def again(self, answer: Answer, solver: Solver, observer: Observer | None = None) -> bool:
        """Whether a second solve gives the same result."""
        result = solver.solve(answer.game, seed=_SEED, observer=observer)
        return replace(result, seconds=0) == replace(answer.result, seconds=0)


def check_solver(
    solver: Solver | Callable[..., object], games: Sequence[Game] | None = None
) -> list[Outcome]:
    """Checks that a solver's answers are true, repeatable and free of side effects.

    Parameters
    ----------
    solver : Solver or callable
        The solver to check, or a function of a ``Problem``. It may refuse some of the games.
    games : sequence of Game, optional
        They must be small enough for brute force. By default some stock games are used.

    Returns
    -------
    list of Outcome
        One for each check, passed or skipped.

    Raises
    ------
    CheckFailed
        If any check fails. Its ``outcomes`` hold them all.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> {each.state for each in check_solver(stackga.make_solver("cbbi"), [game])}
    {'passed'}
    """
    basics: list[Check[_Trial]] = [result, feasibility]
    others: list[Check[_Trial]] = [
        utilities,
        best_response,
        bounds,
        optimality,
        determinism,
        side_effects,
        pickling,
    ]
    made: Any = solver
    if takes_problem(made):
        made = make_solver(made)
    return run_checks(_Trial(made, games or small_games(), []), basics + others, len(basics))


def result(trial: _Trial) -> str | None:
    refusals = {}
    for game in trial.games:
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                answer = Answer(game, trial.solver.solve(game, seed=_SEED))
        except InputError as refusal:
            refusals[game.spec()["name"]] = refusal
            continue
        answer.require(isinstance(answer.result, Result), "solve() did not return a Result")
        trial.answers.append(answer)
    if not trial.answers:
        raise Broken(f"it refused every game: {next(iter(refusals.values()))}")
    return f"it refuses these games: {', '.join(refusals)}" if refusals else None


def feasibility(trial: _Trial) -> None:
    for answer in trial.answers:
        game, (rows, chances) = answer.game, answer.mix
        answer.require(
            (chances >= 0).all() and close(chances.sum(), 1), "the leader's chances do not sum to 1"
        )
        answer.require(game.leader.feasible(rows).all(), "the leader is over its budget")
        answer.require(game.follower.feasible(answer.reply)[0], "the follower is over its budget")


def utilities(trial: _Trial) -> None:
    for answer in trial.answers:
        game, (rows, chances) = answer.game, answer.mix
        plays = answer.result.leader, answer.result.follower
        stated, paid = [play.utility for play in plays], answer.pays(answer.reply).ravel().tolist()
        answer.require(close(stated, paid), f"it reports {stated}, but its pair pays {paid}")
        costs = chances @ game.leader.cost(rows), game.follower.cost(answer.reply)[0]
        answer.require(close([play.cost for play in plays], costs), "it reports a wrong cost")


def best_response(trial: _Trial) -> None:
    for answer in trial.answers:
        paid = answer.pays(answer.reply).ravel()
        answer.require(
            close(paid, answer.truth),
            f"its pair pays {paid}, but the best response pays {answer.truth}. "
            "Evaluator.audit finds it",
        )


def bounds(trial: _Trial) -> None:
    for answer in trial.answers:
        (floor, ceiling), secured = answer.result.bounds, answer.truth[0]
        best = max(secured, brute.optimum(answer.game)[1])
        answer.require(
            floor is None or at_most(floor, secured),
            f"its lower bound is {floor}, but its strategy secures only {secured}",
        )
        answer.require(
            ceiling is None or at_most(best, ceiling),
            f"its upper bound is {ceiling}, but the leader can secure {best}",
        )


def optimality(trial: _Trial) -> str | None:
    claims = [answer for answer in trial.answers if answer.result.status == "optimal"]
    for answer in claims:
        leader, (rows, chances) = answer.game.leader, answer.mix
        best_row, best = brute.optimum(answer.game)
        rival = f"it says 'optimal', but {leader.describe(best_row)}"
        answer.require(at_most(best, answer.truth[0]), f"{rival} secures more")
        thrifty = at_most(float(chances @ leader.effort(rows)), leader.effort(best_row[None])[0])
        # A mix may secure more than any pure strategy, and is then worth any cost.
        better = not close(best, answer.truth[0])
        answer.require(thrifty or better, f"{rival} is as good and cheaper")
    return None if claims else "it never claims a proof"


def determinism(trial: _Trial) -> None:
    for answer in trial.answers:
        for observer in (None, Observer()):
            with contextlib.redirect_stdout(io.StringIO()):
                same = trial.again(answer, trial.solver, observer)
            answer.require(same, "the same seed gave another result")


def side_effects(trial: _Trial) -> None:
    for answer in trial.answers:
        game, printed = answer.game, io.StringIO()
        # Without these draws, a solver that seeds them would leave them as its last solve did.
        random.random()
        np.random.random()
        states, players = random_states(), (game.leader, game.follower)
        with contextlib.redirect_stdout(printed):
            trial.again(answer, trial.solver)
        answer.require(random_states() == states, "it changed a global random generator")
        answer.require(players == (game.leader, game.follower), "it replaced the game's players")
        answer.require(not printed.getvalue(), "it printed; tell the observer instead")


def pickling(trial: _Trial) -> None:
    twin = repickled(trial.solver)
    require(twin.spec() == trial.solver.spec(), "its options differ after pickling")
    for answer in trial.answers:
        answer.require(repickled(answer.result) == answer.result, "its result does not pickle")

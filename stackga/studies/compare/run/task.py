"""What a worker does with one run: solve it apart from every other run, and judge it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stackga.core.abilities import Response
from stackga.core.basics.errors import listing
from stackga.core.game import Game
from stackga.files.scope import entered
from stackga.running.isolation import Snapshot
from stackga.running.outcome import Outcome, attempt
from stackga.running.recording import Recording
from stackga.running.setup import Setup, set_up
from stackga.running.spec.cells import Cell
from stackga.running.warned import collecting_warnings
from stackga.solving.context import time_limit_of
from stackga.studies.compare.judge.answers import CURVES, Judge, JudgedRun
from stackga.studies.compare.judge.challenge import Challenge, strongest_attacks

_GAMES_KEPT = 4
_ready: dict[str, tuple[Game, Judge]] = {}
"""A worker's latest games. A judge remembers its audits, and most answers recur."""


@dataclass(frozen=True)
class Request:
    game_key: str
    is_logged: bool
    """Send back all of its events and its analysed result."""
    twice: bool
    """If the solver has code of the user's, check that a second run is the same."""


@dataclass
class JudgedOutcome(Outcome):
    judged: JudgedRun | None = None
    refusal: str = ""
    """Why no run of this variant can be trusted."""


@dataclass
class Attacked(Outcome):
    responses: Sequence[Response] = ()


def attack_answers(
    cell: Cell, folder: Path, copies: Mapping[str, Path] | None, game_key: str, challenge: Challenge
) -> Outcome:
    game, judge = _ready.get(game_key, (cell.game, None))
    setup = set_up(replace(cell, game=game), folder, copies)
    _keep_ready(game_key, setup.game, judge or Judge(setup.game))
    with entered(setup.scope), collecting_warnings([]):
        return Attacked(responses=strongest_attacks(setup.game, challenge))


def solve_and_judge(
    cell: Cell, folder: Path, copies: Mapping[str, Path] | None, request: Request
) -> Outcome:
    """A failure of the solver's comes back as a plain Outcome."""

    def isolated(setup: Setup, is_logged: bool) -> tuple[Outcome, Snapshot, list[str]]:
        snapshot = Snapshot(setup.solver, cell.seed, setup.game)
        try:
            outcome = attempt(setup, is_logged)
        finally:
            changed = snapshot.restore()
        return outcome, snapshot, changed

    game, judge = _ready.get(request.game_key, (cell.game, None))
    # A logged run builds its own game, so that its files and warnings are logged with it.
    setup = set_up(cell if request.is_logged else replace(cell, game=game), folder, copies)
    judge = judge or Judge(setup.game)
    outcome, snapshot, changed = isolated(setup, request.is_logged)
    if outcome.result is None:
        return outcome
    again = isolated(setup, False)[0] if request.twice and snapshot.has_user_code else outcome
    if again.result is None:
        return again
    recording = outcome.recording
    with entered(setup.scope), collecting_warnings([]):
        judged = judge.judged(outcome.result, recording.incumbents, recording.curves(CURVES))
    _keep_ready(request.game_key, setup.game, judge)
    repeatable = _course(again) == _course(outcome)
    return JudgedOutcome(
        **vars(outcome if request.is_logged else replace(outcome, recording=Recording())),
        judged=replace(judged, state=changed, repeatable=repeatable),
        refusal="" if repeatable else _refusal(setup, snapshot),
    )


def _keep_ready(game_key: str, game: Game, judge: Judge) -> None:
    _ready[game_key] = game, judge
    if len(_ready) > _GAMES_KEPT:
        del _ready[next(iter(_ready))]


def _course(outcome: Outcome) -> Any:
    result = outcome.result
    assert result
    counts = [spent for spent, _ in outcome.recording.incumbents]
    return counts, result.evaluations, result.leader.strategy, result.details.get("operators")


def _refusal(setup: Setup, snapshot: Snapshot) -> str:
    """Nothing if chance or the clock explains why two runs differ, since those favour no one."""
    if snapshot.uses_own_chance or time_limit_of(setup.solver):
        return ""
    places = listing([*sorted(set(snapshot.unrestorable)), "a file"])
    return (
        "gave two different runs from one seed, so it keeps state from run to run that stackga "
        f"cannot set back: perhaps in {places} or a library. A run "
        "could learn from an earlier one, so there is no verdict. Keep that state on an instance "
        "of a class, which is made anew for each run."
    )

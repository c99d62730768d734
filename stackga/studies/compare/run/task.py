"""What a worker does with one run: solve it apart from every other run, and judge it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError, is_interruption, listing
from stackga.core.game import Game
from stackga.core.result import Result
from stackga.files.scope import entered
from stackga.running.failure import Failure
from stackga.running.inputs import file_digests
from stackga.running.isolation import Snapshot
from stackga.running.outcome import Outcome, perform
from stackga.running.recording import Recording
from stackga.running.setup import Setup, set_up
from stackga.running.spec.cells import Cell
from stackga.running.warned import collecting_warnings
from stackga.studies.compare.judge.answers import Judge, JudgedRun

_GAMES_KEPT = 4
_ready: dict[str, tuple[Game, Judge]] = {}
"""A worker's latest games. A judge remembers its audits, and most answers recur."""


@dataclass(frozen=True)
class Request:
    """It travels in place of a cell's labels."""

    game_key: str
    whole: bool
    """The run will be logged, so send back all of its events and its analysed result."""
    twice: bool
    """If the solver has code of the user's, check that a second run is the same."""


@dataclass(frozen=True)
class JudgedOutcome(Outcome):
    judged: JudgedRun | None = None
    digests: Mapping[str, str] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    refusal: str = ""
    """Why no run of this variant can be trusted."""


def solve_and_judge(cell: Cell, folder: Path, copies: Mapping[str, Path] | None = None) -> Outcome:
    """A failure comes back as a plain Outcome."""
    request: Request = cell.labels["request"]

    def attempt(whole: bool) -> tuple[Outcome, Snapshot, list[str]]:
        snapshot = Snapshot(setup.solver, cell.seed, setup.game)
        try:
            outcome = perform(cell, folder, copies) if whole else _solved(setup)
        finally:
            changed = snapshot.restore()
        return outcome, snapshot, changed

    try:
        game, judge = _ready.get(request.game_key, (cell.game, None))
        setup = set_up(replace(cell, game=game), folder, copies)
        judge = judge or Judge(setup.game)
        outcome, snapshot, changed = attempt(request.whole)
        if outcome.result is None:
            return outcome
        again = attempt(False)[0] if request.twice and snapshot.has_user_code else outcome
        with entered(setup.scope), collecting_warnings([]):
            judged = judge.judged(outcome.result, outcome.recording.incumbents)
    except (Exception, SystemExit) as error:
        if is_interruption(error):
            raise
        return Outcome.failed(Failure.of(error))
    _ready[request.game_key] = setup.game, judge
    if len(_ready) > _GAMES_KEPT:
        del _ready[next(iter(_ready))]
    repeatable = _course(again) == _course(outcome)
    return JudgedOutcome(
        **(vars(outcome) if request.whole else {}),
        judged=replace(judged, state=changed, repeatable=repeatable),
        digests=outcome.description.digests if outcome.description else file_digests(setup.scope),
        warnings=outcome.result.details.get("warnings", setup.warnings),
        refusal="" if repeatable else _refusal(setup, snapshot),
    )


def _solved(setup: Setup) -> Outcome:
    """Without the game's analysis of the result, which can take longer than the solve."""
    recording = Recording()
    with entered(setup.scope), collecting_warnings(setup.warnings):
        result = setup.solver.solve(setup.game, setup.seed, recording)
    if not isinstance(result, Result):
        culprit = f"{type(setup.solver).__name__}.solve"
        raise InputError(f"{culprit} returned a {type(result).__name__}, not a Result.")
    recording.result = result
    return Outcome(recording)


def _course(outcome: Outcome) -> Any:
    result = outcome.result
    assert result
    counts = [spent for spent, _ in outcome.recording.incumbents]
    return counts, result.evaluations, result.leader.strategy, result.details.get("operators")


def _refusal(setup: Setup, snapshot: Snapshot) -> str:
    """Nothing if chance or the clock explains why two runs differ, since those favour no one."""
    if snapshot.uses_own_chance or getattr(setup.solver.options, "time_limit", None):
        return ""
    places = listing([*sorted(set(snapshot.unrestorable)), "a file"])
    return (
        "gave two different runs from one seed, so it keeps state from run to run that stackga "
        f"cannot set back: perhaps in {places} or a library. A run "
        "could learn from an earlier one, so there is no verdict. Keep that state on an instance "
        "of a class, which is made anew for each run."
    )

"""A single run: sets it up, solves it, and logs it."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace

from stackga.core.basics.errors import interruption_in, warn
from stackga.core.game import Game
from stackga.core.observer import Observer, combine
from stackga.core.result import Result
from stackga.output.terminal.report import sides
from stackga.output.terminal.verdict import headline, short_verdict, verdict
from stackga.output.tracking import layout
from stackga.output.tracking.local import results_folder, secured
from stackga.output.tracking.location import require_reachable, tracking_uri
from stackga.output.tracking.logger import RunLogger, described_files, described_tags, revision_tags
from stackga.output.tracking.names import solve_name
from stackga.output.tracking.tracker import Run, Tracker
from stackga.running.failure import dispensable
from stackga.running.journals import Resume, journalled
from stackga.running.recording import Recording
from stackga.running.setup import Description, Setup, set_up
from stackga.running.spec.cells import cells_of
from stackga.running.spec.model import Spec
from stackga.solving.solver import Solver
from stackga.studies.sweep.pool import require_workers
from stackga.workers.interrupts import carrying, interruptible, wind_down
from stackga.workers.watchdog import watchdog


@dataclass(frozen=True)
class Solved:
    game: Game
    solver: Solver
    result: Result
    experiment: str
    receipt: str
    """Where it was logged, or what is missing."""


def run_single(
    spec: Spec,
    observer: Observer | None = None,
    tags: Mapping[str, str] | None = None,
    if_stuck: Callable[[Solved | None], None] | None = None,
    *,
    workers: int | str = 1,
    resume: Resume = False,
) -> Solved:
    """An interrupt is raised with the logged ``result`` so far, and then also with ``solved``.

    If the solver cannot be interrupted, another thread ends the run and calls ``if_stuck``, which
    must end the process.
    """
    observer = combine(observer)
    require_reachable(tracking_uri())
    with interruptible():
        setup = set_up(cells_of(spec)[0], spec.folder)
        setup.state.workers = workers
        early_warnings = len(setup.warnings)
        for message in setup.warnings:
            warn(message)
        try:
            description = setup.describe()
            with journalled(setup, description, resume):
                solved = _solve_logged(spec, setup, description, observer, tags or {}, if_stuck)
        except BaseException as error:
            observer.on_failure(error)
            raise
        finally:
            for message in setup.warnings[early_warnings:]:
                warn(message)
        observer.on_result(solved.result)
    return solved


def single_run_workers(workers: int, scheduler: str | None) -> int | str:
    """What a sweep's two settings mean for a spec that has no sweep."""
    require_workers(workers, scheduler)
    if scheduler or workers > 1:
        warn("This spec has no sweep, so the workers share the payoffs of its one run.")
    return scheduler or workers


def _solve_logged(
    spec: Spec,
    setup: Setup,
    description: Description,
    observer: Observer,
    tags: Mapping[str, str],
    if_stuck: Callable[[Solved | None], None] | None,
) -> Solved:
    def ended(result: Result) -> Solved:
        result = secured(result, run, results_folder(spec.experiment, run.id))
        return Solved(setup.game, setup.solver, result, tracker.experiment, run.receipt())

    def cut_short(result: Result | None) -> Solved | None:
        """There is no time to draw; stackga plot can do that later."""
        if result:
            _log(logger, setup, result)
        logger.flush()
        tracker.end_runs(KeyboardInterrupt())
        return ended(result) if result else None

    recording, result = Recording(), None
    with Tracker(spec) as tracker:
        tags = {**described_tags(description), **tags}
        run = tracker.start(solve_name(spec), layout.SINGLE_KIND, tags)
        logger = RunLogger(run, description.sections, described_files(description, spec))
        logger.flush()
        try:
            with (
                watchdog(lambda: if_stuck(cut_short(setup.rescued())))
                if if_stuck
                else nullcontext()
            ):
                result = setup.solve(combine(logger, recording, observer))
            _log(logger, setup, result)
            _draw(run, setup.game, replace(result, run_id=run.id), recording)
        except BaseException as error:
            if not (interruption := interruption_in(error)):
                logger.flush()
                raise
            wind_down(interruption)
            best = result.as_interrupted() if result else getattr(interruption, "result", None)
            solved = interruption.solved = cut_short(best)  # type: ignore[attr-defined]
            raise carrying(interruption, solved and solved.result) from None
    return ended(result)


def _draw(run: Run, game: Game, result: Result, recording: Recording) -> None:
    with dispensable("Drawing the plots"):
        from stackga.output.plots.artifacts import run_files

        run.log_files(run_files(game, result, recording.curves()))


def _log(logger: RunLogger, setup: Setup, result: Result) -> None:
    logger.log_result(result, revision_tags(setup.state.revisions))
    sections = [verdict(result), *sides(result)]
    logger.run.conclude(headline(result), sections, short_verdict(result))

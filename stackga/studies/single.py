"""A single run: sets it up, solves it, and logs it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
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
from stackga.output.tracking.tracker import Tracker
from stackga.running.failure import dispensable
from stackga.running.journals import Resume, journalled
from stackga.running.recording import Recording
from stackga.running.setup import Description, Setup, set_up
from stackga.running.spec.cells import cells_of
from stackga.running.spec.model import Spec
from stackga.solving.solver import Solver
from stackga.workers.executor import require_workers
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
        with _announcing(setup, observer), journalled(setup, resume) as (description, journal):
            with Tracker(spec) as tracker:
                tracker.list_files(setup.scope, setup.game, setup.solver)
                log = _Log(tracker, setup, description, tags or {})
                stuck: AbstractContextManager[None] = nullcontext()
                if if_stuck:
                    stuck = watchdog(lambda: if_stuck(log.cut_short(setup.rescued())))
                with log.guarded():
                    with stuck:
                        result = setup.solve(
                            combine(log.logger, log.recording, observer), workers, journal
                        )
                    log.conclude(result)
                    log.draw(result)
            solved = log.solved(result)
        observer.on_result(solved.result)
    return solved


def single_run_workers(workers: int, scheduler: str | None) -> int | str:
    """What a sweep's two settings mean for a spec that has no sweep."""
    shared = require_workers(workers, scheduler)
    if shared != 1:
        warn("This spec has no sweep, so the workers share the payoffs of its one run.")
    return shared


@contextmanager
def _announcing(setup: Setup, observer: Observer) -> Iterator[None]:
    """Gives the warnings of building before the block, and those of solving after it."""
    early_warnings = len(setup.warnings)
    for message in setup.warnings:
        warn(message)
    try:
        yield
    except BaseException as error:
        observer.on_failure(error)
        raise
    finally:
        for message in setup.warnings[early_warnings:]:
            warn(message)


class _Log:
    """The solve's run in MLflow."""

    def __init__(
        self, tracker: Tracker, setup: Setup, description: Description, tags: Mapping[str, str]
    ) -> None:
        self._tracker, self._setup, spec = tracker, setup, tracker.spec
        self._run = tracker.start(
            solve_name(spec), layout.SINGLE_KIND, {**described_tags(description), **tags}
        )
        self._result: Result | None = None
        self.recording = Recording()
        self.logger = RunLogger(self._run, description.sections, described_files(description, spec))
        self.logger.flush()

    @contextmanager
    def guarded(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            interruption = interruption_in(error)
            if not interruption:
                self.logger.flush()
                raise
            wind_down(interruption)
            best = (
                self._result.as_interrupted()
                if self._result
                else getattr(interruption, "result", None)
            )
            solved = interruption.solved = self.cut_short(best)  # type: ignore[attr-defined]
            raise carrying(interruption, solved and solved.result) from None

    def conclude(self, result: Result) -> None:
        self._result = result
        self.logger.log_result(result, revision_tags(self._setup.revisions))
        self._run.conclude(
            headline(result), [verdict(result), *sides(result)], short_verdict(result)
        )

    def draw(self, result: Result) -> None:
        with dispensable("Drawing the plots"):
            from stackga.output.plots.artifacts import run_files

            logged = replace(result, run_id=self._run.id)
            self._run.log_files(run_files(self._setup.game, logged, self.recording.curves()))

    def cut_short(self, result: Result | None) -> Solved | None:
        """There is no time to draw; stackga plot can do that later."""
        if result:
            self.conclude(result)
        self.logger.flush()
        self._tracker.end_runs(KeyboardInterrupt())
        return self.solved(result) if result else None

    def solved(self, result: Result) -> Solved:
        setup, run, tracker = self._setup, self._run, self._tracker
        result = secured(result, run, results_folder(tracker.spec.experiment, run.id))
        return Solved(setup.game, setup.solver, result, tracker.experiment, run.receipt())

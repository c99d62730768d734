"""A single run: sets it up, solves it, and logs it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from stackga.core.basics.errors import warn
from stackga.core.basics.interrupts import interruptible
from stackga.core.game import Game
from stackga.core.observer import Observer, combine
from stackga.core.result import Result
from stackga.core.solver import Solver
from stackga.execution.failure import dispensable
from stackga.execution.recording import Recording
from stackga.execution.setup import Setup, set_up
from stackga.spec.cells import cells_of
from stackga.spec.model import Spec
from stackga.tracking import layout
from stackga.tracking.local import results_folder, secured
from stackga.tracking.location import require_reachable, tracking_uri
from stackga.tracking.logger import RunLogger, described_files, described_tags
from stackga.tracking.tracker import Tracker


@dataclass(frozen=True)
class Solved:
    game: Game
    solver: Solver
    result: Result


def run_single(
    spec: Spec, observer: Observer | None = None, tags: Mapping[str, str] | None = None
) -> Solved:
    observer = combine(observer)
    require_reachable(tracking_uri())
    with interruptible():
        setup = set_up(cells_of(spec)[0], spec.folder)
        early_warnings = len(setup.warnings)
        for message in setup.warnings:
            warn(message)
        try:
            result = observer.watch(lambda watcher: _solve_logged(spec, setup, watcher, tags or {}))
        finally:
            for message in setup.warnings[early_warnings:]:
                warn(message)
    return Solved(setup.game, setup.solver, result)


def _solve_logged(spec: Spec, setup: Setup, observer: Observer, tags: Mapping[str, str]) -> Result:
    description, recording = setup.describe(), Recording()
    name = " on ".join(description.sections[part]["name"] for part in ("solver", "game"))
    with Tracker(spec) as tracker:
        run = tracker.start(name, layout.SINGLE_KIND, {**described_tags(description), **tags})
        logger = RunLogger(run, description.sections, described_files(description, spec))
        logger.flush()
        try:
            result = setup.solve(combine(logger, recording, observer))
        except BaseException:
            logger.flush()
            raise
        logger.log_result(result)
        with dispensable("Drawing the plots"):
            from stackga.plots.artifacts import run_files

            logged = replace(result, run_id=run.id)
            run.log_files(run_files(setup.game, logged, recording.curves()))
    return secured(result, run, results_folder(spec.experiment, run.id))

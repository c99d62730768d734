"""Runs a list of cells under one parent run."""

import json
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from stackga.core.basics.errors import InputError, listing, warn
from stackga.core.basics.interrupts import interruptible, uninterrupted
from stackga.core.observer import Observer, combine
from stackga.execution.failure import Failure, ReportedError
from stackga.execution.outcome import Outcome
from stackga.spec.axes import check_size
from stackga.spec.cells import Cell
from stackga.spec.model import Spec
from stackga.sweep.cluster import DaskCluster
from stackga.sweep.history import close_open_runs, last_sweep, stored_entries
from stackga.sweep.processes import LocalProcesses
from stackga.sweep.results import Entries, Sweep, cell_name, short_labels
from stackga.sweep.survey import Survey, survey_cells
from stackga.sweep.workers import ThisProcess, Workers
from stackga.tracking import layout
from stackga.tracking.local import results_folder, secured
from stackga.tracking.location import require_reachable, tracking_uri
from stackga.tracking.logger import RunLogger, described_files, described_tags, spec_files
from stackga.tracking.tracker import Run, Tracker
from stackga.tracking.values import as_params

MOST_WORKERS = 256
_MOST_WARNINGS = 20


class Batch:
    """Iterate over it once: that solves and logs the cells, and gives each outcome as it ends.

    Cells that an earlier attempt finished are in ``sweep``, but are not given again.
    """

    def __init__(
        self,
        cells: Sequence[Cell],
        survey: Survey,
        outcomes: Iterator[tuple[int, Outcome]],
        run: Run,
        entries: Entries,
        observer: Observer,
    ) -> None:
        self.run = run
        """The parent."""
        self.folder = results_folder(run.tracker.spec.experiment, run.id)
        self.reused = len(entries)
        self._cells, self._survey, self._outcomes = cells, survey, outcomes
        self._entries, self._observer = entries, observer
        self._warned: set[str] = set()

    @property
    def sweep(self) -> Sweep:
        return Sweep(self._entries, self.run.id)

    def __iter__(self) -> Iterator[tuple[int, Outcome]]:
        cells = self._cells
        self._observer.on_progress(len(self._entries), len(cells), "cells")
        for index, outcome in self._outcomes:
            with uninterrupted():
                outcome = self._keep(index, cells[index], self._checked(outcome))
            outcome.recording.replay(self._observer)
            self._observer.on_progress(len(self._entries), len(cells), "cells")
            yield index, outcome

    def _checked(self, outcome: Outcome) -> Outcome:
        """A sweep must not mix the results of two versions of a file."""
        used = outcome.description.digests if outcome.description else {}
        changed = [
            name for name in used if self._survey.digests.get(name, used[name]) != used[name]
        ]
        if not changed:
            return outcome
        message = f"{listing(changed)} is not as it was when the sweep started."
        return Outcome.failed(Failure(message, bad_input=True))

    def _keep(self, index: int, cell: Cell, outcome: Outcome) -> Outcome:
        run = self._log(index, cell, outcome)
        if outcome.result is None:
            assert outcome.failure
            self._entries.add_failure(index, cell.labels, outcome.failure, run.id)
            message = outcome.failure.message
            self._warn_once(message, f"The cell {cell_name(cell.labels)} failed: {message}")
            return outcome
        result = secured(outcome.result, run, self.folder, f"cell-{index}.json")
        self._entries.add_result(index, cell.labels, result)
        for message in result.details.get("warnings", ()):
            self._warn_once(message, f"{message} (First at {cell_name(cell.labels)}.)")
        return replace(outcome, recording=replace(outcome.recording, result=result))

    def _log(self, index: int, cell: Cell, outcome: Outcome) -> Run:
        tracker, description = self.run.tracker, outcome.description
        tags = {layout.CELL: str(index), layout.LABELS: json.dumps(short_labels(cell.labels))}
        params: Mapping[str, object] = {"game": cell.game, "solver": cell.solver, "seed": cell.seed}
        files = {}
        if description:
            tags |= described_tags(description)
            params, files = description.sections, described_files(description, tracker.spec)
        if outcome.result:
            tags[layout.STATUS] = outcome.result.status
        seconds = outcome.result.seconds if outcome.result else 0.0
        run = tracker.start(_run_name(cell), layout.CELL_KIND, tags, self.run, seconds)
        outcome.recording.replay(RunLogger(run, params, files))
        return run

    def _warn_once(self, topic: str, message: str) -> None:
        if topic in self._warned or len(self._warned) > _MOST_WARNINGS:
            return
        self._warned.add(topic)
        is_last = len(self._warned) > _MOST_WARNINGS
        warn("There are more warnings: see the cells' own runs." if is_last else message)


@contextmanager
def open_batch(
    spec: Spec,
    cells: Sequence[Cell],
    *,
    kind: str = layout.SWEEP_KIND,
    workers: int = 1,
    scheduler: str | None = None,
    resume: bool = False,
    observer: Observer | None = None,
    tags: Mapping[str, str] | None = None,
) -> Iterator[Batch]:
    """The parent run ends with the block: FAILED if a cell failed, KILLED if interrupted."""
    check_size(len(cells), kind)
    require_reachable(tracking_uri())
    with interruptible(), ExitStack() as stack:
        pool = stack.enter_context(closing(_open_workers(workers, scheduler, len(cells))))
        survey = survey_cells(spec, cells)
        # Unless the store has a say in which cells are left, workers need not wait for it.
        outcomes = None if resume else pool.outcomes(enumerate(cells), survey)
        tracker = stack.enter_context(Tracker(spec))
        earlier = last_sweep(tracker, kind, survey.spec_digest) if resume else None
        if earlier:
            stack.enter_context(_sole_claim(earlier.id))
            close_open_runs(earlier)
            entries, run = stored_entries(earlier, failures=False), tracker.reopen(earlier.stored)
        else:
            if resume:
                warn("Nothing to resume: no earlier sweep had this spec and these files.")
            entries, run = Entries(), _start_parent(tracker, kind, survey, len(cells), tags or {})
            stack.enter_context(_sole_claim(run.id))
        if not (earlier and earlier.read(layout.SPEC_FILE)):
            _describe_parent(run, survey)
        pending = ((i, cells[i]) for i in range(len(cells)) if i not in entries)
        outcomes = outcomes or pool.outcomes(pending, survey)
        yield Batch(cells, survey, outcomes, run, entries, combine(observer))
        if entries.failed:
            failure = Failure(f"{len(entries.failed)} of {len(cells)} cells failed.")
            run.end(ReportedError(failure))


def _run_name(cell: Cell) -> str:
    """Short, since the UI shows only the start of a name."""
    short = {re.sub(r"^(game|solver)\.(?!name$)", "", key): key for key in cell.labels}
    labels = {name: cell.labels[key] for name, key in short.items()}
    return cell_name(labels if len(labels) == len(cell.labels) else cell.labels)


def _open_workers(count: int, scheduler: str | None, cells: int) -> Workers:
    if not isinstance(count, int) or not 1 <= count <= MOST_WORKERS:
        raise InputError(f"workers: must be a whole number from 1 to {MOST_WORKERS}, not {count}.")
    if scheduler and count > 1:
        raise InputError("Give workers or a scheduler, not both: a cluster has its own workers.")
    if scheduler:
        return DaskCluster(scheduler)
    return LocalProcesses(min(count, cells)) if count > 1 else ThisProcess()


def _start_parent(
    tracker: Tracker, kind: str, survey: Survey, cells: int, tags: Mapping[str, str]
) -> Run:
    own_tags = {
        layout.SPEC_DIGEST: survey.spec_digest,
        layout.CELLS: str(cells),
        layout.FILES: json.dumps(survey.digests),
    }
    return tracker.start(f"{kind} of {cells} cells", kind, {**own_tags, **tags})


def _describe_parent(run: Run, survey: Survey) -> None:
    spec, shown = run.tracker.spec, ("game", "solver", "seed", "sweep", "compare")
    run.log(as_params({key: value for key, value in spec.document().items() if key in shown}))
    run.log_files(spec_files(spec, survey.sources))


@contextmanager
def _sole_claim(run_id: str | None) -> Iterator[None]:
    """Keeps two commands on this machine from working on one sweep. A kill frees the claim."""
    lock = FileLock(Path(tempfile.gettempdir(), f"stackga-{run_id}.lock"), timeout=0)
    try:
        with suppress(PermissionError):
            if run_id:
                lock.acquire()
    except Timeout:
        raise InputError(f"The sweep {run_id} is still running in another process.") from None
    try:
        yield
    finally:
        with suppress(OSError):
            Path(lock.lock_file).unlink()
        lock.release()

"""Runs a list of cells under one parent run."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace

from stackga.core.basics.errors import interruption_in, listing, warn
from stackga.core.observer import Observer, combine
from stackga.output.tracking import layout
from stackga.output.tracking.local import results_folder, secured
from stackga.output.tracking.location import require_reachable, tracking_uri
from stackga.output.tracking.logger import RunLogger, described_files, described_tags, revision_tags
from stackga.output.tracking.names import short_key
from stackga.output.tracking.tracker import Run
from stackga.running.failure import Failure, ReportedError
from stackga.running.outcome import Outcome
from stackga.running.spec.axes import check_size
from stackga.running.spec.cells import Cell
from stackga.running.spec.labels import cell_name, short_labels
from stackga.running.spec.model import Spec
from stackga.running.survey import Survey, survey_cells
from stackga.studies.sweep.parent import open_parent
from stackga.studies.sweep.pool import open_workers
from stackga.studies.sweep.results import Entries, Sweep
from stackga.workers import interrupts

_LAST_CELL_BY = 1.6
"""Seconds after an interrupt."""
_MOST_WARNINGS = 20


class Batch:
    """Iterate over it once: that solves and logs the cells, and gives each outcome as it ends.

    Cells that an earlier attempt finished are in ``sweep``, but are not given again.
    """

    def __init__(
        self,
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
        self._cells, self._survey, self._outcomes = survey.cells, survey, outcomes
        self._entries, self._observer = entries, observer
        self._warned: set[str] = set()

    @property
    def sweep(self) -> Sweep:
        return Sweep(self._entries, self.run.id)

    def __iter__(self) -> Iterator[tuple[int, Outcome]]:
        cells = self._cells
        self._observer.on_progress(len(self._entries), len(cells), "cells")
        for index, outcome in self._outcomes:
            with interrupts.uninterrupted():
                outcome = self._keep(index, cells[index], self._checked(outcome))
            outcome.recording.replay(self._observer)
            self._observer.on_progress(len(self._entries), len(cells), "cells")
            yield index, outcome

    def salvage(self, outcomes: Sequence[tuple[int, Outcome]]) -> None:
        """Logs the answers of an interrupted batch: those that were cut short, then the rest."""
        answered = [(index, each) for index, each in outcomes if each.result]
        answered.sort(key=lambda pair: not pair[1].recording.was_interrupted)
        for index, outcome in answered:
            if not outcome.recording.was_interrupted and interrupts.is_past(_LAST_CELL_BY):
                break
            self._keep(index, self._cells[index], self._checked(outcome))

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
            tags |= described_tags(description) | revision_tags(outcome.revisions)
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
    name: str = "",
    tags: Mapping[str, str] | None = None,
) -> Iterator[Batch]:
    """The parent run ends with the block: FAILED if a cell failed, KILLED if interrupted.

    An interrupt is raised with the cells so far as its ``result``, a Sweep.
    """
    check_size(len(cells), kind)
    require_reachable(tracking_uri())
    with interrupts.interruptible(), closing(open_workers(workers, scheduler, len(cells))) as pool:
        survey, tags = survey_cells(spec, cells), {layout.CELLS: str(len(cells)), **(tags or {})}
        # Unless the store has a say in which cells are left, workers need not wait for it.
        outcomes = None if resume else pool.outcomes(enumerate(cells), survey)
        with open_parent(spec, survey, kind=kind, resume=resume, name=name, tags=tags) as parent:
            run, entries = parent.run, parent.entries
            pending = ((i, cells[i]) for i in range(len(cells)) if i not in entries)
            outcomes = outcomes or pool.outcomes(pending, survey)
            batch = Batch(survey, outcomes, run, entries, combine(observer))
            try:
                yield batch
            except BaseException as error:
                if interruption := interruption_in(error):
                    interrupts.wind_down(interruption)
                    batch.salvage(pool.salvage())
                    interrupts.carrying(interruption, batch.sweep)
                raise
            if entries.failed:
                failure = Failure(f"{len(entries.failed)} of {len(cells)} cells failed.")
                run.end(ReportedError(failure))


def _run_name(cell: Cell) -> str:
    """Short, since the UI shows only the start of a name."""
    labels = {short_key(key): value for key, value in cell.labels.items()}
    return cell_name(labels if len(labels) == len(cell.labels) else cell.labels)

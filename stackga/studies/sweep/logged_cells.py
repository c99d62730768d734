"""Keeps each cell as an MLflow run below its study's."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from stackga.core.basics.errors import interruption_in
from stackga.output.tracking import layout
from stackga.output.tracking.local import results_folder, secured
from stackga.output.tracking.logger import RunLogger, described_files, described_tags, revision_tags
from stackga.output.tracking.names import short_key
from stackga.output.tracking.tracker import Run
from stackga.running.outcome import Outcome
from stackga.running.spec.cells import Cell
from stackga.running.spec.labels import cell_name, short_labels
from stackga.running.survey import Survey
from stackga.studies.sweep.parent import Parent
from stackga.studies.sweep.results import Sweep
from stackga.workers import interrupts


class LoggedCells:
    """Cells that an earlier attempt finished are among its ``entries`` from the start."""

    def __init__(self, parent: Parent, survey: Survey) -> None:
        self.run, self.entries, self._survey = parent.run, parent.entries, survey
        self.folder = results_folder(self.run.tracker.spec.experiment, self.run.id)
        self._has_imprint = False

    @property
    def sweep(self) -> Sweep:
        return Sweep(self.entries, self.run.id)

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """An interrupt is raised with the cells so far as its ``result``, a Sweep."""
        try:
            yield
        except BaseException as error:
            interruption = interruption_in(error)
            if interruption:
                interrupts.wind_down(interruption)
                interrupts.carrying(interruption, self.sweep)
            raise
        finally:
            if self._has_imprint:
                self._log_imprint()

    def keep(self, index: int, outcome: Outcome) -> str | None:
        """Gives the id of the cell's run, which the outcome's result has from now on."""
        if not self._has_imprint:
            self._log_imprint()
        cell = self._survey.cells[index]
        run = self._log(index, cell, outcome)
        if outcome.result is None:
            assert outcome.failure
            self.entries.add_failure(index, cell.labels, outcome.failure, run.id)
        else:
            result = secured(outcome.result, run, self.folder, f"cell-{index}.json")
            self.entries.add_result(index, cell.labels, result)
            outcome.recording = replace(outcome.recording, result=result)
        return run.id

    def _log_imprint(self) -> None:
        self._has_imprint = True
        self.run.log_files({layout.IMPRINT_FILE: json.dumps(self._survey.imprints())})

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


def _run_name(cell: Cell) -> str:
    """Short, since the UI shows only the start of a name."""
    labels = {short_key(key): value for key, value in cell.labels.items()}
    return cell_name(labels if len(labels) == len(cell.labels) else cell.labels)

"""Runs a spec's ``sweep``, and logs its table and plots."""

import itertools
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from stackga.core.basics.errors import InputError
from stackga.core.observer import Observer, combine
from stackga.output.tracking import layout
from stackga.output.tracking.local import save
from stackga.output.tracking.location import require_reachable, tracking_uri
from stackga.running.failure import Failure, ReportedError, dispensable
from stackga.running.journals import Resume
from stackga.running.pipeline import Job, Pipeline, open_workers
from stackga.running.spec.axes import check_size
from stackga.running.spec.cells import cells_of
from stackga.running.spec.model import Spec
from stackga.running.survey import survey_cells
from stackga.studies.sweep.logged_cells import LoggedCells
from stackga.studies.sweep.parent import open_parent
from stackga.studies.sweep.report import short_verdict, sweep_headline, sweep_report
from stackga.studies.sweep.results import Sweep
from stackga.workers.interrupts import interruptible


@dataclass(frozen=True)
class Swept:
    sweep: Sweep
    reused: int
    """How many cells an earlier attempt had finished."""
    table_file: Path | None
    """The local copy of the table, if one was made."""
    experiment: str
    receipt: str
    """Where it was logged, or what is missing."""


def is_sweep(spec: Spec, resume: object = False) -> bool:
    """Says how to run a spec, and refuses what running it would ignore."""
    for command, section in (("tune", spec.tune), ("compare", spec.compare)):
        if section is not None:
            raise InputError(f"This spec has a '{command}' section. Give it to stackga {command}.")
    if (
        spec.axes
        and isinstance(resume, str | os.PathLike)
        and not re.fullmatch("[0-9a-f]{32}", str(resume))
    ):
        raise InputError("A sweep resumes from its logged cells, not from a journal: use --resume.")
    return bool(spec.axes)


def run_sweep(
    spec: Spec,
    *,
    save_table: bool = False,
    workers: int = 1,
    scheduler: str | None = None,
    resume: Resume = False,
    observer: Observer | None = None,
    tags: Mapping[str, str] | None = None,
) -> Swept:
    """Its run ends FAILED if a cell failed. A table that the store lost is always saved."""
    cells, observer = cells_of(spec), combine(observer)
    check_size(len(cells), layout.SWEEP_KIND)
    require_reachable(tracking_uri())
    with interruptible(), open_workers(workers, scheduler, len(cells)) as executor:
        survey, tags = survey_cells(spec, cells), {layout.CELLS: str(len(cells)), **(tags or {})}
        pipeline = Pipeline(survey, executor)
        if not resume:  # Otherwise the store has a say in which cells are left.
            pipeline.begin(itertools.starmap(Job, enumerate(cells)))
        with open_parent(spec, survey, kind=layout.SWEEP_KIND, resume=resume, tags=tags) as parent:
            logged, reused = LoggedCells(parent, survey), len(parent.entries)

            with logged.in_use():
                if resume:
                    pipeline.begin(
                        Job(n, cells[n]) for n in range(len(cells)) if n not in logged.entries
                    )
                pipeline.run(
                    logged.keep,
                    lambda _, outcome: outcome.recording.replay(observer),
                    observer,
                    reused,
                )
                table_file = _publish(logged, list(spec.axes), save_table)
    run = logged.run
    return Swept(
        logged.sweep, reused, table_file, run.tracker.experiment, run.receipt(can_resume=True)
    )


def _publish(logged: LoggedCells, axes: list[str], save_table: bool) -> Path | None:
    run, sweep = logged.run, logged.sweep
    table, path = sweep.csv_text(), logged.folder / layout.TABLE_FILE
    run.log_metrics({"finished_cells": len(sweep), "failed_cells": len(sweep.failures)})
    run.log_files({layout.TABLE_FILE: table})
    run.conclude(sweep_headline(sweep), sweep_report(sweep), short_verdict(sweep))
    is_saved = (save_table or not run.intact) and save(path, table)
    with dispensable("Drawing the plots"):
        from stackga.output.plots.artifacts import sweep_files

        run.log_files(sweep_files(sweep.to_dataframe(), axes))
    if sweep.failures:
        run.end(
            ReportedError(Failure(f"{len(sweep.failures)} of {len(sweep.entries)} cells failed."))
        )
    return path if is_saved else None

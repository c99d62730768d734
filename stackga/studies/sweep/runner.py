"""Runs a spec's ``sweep``, and logs its table and plots."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.output.tracking import layout
from stackga.output.tracking.local import save
from stackga.running.failure import dispensable
from stackga.running.spec.cells import cells_of
from stackga.running.spec.model import Spec
from stackga.studies.sweep.batch import open_batch
from stackga.studies.sweep.report import short_verdict, sweep_headline, sweep_report
from stackga.studies.sweep.results import Sweep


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
    if spec.axes and isinstance(resume, str | os.PathLike):
        raise InputError("A sweep resumes from its logged cells, not from a journal: use --resume.")
    return bool(spec.axes)


def run_sweep(spec: Spec, *, save_table: bool = False, **settings: Any) -> Swept:
    """``settings`` are those of ``open_batch``. A table that the store lost is always saved."""
    with open_batch(spec, cells_of(spec), **settings) as batch:
        for _ in batch:
            pass
        sweep, table = batch.sweep, batch.sweep.csv_text()
        batch.run.log_metrics({"finished_cells": len(sweep), "failed_cells": len(sweep.failures)})
        batch.run.log_files({layout.TABLE_FILE: table})
        batch.run.conclude(sweep_headline(sweep), sweep_report(sweep), short_verdict(sweep))
        path = batch.folder / layout.TABLE_FILE
        saved = (save_table or not batch.run.intact) and save(path, table)
        with dispensable("Drawing the plots"):
            from stackga.output.plots.artifacts import sweep_files

            batch.run.log_files(sweep_files(sweep.to_dataframe(), list(spec.axes)))
    experiment, receipt = batch.run.tracker.experiment, batch.run.receipt(can_resume=True)
    return Swept(sweep, batch.reused, path if saved else None, experiment, receipt)

"""Runs a spec's ``compare``, and logs its tables and plots."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stackga.comparison.design import Design, make_design
from stackga.comparison.latex import latex_text
from stackga.comparison.plan import make_plan
from stackga.comparison.result import TABLES, Comparison, analyse
from stackga.comparison.tables import games_table, paired_tables, summary_table
from stackga.comparison.trials import add_metrics, judged_trials
from stackga.core.basics.errors import InputError
from stackga.core.basics.random_state import random_state_kept
from stackga.execution.failure import Failure, ReportedError, dispensable
from stackga.spec.model import Spec
from stackga.spec.source import SpecSource, load_spec
from stackga.sweep.batch import Batch, open_batch
from stackga.sweep.results import cell_name
from stackga.tracking.local import save

KIND = "comparison"
RESULT_FILE = "comparison.json"


@dataclass(frozen=True)
class Compared:
    comparison: Comparison
    reused: int
    """How many runs an earlier attempt had finished."""
    bad_input: bool
    """It caused every failure."""
    folder: Path | None
    """The local copies of the tables and plots, if they were made."""


def compare(
    spec: SpecSource, *, workers: int = 1, scheduler: str | None = None, resume: bool = False
) -> Comparison:
    """Compares the variants of a spec, given as a path or a dict, and logs it all to MLflow."""
    with random_state_kept():
        settings: dict[str, Any] = {"workers": workers, "scheduler": scheduler, "resume": resume}
        return run_comparison(load_spec(spec), **settings).comparison


def run_comparison(spec: Spec, *, save_files: bool = False, **settings: Any) -> Compared:
    """``settings`` are those of ``open_batch``. Files that the store lost are always saved."""
    plan = make_plan(spec)
    with open_batch(
        spec, [plan.cell(slot) for slot in plan.slots()], kind=KIND, **settings
    ) as batch:
        design = make_design(plan, judged_trials(plan, batch))
        failures, bad_input = batch.sweep.failures, all(batch.sweep.entries.failed.values())
        if design is None:
            message = (
                f"{len(failures):,} runs failed, which leaves nothing to compare. The first, "
                f"{cell_name(failures[0].labels)}: {failures[0].message}"
            )
            raise InputError(message) if bad_input else ReportedError(Failure(message))
        comparison = analyse(design, failures, batch.run.id)
        files = _files(comparison)
        batch.run.log_files(files)
        _log_metrics(batch, comparison)
        wanted = save_files or not batch.run.intact
        saved = wanted and all(save(batch.folder / name, text) for name, text in files.items())
        with dispensable("Drawing the plots"):
            _draw(design, batch, saved)
    return Compared(comparison, batch.reused, bad_input, batch.folder if saved else None)


def _files(comparison: Comparison) -> dict[str, str]:
    return {
        RESULT_FILE: json.dumps(comparison.to_dict(), indent=2) + "\n",
        **{f"{name}.csv": comparison.csv_text(name) for name in TABLES},
        "summary.tex": latex_text([summary_table(comparison)], names=1),
        "tests.tex": latex_text(paired_tables(comparison), names=2),
        "games.tex": latex_text([games_table(comparison)], names=1),
    }


def _draw(design: Design, batch: Batch, save_too: bool) -> None:
    from stackga.comparison.charts import comparison_charts
    from stackga.plots.artifacts import chart_files, save_images

    charts = comparison_charts(design)
    batch.run.log_files(chart_files(charts))
    if save_too:
        save_images(charts, batch.folder)


def _log_metrics(batch: Batch, comparison: Comparison) -> None:
    figures = ("mean_regret", "hit_rate", "expected_evaluations_to_target", "mean_evaluations")
    batch.run.log_metrics(
        {f"{name}/{row['variant']}": row[name] for row in comparison.summary for name in figures}
    )
    for row in comparison.runs:
        names = [
            name for name in ("regret", "hit", "evaluations_to_target") if row[name] is not None
        ]
        add_metrics(batch.run.tracker, row["run_id"], [(name, row[name], 0) for name in names])

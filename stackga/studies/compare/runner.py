"""Runs a spec's ``compare``."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError, warn
from stackga.core.basics.random_state import random_state_kept
from stackga.core.observer import Observer, combine
from stackga.output.tracking import layout
from stackga.output.tracking.location import require_reachable, tracking_uri
from stackga.output.tracking.store import Store
from stackga.output.tracking.tracker import Run
from stackga.running.failure import Failure, ReportedError
from stackga.running.pipeline import open_workers
from stackga.running.spec.labels import cell_name
from stackga.running.spec.model import Spec
from stackga.running.spec.source import SpecSource, load_spec
from stackga.running.survey import Survey, survey_cells
from stackga.studies.compare.analyse.design import make_designs
from stackga.studies.compare.plan.planning import Plan, make_plan
from stackga.studies.compare.present.publishing import publish, run_name
from stackga.studies.compare.present.variant_runs import VariantRuns
from stackga.studies.compare.result import Comparison, analyse
from stackga.studies.compare.run.kept import KeptRuns
from stackga.studies.compare.run.nested import NestedRuns
from stackga.studies.compare.run.runs import Runs
from stackga.studies.sweep.logged_cells import LoggedCells
from stackga.studies.sweep.parent import open_parent
from stackga.workers import interrupts
from stackga.workers.executor import Executor

KIND = "comparison"


@dataclass(frozen=True)
class Compared:
    comparison: Comparison
    reused: int
    """How many runs an earlier command had made."""
    bad_input: bool
    """It caused every failure."""
    folder: Path | None
    """The local copies of the tables and plots, if they were made."""
    receipt: str
    """Where it is logged, or what is missing there."""


def compare(
    spec: SpecSource, *, workers: int = 1, scheduler: str | None = None, resume: bool = False
) -> Comparison:
    """Run variants of a solver on the same games, seeds and budget, and log it all to MLflow.

    Parameters
    ----------
    spec
        A spec with a ``compare`` section, as a path or a dict.
    workers
        The number of local processes that make the runs.
    scheduler
        The address of a Dask scheduler, to make the runs on its cluster instead.
    resume
        Carry on this spec's last comparison, and make only the runs that it lacks.

    Returns
    -------
    Comparison
        The verdicts, tables and plots.

    Raises
    ------
    InputError
        If the spec is wrong, or if a variant carries state between runs that cannot be set back.

    Examples
    --------
    >>> section = {"suite": "quick", "variants": {"stock": {}, "creep": {"mutation": "creep"}}}
    >>> print(compare({"compare": section}, workers=2).headline)  # doctest: +SKIP
    """
    with random_state_kept():
        settings: dict[str, Any] = {"workers": workers, "scheduler": scheduler, "resume": resume}
        return run_comparison(load_spec(spec), **settings).comparison


def run_comparison(
    spec: Spec,
    *,
    kind: str = KIND,
    save_files: bool = False,
    workers: int = 1,
    scheduler: str | None = None,
    resume: bool = False,
    observer: Observer | None = None,
) -> Compared:
    """Files that the store lost are always saved."""
    plan = make_plan(spec)
    require_reachable(tracking_uri())
    with (
        interrupts.interruptible(),
        open_workers(workers, scheduler, len(plan.slots())) as executor,
        _opened(spec, plan, executor, kind, resume) as (run, runs),
    ):
        variants = VariantRuns(plan, run)
        runs.make(combine(observer), variants.on_run)
        if executor:
            executor.close()
        failures = runs.failures
        if not (designs := make_designs(plan, runs.finished)):
            message = (
                f"{len(failures):,} runs failed, which leaves nothing to compare. The first, "
                f"{cell_name(failures[0].labels)}: {failures[0].message}"
            )
            raise InputError(message) if runs.bad_input else ReportedError(Failure(message))
        comparison = analyse(designs, failures, run.id)
        variants.conclude(designs[-1], comparison)
        folder = publish(comparison, run, save_files)
        if failures:
            run.end(ReportedError(Failure(f"{len(failures)} of {len(plan.slots())} runs failed.")))
    for message in comparison.warnings:
        warn(message)
    receipt = run.receipt(can_resume=True)
    return Compared(comparison, runs.reused, runs.bad_input, folder, receipt)


@contextmanager
def _opened(
    spec: Spec, plan: Plan, executor: Executor | None, kind: str, resume: bool
) -> Iterator[tuple[Run, Runs]]:
    """The comparison's MLflow run, and its runs, which are kept below it or else in the cache."""
    slots = plan.slots()
    survey = survey_cells(spec, [plan.cell(slot) for slot in slots])
    opening = partial(open_parent, spec, survey, kind=kind, name=run_name(plan))
    if plan.options.nested_runs:
        with opening(resume=resume, tags={layout.CELLS: str(len(slots))}) as parent:
            logged = LoggedCells(parent, survey)
            with logged.in_use():
                yield parent.run, Runs(plan, slots, NestedRuns(plan, logged), executor, survey)
        return
    kept = KeptRuns(plan, slots, spec.folder, resume)
    runs = Runs(plan, slots, kept, executor, survey)
    runs.try_first_runs()
    with opening(resume=resume and _was_cut_short(spec, kind, survey)) as parent:
        yield parent.run, runs
    if parent.run.intact and not runs.failures:
        kept.forget_own()


def _was_cut_short(spec: Spec, kind: str, survey: Survey) -> bool:
    """Then its MLflow run is carried on. One that finished stays as it is."""
    store, tags = Store(), {layout.KIND: kind, layout.SPEC_DIGEST: survey.spec_digest}
    last = next(store.search(store.experiment(spec.experiment).experiment_id, tags), None)
    return last is not None and last.info.status != "FINISHED"

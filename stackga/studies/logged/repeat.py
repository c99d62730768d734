"""Repeats a logged or an exported run, and finds what differs."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError, warn
from stackga.core.observer import Observer
from stackga.output.tracking import layout
from stackga.output.tracking.stored import StoredRun, find_run
from stackga.running.spec.model import Spec
from stackga.running.spec.source import warn_of_edits
from stackga.studies.logged.differences import (
    Difference,
    answer_differences,
    cells_record,
    differences,
)
from stackga.studies.logged.exported import opened_export
from stackga.studies.logged.original import Original, circumstances_of, original_of
from stackga.studies.single import run_single
from stackga.studies.sweep.runner import run_sweep


@dataclass(frozen=True)
class Repetition:
    run_id: str | None
    rerun_of: str
    experiment: str
    differences: list[Difference]
    """In the answer: strategies, costs, utilities, status and bounds; or verdicts and runs."""
    changes: list[Difference]
    """In the circumstances: files, the game's data, versions and solvers' revisions."""
    reasons: list[str]
    """Why the answers differ, where that is known."""
    receipt: str

    @property
    def same(self) -> bool:
        return not self.differences


def repeat(
    source: str | os.PathLike[str], folder: Path | None, observer: Observer, **workers: Any
) -> Repetition:
    """Logs a new run. Code and data come from the spec's folder, or ``folder``, never the store."""
    is_id = isinstance(source, str) and re.fullmatch(r"[\w-]+", source)
    if not is_id or os.path.isdir(source):  # noqa: PTH112 (Path's may raise)
        if folder:
            raise InputError("An exported folder holds its own files, so leave out --folder.")
        with opened_export(Path(source)) as original:
            return _repeat(original, observer, workers, is_exported=True)
    try:
        stored = find_run(str(source))
    except InputError as error:
        raise InputError(f"{error} Nor is '{source}' an exported folder.") from error.__cause__
    original = original_of(stored)
    if folder:
        original = replace(original, spec=replace(original.spec, folder=folder.absolute()))
    warn_of_edits(original.spec)
    return _repeat(original, observer, workers, is_exported=False)


def _repeat(
    original: Original, observer: Observer, workers: Mapping[str, Any], *, is_exported: bool
) -> Repetition:
    run_id, answers, receipt = _run_again(original, observer, workers)
    found = answer_differences(original.kind, original.answers, answers)
    was_interrupted = original.answers.get("details", {}).get("stopped_by") == "interrupt"
    reasons = ["The first run was interrupted."] if was_interrupted else []
    if not run_id:
        warn("The new run was not logged, so its files and versions were not compared.")
        experiment = original.spec.experiment
        return Repetition(None, original.run_id, experiment, found, [], reasons, receipt)
    later = find_run(run_id)
    if layout.RERUN_OF not in later.tags:
        later.store.client.set_tag(run_id, layout.RERUN_OF, original.run_id)
    changes, strangers = _file_changes(original.spec, later, is_exported=is_exported)
    if strangers:
        reasons.append("It ran code that is not the exported code.")
    changes += differences(original.circumstances, circumstances_of(later))
    for name, now in later.revisions().items():
        then = original.revisions.get(name, now)
        if then != now:
            changes.append(Difference(f"revision of {name}", then, now))
            reasons.append(
                f"The solver {name} has changed since the first run (revision {then}, now "
                f"{now}). That is why they differ."
            )
    found = strangers + found
    experiment = later.store.client.get_experiment(later.experiment_id).name
    return Repetition(
        run_id, original.run_id, experiment, found, changes, reasons if found else [], receipt
    )


def _run_again(
    original: Original, observer: Observer, workers: Mapping[str, Any]
) -> tuple[str | None, Any, str]:
    """The new run's id, its answers and its receipt."""
    spec, tags = original.spec, {layout.RERUN_OF: original.run_id}
    if original.kind == "single":
        solved = run_single(spec, observer, tags)
        return solved.result.run_id, solved.result.to_dict(), solved.receipt
    if original.kind == "sweep":
        swept = run_sweep(spec, observer=observer, tags=tags, **workers)
        return swept.sweep.run_id, cells_record(swept.sweep.entries), swept.receipt
    # These are slow to import.
    from stackga.studies.compare.runner import run_comparison
    from stackga.studies.tune.runner import run_tuning

    if original.kind == "tuning":
        if workers.get("scheduler"):
            raise InputError("A tuning runs in local processes, so leave out the scheduler.")
        tuned = run_tuning(spec, workers=workers.get("workers", 1), observer=observer)
        return tuned.tuning.run_id, tuned.tuning.to_dict(), tuned.receipt
    compared = run_comparison(spec, kind=original.kind, observer=observer, **workers)
    return compared.comparison.run_id, compared.comparison.to_dict(), compared.receipt


def _file_changes(
    first: Spec, later: StoredRun, *, is_exported: bool
) -> tuple[list[Difference], list[Difference]]:
    """The changes, and apart from them any code that an exported run took from elsewhere."""
    changes: list[Difference] = []
    strangers: list[Difference] = []
    for name, now in later.spec().files.items() if later.read(layout.SPEC_FILE) else ():
        then = first.files.get(name)
        # A file that the first run did not list may have moved, or be one that it wrote.
        if then == now or (not then and (now in first.files.values() or name[-3:] != ".py")):
            continue
        change = Difference(f"file {name}", then and then[:12], now[:12])
        (strangers if is_exported else changes).append(change)
    return changes, strangers

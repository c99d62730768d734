"""Finds the sweep to carry on. Its cells must be those that today's code would give."""

import json
from itertools import islice

from stackga.core.abilities import HasSources
from stackga.core.basics.errors import InputError, listing, warn
from stackga.core.basics.plain import plain
from stackga.files.scope import file_scope
from stackga.output.tracking import layout
from stackga.output.tracking.stored import StoredRun, find_run
from stackga.output.tracking.tracker import Tracker
from stackga.provenance.ownership import is_ours
from stackga.running.discovery import registry
from stackga.running.files_used import OPERATORS_FILE
from stackga.running.journals import Resume
from stackga.running.setup import set_up
from stackga.running.spec.labels import short_labels
from stackga.running.spec.model import Spec
from stackga.running.survey import Survey
from stackga.studies.sweep.history import stored_entries
from stackga.studies.sweep.results import Entries

_MOST_CANDIDATES = 20


def resumable(
    tracker: Tracker, kind: str, survey: Survey, resume: Resume
) -> tuple[StoredRun | None, Entries]:
    """The last such run and its finished cells; or else None, with a warning that says why.

    A run that ``resume`` names is taken on the user's word that its payoffs have not changed.
    """
    cause = f"no earlier {kind} had this spec and these files"
    earlier = _last(tracker, kind, survey) if resume is True else _named(str(resume), kind, survey)
    if earlier:
        cause = _revised_solver(earlier, tracker.spec)
        cause = cause or (_edited(earlier, survey) if resume is True else "")
        if not cause:
            return earlier, stored_entries(earlier, failures=False)
    warn(f"Nothing to resume: {cause}.")
    return None, Entries()


def _named(run_id: str, kind: str, survey: Survey) -> StoredRun:
    run = find_run(run_id)
    if (run.kind, run.tags.get(layout.SPEC_DIGEST)) != (kind, survey.spec_digest):
        raise InputError(f"Run {run_id} is no {kind} with this spec and these files.")
    return run


def _edited(run: StoredRun, survey: Survey) -> str:
    """What the user's code can reach, and is not as it was. Release 0.2.0 did not record this."""
    now, imprints = survey.imprint, json.loads(run.read(layout.IMPRINT_FILE) or "[]")
    changes = (now.changed_variables(each) + now.changed_files(each) for each in imprints)
    changed = min(changes, key=len, default=[])
    if not changed:
        return ""
    cause = f"since run {run.id}, these differ: {listing(changed)}"
    if run.kind != layout.SWEEP_KIND:
        return cause
    return f"{cause}. If none of them alters a result, use --resume-from {run.id}"


def _last(tracker: Tracker, kind: str, survey: Survey) -> StoredRun | None:
    def runs(**tags: str) -> list[StoredRun]:
        found = tracker.store.search(tracker.experiment_id, {layout.KIND: kind, **tags})
        return [StoredRun(tracker.store, each) for each in islice(found, _MOST_CANDIDATES)]

    if same := runs(**{layout.SPEC_DIGEST: survey.spec_digest}):
        return same[0]
    return next((run for run in runs() if _is_alike(run, tracker.spec, survey)), None)


def _is_alike(run: StoredRun, spec: Spec, survey: Survey) -> bool:
    """Whether only stackga itself differs: its version, or the text of its stock operators."""
    if run.json_tag(layout.FILES) != survey.digests:
        return False
    try:
        if _written(run.spec()) != _written(spec) or run.json_tag(layout.CELLS) != len(
            survey.cells
        ):
            return False
        return all(_has_same_inputs(cell, spec, survey) for cell in run.finished_cells())
    except InputError:
        return False


def _written(spec: Spec) -> object:
    return plain(
        [spec.game, spec.solver, spec.seed, list(spec.axes.items()), spec.compare, spec.tune]
    )


def _has_same_inputs(cell: StoredRun, spec: Spec, survey: Survey) -> bool:
    planned = survey.cells[int(cell.tags[layout.CELL])]
    setup = set_up(planned, spec.folder)
    then = (cell.read(f"{layout.SOURCE_FOLDER}/{OPERATORS_FILE}") or b"").decode(errors="replace")
    sources = setup.solver.sources() if isinstance(setup.solver, HasSources) else {}
    return (
        cell.json_tag(layout.LABELS) == short_labels(planned.labels)
        and cell.tags.get(layout.FINGERPRINT) == setup.describe().fingerprint
        and all(source in then for name, source in sources.items() if not _is_stock(name))
    )


def _is_stock(operator: str) -> bool:
    """A stock operator that behaves otherwise has raised its solver's revision."""
    kind, _, name = operator.partition(" ")
    entry = registry.installed(kind).get(name) if kind in registry.GROUPS else None
    return bool(entry and is_ours(entry.module))


def _revised_solver(run: StoredRun, spec: Spec) -> str:
    used = {pair for cell in run.finished_cells() for pair in cell.revisions().items()}
    for name, then in sorted(used):
        try:
            with file_scope(spec.folder):
                now = getattr(registry.load("solver", name), "revision", then)
        except InputError:  # It exists only in the program that ran it.
            continue
        if now != then:
            return (
                f"{name} has changed since run {run.id} (revision {then}, now {now}), so its "
                "cells cannot be mixed with new ones. That run stays as it is"
            )
    return ""

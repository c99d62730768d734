"""Repeats a logged run, and finds what differs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.basics.plain import flatten
from stackga.core.observer import Observer
from stackga.core.result import Result
from stackga.core.ties import TOLERANCE
from stackga.output.tracking import layout
from stackga.output.tracking.stored import StoredRun, find_run
from stackga.running.spec.labels import cell_name
from stackga.running.spec.model import Spec
from stackga.studies.single import run_single
from stackga.studies.sweep.history import stored_entries
from stackga.studies.sweep.results import Entries
from stackga.studies.sweep.runner import run_sweep


@dataclass(frozen=True)
class Difference:
    what: str
    before: Any
    now: Any


@dataclass(frozen=True)
class Repetition:
    run_id: str | None
    experiment: str
    differences: list[Difference]
    """In the answer: strategies, costs, utilities, status and bounds."""
    changes: list[Difference]
    """In the circumstances: files, the game's data, versions and solvers' revisions."""
    reasons: list[str]
    """Why the answers differ, where that is known."""
    receipt: str


def repeat(
    run_id: str, folder: Path | None, observer: Observer, **sweep_settings: Any
) -> Repetition:
    """Logs a new run. Code and data come from the spec's folder, or ``folder``, never the store."""
    earlier = find_run(run_id)
    spec, tags = _spec_of(earlier, folder), {layout.RERUN_OF: earlier.id}
    if spec.axes:
        entries = stored_entries(earlier, failures=True)
        if not entries:
            raise InputError(f"The sweep {run_id} has no finished cell to compare with.")
        swept = run_sweep(spec, observer=observer, tags=tags, **sweep_settings)
        differences = list(_cell_differences(entries, swept.sweep.entries))
        new_id, experiment, receipt = swept.sweep.run_id, swept.experiment, swept.receipt
        reasons = []
    else:
        before = earlier.result()
        solved = run_single(spec, observer, tags)
        differences = _differences(_answer(before), _answer(solved.result))
        new_id, experiment, receipt = solved.result.run_id, solved.experiment, solved.receipt
        reasons = ["The first run was interrupted."] if before.interrupted else []
    later = find_run(new_id) if new_id else earlier
    changes = _differences(_circumstances(earlier), _circumstances(later))
    then = earlier.revisions()
    for name, now in later.revisions().items():
        if then.get(name, now) != now:
            changes.append(Difference(f"revision of {name}", then[name], now))
            reasons.append(
                f"The solver {name} has changed since the first run (revision {then[name]}, now "
                f"{now}). That is why they differ."
            )
    return Repetition(
        new_id, experiment, differences, changes, reasons if differences else [], receipt
    )


def _spec_of(run: StoredRun, folder: Path | None) -> Spec:
    if run.kind in ("tuning", "trial"):
        raise InputError(f"Run {run.id} is part of a search. Give its spec to stackga tune.")
    spec = run.spec()
    if spec.compare is not None:
        cells = ", or rerun one of its cells" if layout.CELLS in run.tags else ""
        raise InputError(
            f"Run {run.id} is a {run.kind}. Give its spec.yaml to stackga compare{cells}."
        )
    return replace(spec, folder=folder.absolute()) if folder else spec


def _cell_differences(before: Entries, now: Entries) -> Iterator[Difference]:
    for index in before.indices():
        labels, entry = before.get(index)
        again = now.get(index)[1] if index in now else None
        for difference in _differences(_answer(entry), _answer(again)):
            yield replace(difference, what=f"{cell_name(labels)}: {difference.what}")


def _answer(result: object) -> dict[str, Any]:
    if not isinstance(result, Result):
        return {"status": "failed"}
    sides = flatten({"leader": vars(result.leader), "follower": vars(result.follower)})
    bounds = dict(zip(("lower_bound", "upper_bound"), result.bounds, strict=True))
    numbers = {key: value for key, value in sides.items() if value != {}}
    return {"status": result.status, **numbers, **bounds}


def _circumstances(run: StoredRun) -> dict[str, Any]:
    files = run.json_tag(layout.FILES) or {}
    versions = {
        key: text for key, text in run.tags.items() if key.startswith(layout.VERSION_PREFIX)
    }
    digests = {f"file {name}": digest[:12] for name, digest in files.items()}
    return {**digests, "fingerprint": run.tags.get(layout.FINGERPRINT), **versions}


def _differences(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[Difference]:
    pairs = (Difference(key, before.get(key), now.get(key)) for key in {**before, **now})
    return [pair for pair in pairs if not _same(pair.before, pair.now)]


def _same(before: Any, now: Any) -> bool:
    if isinstance(before, int | float) and isinstance(now, int | float):
        return abs(before - now) <= TOLERANCE * max(1, abs(before))
    return bool(before == now)

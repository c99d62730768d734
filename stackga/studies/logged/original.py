"""What it takes to repeat a run, and to tell whether it came out the same."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.basics.plain import plain
from stackga.output.tracking import layout
from stackga.output.tracking.inventory import Inventory, listed_name, path_of, texts_in
from stackga.output.tracking.stored import StoredRun
from stackga.running.spec.model import Spec
from stackga.studies.compare.plan.suites.shipped import SHIPPED, VERSIONS
from stackga.studies.logged.differences import cells_record
from stackga.studies.sweep.history import stored_entries

ANSWER_FILES = {
    "single": layout.RESULT_FILE,
    "sweep": "cells.json",
    "comparison": "comparison.json",
    "benchmark": "comparison.json",
    "tuning": "tuning.json",
}


@dataclass(frozen=True)
class Original:
    run_id: str
    kind: str
    """A key of ANSWER_FILES. A cell counts as a single run."""
    spec: Spec
    answers: Any
    """The content of the kind's answer file."""
    circumstances: Mapping[str, str | None]
    revisions: Mapping[str, int]


def original_of(run: StoredRun) -> Original:
    if run.kind == "trial":
        search = run.tags[layout.PARENT]
        raise InputError(f"Run {run.id} is part of a search. The whole is the run {search}.")
    kind = run.kind if run.kind in ANSWER_FILES else "single"
    spec = run.spec()
    answers = _answers(run, kind)
    spec = replace(_pinned(spec, kind, answers), files=recorded_files(run, spec))
    return Original(run.id, kind, spec, answers, circumstances_of(run), run.revisions())


def circumstances_of(run: StoredRun) -> dict[str, str | None]:
    versions = {key: run.tags[key] for key in run.tags if key.startswith(layout.VERSION_PREFIX)}
    return {"fingerprint": run.tags.get(layout.FINGERPRINT), **versions}


def recorded_files(run: StoredRun, spec: Spec) -> Mapping[str, str]:
    """The digests of the user's files, by their listed names."""
    if layout.SURROUNDINGS in run.tags:
        return spec.files
    # Release 0.2.0 had only a tag. It holds libraries too, and some files by their bare names.
    written = texts_in(plain(spec.document()))
    modules = {text.rpartition(":")[0].rpartition(".")[2] + ".py" for text in written}
    whole_names = {Path(name).name: name for name in Inventory(spec).digests()}
    found = {}
    for name, digest in (run.json_tag(layout.FILES) or {}).items():
        path = path_of(name, spec.folder)
        if path.exists() or name not in modules | whole_names.keys():
            found[listed_name(path, spec.folder)] = digest
        elif name in whole_names:
            found[whole_names[name]] = digest
    return found


def _answers(run: StoredRun, kind: str) -> Any:
    if kind == "single":
        return run.result().to_dict()
    if kind == "sweep":
        entries = stored_entries(run, failures=True)
        if not entries:
            raise InputError(f"The sweep {run.id} has no finished cell to compare with.")
        return cells_record(entries)
    try:
        return json.loads(run.required(ANSWER_FILES[kind]))
    except json.JSONDecodeError as error:
        raise InputError(f"The {ANSWER_FILES[kind]} of run {run.id} is damaged: {error}") from None


def _pinned(spec: Spec, kind: str, answers: Any) -> Spec:
    """With the version that each shipped suite had: a bare name means today's newest."""

    def pin(section: Any, key: str, used: str | None) -> Any:
        given = section.get(key)
        if not used and isinstance(given, str) and given in SHIPPED:
            used = f"{given}@1"  # The run is older than versions.
        is_shipped = given is None or (isinstance(given, str) and given in SHIPPED)
        return {**section, key: used} if is_shipped and used in VERSIONS else section

    if kind == "tuning":
        tune = pin(spec.tune or {}, "suite", answers.get("suite"))
        tune = pin(tune, "test_suite", answers.get("test_suite"))
        # A search that was extended keeps the spec that it began with.
        return replace(spec, tune={**tune, "trials": len(answers["trials"])})
    if spec.compare is None:
        return spec
    used = answers["settings"].get("suite_version")
    return replace(spec, compare=pin(spec.compare, "suite", used))

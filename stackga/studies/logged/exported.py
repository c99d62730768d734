"""The format of an exported folder, and reading one. Folders outlive releases: never rename."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal

from stackga.core.basics.errors import InputError
from stackga.core.basics.options import Count, Options, validate
from stackga.files.text import read_text
from stackga.output.tracking import layout
from stackga.output.tracking.location import tracking_uri
from stackga.running.spec.model import DefaultExperiment, read_spec
from stackga.running.spec.source import changed_files, parse_spec
from stackga.studies.logged.differences import answer_differences
from stackga.studies.logged.original import ANSWER_FILES, Original

FORMAT_VERSION = 1
MANIFEST = "export.json"
RESULTS = "results"
_MOST_MEGABYTES = 64


class Manifest(Options):
    """Paths start at the exported folder."""

    format_version: Count
    run_id: str
    kind: Literal["single", "sweep", "comparison", "benchmark", "tuning"]
    circumstances: dict[str, str | None]
    revisions: dict[str, int]
    working_folder: str
    import_folders: list[str]
    files: dict[str, str]
    """The SHA-256 of every other file."""


@contextmanager
def opened_export(folder: Path) -> Iterator[Original]:
    """Checks every file before any code runs. In the block, the code finds its own files."""
    manifest, folder = _manifest(folder), folder.absolute()
    answer_file = f"{RESULTS}/{ANSWER_FILES[manifest.kind]}"
    for name in {layout.SPEC_FILE, answer_file} - manifest.files.keys():
        raise InputError(f"{MANIFEST} is damaged: it does not list {name}.")
    changed = changed_files(manifest.files, folder)
    if changed:
        raise InputError(
            f"{folder} is not as it was exported, so nothing was run: {'; '.join(changed)}."
        )
    path = folder / layout.SPEC_FILE
    spec = read_spec(parse_spec(path.read_text("utf-8"), path.name), path)
    if isinstance(spec.experiment, DefaultExperiment):
        spec = replace(spec, experiment=DefaultExperiment(folder.resolve().name))
    try:
        answers = json.loads((folder / answer_file).read_bytes())
        answer_differences(manifest.kind, answers, answers)  # Better now than after a long run.
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{answer_file} is damaged: {error!r}") from None
    with _inside(folder, manifest):
        yield Original(
            manifest.run_id,
            manifest.kind,
            spec,
            answers,
            manifest.circumstances,
            manifest.revisions,
        )


def _manifest(folder: Path) -> Manifest:
    if not os.path.isfile(folder / MANIFEST):  # noqa: PTH113 (Path's may raise)
        cause = f"it has no {MANIFEST}" if os.path.isdir(folder) else "there is no such folder"  # noqa: PTH112
        raise InputError(f"'{folder}' is not a run's id, nor an exported folder: {cause}.")
    try:
        stored = dict(json.loads(read_text(folder / MANIFEST, _MOST_MEGABYTES)))
        version = stored.get("format_version")
        if not (isinstance(version, int) and version > FORMAT_VERSION):
            return validate(Manifest, stored)
    except (TypeError, ValueError) as error:
        raise InputError(f"{folder / MANIFEST} is damaged: {error}") from None
    raise InputError(
        f"{folder} has format {version}, and this stackga reads up to {FORMAT_VERSION}. "
        "Upgrade stackga."
    )


@contextmanager
def _inside(folder: Path, manifest: Manifest) -> Iterator[None]:
    """The author's working directory and import path, with the store still the caller's."""
    variable, paths = "MLFLOW_TRACKING_URI", [str(folder / p) for p in manifest.import_folders]
    was_set = os.environ.get(variable)
    os.environ[variable] = tracking_uri()
    sys.path[:0] = paths
    # Git and some archives drop an empty folder.
    working = folder / manifest.working_folder
    try:
        with chdir(working if working.is_dir() else folder):
            yield
    finally:
        for path in set(paths) & set(sys.path):
            sys.path.remove(path)
        del os.environ[variable]
        if was_set is not None:
            os.environ[variable] = was_set

"""A spec's files, packed for workers that do not share our disk."""

import os
import tempfile
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from stackga.running.failure import Failure
from stackga.running.outcome import Outcome
from stackga.running.spec.cells import Cell
from stackga.running.survey import Survey
from stackga.studies.sweep.code_version import code_version, packages_in_use
from stackga.studies.sweep.worker_process import packed, solve_in
from stackga.studies.sweep.workers import Task
from stackga.workers.process import WorkerProcess

_UNPACKING = threading.Lock()
_unpacked: dict[str, tempfile.TemporaryDirectory[str]] = {}
_MOST_UNPACKED = 4
_this_thread = threading.local()


@dataclass(frozen=True)
class Bundle:
    """Paths are the sender's absolute ones, without their root, so that neighbours stay so."""

    key: str
    packages: tuple[str, ...]
    version: str
    folder: str
    files: Mapping[str, bytes]
    named: Mapping[str, str]

    @classmethod
    def of(cls, survey: Survey) -> "Bundle":
        scope, packages = survey.scope, packages_in_use()
        return cls(
            f"{survey.spec_digest} {scope.base}",
            packages,
            code_version(packages),
            _rootless(scope.base),
            {_rootless(path): path.read_bytes() for path in scope.used},
            {name: _rootless(path) for name, path in scope.named.items()},
        )

    def unpack(self) -> Path:
        """The folder that stands for the sender's root. A worker writes it once."""
        if self.key not in _unpacked:
            copy = tempfile.TemporaryDirectory(prefix="stackga-")
            for name, content in self.files.items():
                path = Path(copy.name, name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
            _unpacked[self.key] = copy
            if len(_unpacked) > _MOST_UNPACKED:
                _unpacked.pop(next(iter(_unpacked))).cleanup()
        return Path(_unpacked[self.key].name)


def perform_remotely(cell: Cell, bundle: Bundle, task: Task) -> Any:
    # A sweep from an older release names no packages.
    if (version := code_version(getattr(bundle, "packages", ()))) != bundle.version:
        message = (
            f"A worker has stackga {version}, and the sweep has {bundle.version}. Install the same "
            "stackga and plugins on every machine, and restart the workers."
        )
        return Outcome.failed(Failure(message, bad_input=True))
    with _UNPACKING:
        root = bundle.unpack()
    copies = {name: root / path for name, path in bundle.named.items()}
    # Not in this process: Dask's own threads draw from the ``random`` module that operators use.
    if not hasattr(_this_thread, "process"):
        _this_thread.process = WorkerProcess()
    return solve_in(_this_thread.process, packed(task, cell, root / bundle.folder, copies))


def _rootless(path: Path) -> str:
    return "/".join(PurePath(os.path.normpath(path)).parts[1:])

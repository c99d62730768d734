"""Solves a cell in a worker process."""

import pickle
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.running.failure import Failure
from stackga.running.outcome import Outcome
from stackga.running.spec.cells import Cell
from stackga.studies.sweep.workers import Task
from stackga.workers.pickling import pickled
from stackga.workers.process import WorkerError, WorkerProcess


def packed(task: Task, cell: Cell, folder: Path, copies: Mapping[str, Path] | None = None) -> bytes:
    """A task and its arguments, ready to send."""
    try:
        return pickle.dumps((_attempt, pickled((task, cell, folder, copies))))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"This sweep cannot be sent to workers: {error}") from None


def solve_in(process: WorkerProcess, request: bytes) -> Any:
    """What the ``packed`` task returns, or a failed Outcome if the process dies of it."""
    try:
        return process.call(request)
    except WorkerError as death:
        return Outcome() if process.is_stopped else Outcome.failed(Failure(str(death)))


def _attempt(request: bytes) -> Any:
    try:
        task, *arguments = pickle.loads(request)
        return task(*arguments)
    except Exception as error:
        return Outcome.failed(Failure.of(error))

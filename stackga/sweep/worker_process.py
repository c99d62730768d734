"""One single-threaded process that solves cells.

``multiprocessing`` would run the user's script again in it, lose every cell when it crashed, and
leave it running after a SIGKILL.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import cloudpickle

from stackga.core.basics.errors import InputError
from stackga.execution.failure import Failure
from stackga.execution.outcome import Outcome
from stackga.spec.cells import Cell
from stackga.sweep.workers import Task

_THREAD_SETTINGS = ("NUMBA", "OMP", "OPENBLAS", "MKL")
_ATTEMPTS = 2


class WorkerProcess:
    """If the process dies, another takes its place and the cell is tried once more."""

    def __init__(self) -> None:
        self._replacing = threading.Lock()
        self._killed = False
        self._process = _start()

    def solve(self, task: bytes) -> Any:
        """``task`` comes from ``packed``. One thread at a time may call this."""
        for _ in range(_ATTEMPTS):
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                outcome, was_interrupted = self._exchange(task)
                if self._killed or not was_interrupted:
                    return outcome
            with self._replacing:
                code = self.close()
                if self._killed:
                    return Outcome()
                self._process = _start()
        return Outcome.failed(Failure(f"Its worker process died, with exit code {code}."))

    def interrupt(self) -> None:
        """Makes a ``solve`` in another thread return soon, with what it has."""
        with self._replacing:
            self._killed = True
            self._process.terminate()

    def kill(self) -> None:
        """Makes a ``solve`` in another thread return."""
        with self._replacing:
            self._killed = True
            self._process.kill()

    def close(self) -> int:
        """Ends the process, closes its pipes, and returns its exit code."""
        with suppress(OSError), self._process:
            self._process.kill()
        return self._process.wait()

    def _exchange(self, task: bytes) -> Any:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        pickle.dump(task, requests)
        requests.flush()
        return pickle.load(replies)


def packed(task: Task, cell: Cell, folder: Path, copies: Mapping[str, Path] | None = None) -> bytes:
    """A task and its arguments, ready to send."""
    try:
        return bytes(cloudpickle.dumps((task, cell, folder, copies)))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"This sweep cannot be sent to workers: {error}") from None


def _start() -> "subprocess.Popen[bytes]":
    one_thread = {f"{library}_NUM_THREADS": "1" for library in _THREAD_SETTINGS}
    imports = os.pathsep.join(str(entry) or os.curdir for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "stackga.sweep.worker_main"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, **one_thread, "PYTHONPATH": imports},
        start_new_session=True,  # Ctrl-C goes to the parent alone, which then stops this.
    )

"""Workers that are processes on this machine.

``multiprocessing`` would run the user's script again in each one, lose every cell when one of
them crashed, and leave them running after a SIGKILL.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from queue import SimpleQueue

import cloudpickle

from stackga.errors import InputError
from stackga.execution.failure import Failure
from stackga.execution.outcome import Outcome
from stackga.spec.cells import Cell
from stackga.sweep.survey import Survey
from stackga.sweep.workers import Workers

_THREAD_SETTINGS = ("NUMBA", "OMP", "OPENBLAS", "MKL")
_ATTEMPTS = 2
_AHEAD = 12


class LocalProcesses(Workers):
    """A worker that dies is replaced, and its cell is tried once more."""

    def __init__(self, count: int) -> None:
        self._closing = threading.Lock()
        self._closed = False
        self._processes = [_start() for _ in range(count)]
        self._idle: SimpleQueue[int] = SimpleQueue()
        for slot in range(count):
            self._idle.put(slot)
        self._threads = ThreadPoolExecutor(count)

    def outcomes(
        self, cells: Iterable[tuple[int, Cell]], survey: Survey
    ) -> Iterator[tuple[int, Outcome]]:
        waiting = iter(cells)
        running: dict[Future[Outcome], int] = {}

        def top_up() -> bool:
            for index, cell in islice(waiting, _AHEAD * len(self._processes) - len(running)):
                running[self._threads.submit(self._solve, _task(cell, survey))] = index
            return bool(running)

        def gather() -> Iterator[tuple[int, Outcome]]:
            while top_up():
                # The timeout lets Windows deliver Ctrl-C.
                for future in sorted(
                    wait(running, 1, FIRST_COMPLETED).done, key=running.__getitem__
                ):
                    yield running.pop(future), future.result()

        top_up()  # Now, so that the first cells are solved while the store is being opened.
        return gather()

    def close(self) -> None:
        with self._closing:
            self._closed = True
            for process in self._processes:
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            _stop(process)

    def _solve(self, task: bytes) -> Outcome:
        slot = self._idle.get()
        try:
            for _ in range(_ATTEMPTS):
                with suppress(EOFError, OSError, pickle.UnpicklingError):
                    return _exchange(self._processes[slot], task)
                code = self._replace(slot)
            return Outcome.failed(Failure(f"Its worker process died, with exit code {code}."))
        finally:
            self._idle.put(slot)

    def _replace(self, slot: int) -> int:
        with self._closing:
            code = _stop(self._processes[slot])
            if self._closed:
                raise InterruptedError("The workers are closed.")
            self._processes[slot] = _start()
        return code


def _task(cell: Cell, survey: Survey) -> bytes:
    try:
        return bytes(cloudpickle.dumps((cell, survey.scope.base)))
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
        start_new_session=True,  # Ctrl-C goes to the parent alone, which then stops them.
    )


def _exchange(process: "subprocess.Popen[bytes]", task: bytes) -> Outcome:
    assert process.stdin and process.stdout
    pickle.dump(task, process.stdin)
    process.stdin.flush()
    outcome: Outcome = pickle.load(process.stdout)
    return outcome


def _stop(process: "subprocess.Popen[bytes]") -> int:
    with suppress(OSError), process:
        process.kill()
    return process.wait()

"""One single-threaded process that calls the functions that it is sent.

``multiprocessing`` would run the user's script again in it, lose all the work when it crashed, and
leave it running after a SIGKILL.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

_THREAD_SETTINGS = ("NUMBA", "OMP", "OPENBLAS", "MKL")
_ATTEMPTS = 2


class WorkerError(RuntimeError):
    """A worker, or the way to it, was lost. Commands print its message alone."""

    def __init__(self, message: str, code: int = 0) -> None:
        super().__init__(message)
        self.code = code


class WorkerProcess:
    """If the process dies, another takes its place and the task is tried once more.

    A task is a pickled tuple of a function and its arguments. Each new process does ``greeting``
    before its first task.
    """

    def __init__(self, greeting: bytes | None = None) -> None:
        self.is_stopped = False
        self._replacing = threading.Lock()
        self._greeting, self._is_greeted = greeting, False
        self._process = _start()

    def call(self, task: bytes) -> Any:
        """What the task returns. One thread at a time may call this."""
        for _ in range(_ATTEMPTS):
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                if self._greeting and not self._is_greeted:
                    self._exchange(self._greeting)
                    self._is_greeted = True
                value, was_interrupted = self._exchange(task)
                if not was_interrupted or (self.is_stopped and value is not None):
                    return value
            with self._replacing:
                code = self.close()
                if self.is_stopped:
                    break
                self._process, self._is_greeted = _start(), False
        raise WorkerError(f"Its worker process died, with exit code {code}.", code)

    def interrupt(self) -> None:
        """Makes a ``call`` in another thread end soon, with its interruption's ``outcome``."""
        with self._replacing:
            self.is_stopped = True
            self._process.terminate()

    def kill(self) -> None:
        """Makes a ``call`` in another thread end."""
        with self._replacing:
            self.is_stopped = True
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


def _start() -> "subprocess.Popen[bytes]":
    one_thread = {f"{library}_NUM_THREADS": "1" for library in _THREAD_SETTINGS}
    imports = os.pathsep.join(str(entry) or os.curdir for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "stackga.workers.worker_main"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        # Pydantic's search for plugins reads every installed package, which slows the start.
        env={"PYDANTIC_DISABLE_PLUGINS": "1", **os.environ, **one_thread, "PYTHONPATH": imports},
        start_new_session=True,  # Ctrl-C goes to the parent alone, which then stops this.
    )

"""One single-threaded worker process, as its caller sees it.

``multiprocessing`` would run the user's script again in it. With loky, one crash fails every task
that is under way, and a running task cannot be asked for its best answer.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from stackga.workers.parcel import Parcel

_THREAD_SETTINGS = ("NUMBA", "OMP", "OPENBLAS", "MKL")
_LOADING_SECONDS = 60
_START = "__import__('stackga.workers.worker_main').workers.worker_main.main()"


class WorkerProcess:
    """One thread at a time may ``call`` it, and any thread may stop it."""

    def __init__(self) -> None:
        one_thread = {f"{library}_NUM_THREADS": "1" for library in _THREAD_SETTINGS}
        imports = os.pathsep.join(str(entry) or os.curdir for entry in sys.path)
        self._process = subprocess.Popen(
            # Not with -m, which would leave no room in __main__ for the caller's script.
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Pydantic's search for plugins reads every installed package, which slows the start.
            env={
                "PYDANTIC_DISABLE_PLUGINS": "1",
                **os.environ,
                **one_thread,
                "PYTHONPATH": imports,
            },
            start_new_session=True,  # Ctrl-C goes to the caller alone, which then stops this.
        )
        self.is_stopped = False
        self.progress = 0
        """What its task last reported."""
        self.is_warm = False
        """It has finished some work, so any imports that its first task needed are done."""
        self._heard = time.monotonic()
        self._parcel_key = ""
        self._programs: list[Any] = []
        self._writing = threading.Lock()

    @property
    def silence(self) -> float:
        """The seconds since it was last heard of."""
        return time.monotonic() - self._heard

    def call(self, parcel: Parcel, task: bytes) -> bytes | None:
        """The pickled answer, or None if the process has ended."""
        self.progress = 0
        with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
            if self._parcel_key != parcel.key:
                self._heard = time.monotonic() + _LOADING_SECONDS
                self._exchange(parcel)
                self._parcel_key = parcel.key
            self._heard = time.monotonic()
            answer = self._exchange(task)
            self.is_warm = True
            return answer
        return None

    def ask_to_stop(self) -> None:
        """By a message, since Windows has no signal that a process could answer."""
        self.is_stopped = True
        self._programs = descendants(self._process.pid)  # A simulator may orphan some as it stops.
        if self._writing.acquire(timeout=0.1):  # Otherwise it is not even reading.
            self._writing.release()
            with suppress(OSError, ValueError):
                self._send(None)

    def kill(self) -> None:
        """Ends it, and every program that it has started."""
        self.is_stopped = True
        if self._process.returncode is None:  # Once it has been waited for, its id is free.
            programs = self._programs + descendants(self._process.pid)
            with suppress(AttributeError, OSError):  # The group has the orphans, except on Windows.
                os.killpg(self._process.pid, signal.SIGKILL)
            end_all(programs)
            self._process.kill()

    def close(self) -> int:
        """Kills it, closes its pipes, and returns its exit code."""
        with suppress(OSError), self._process:
            self.kill()
        return self._process.wait()

    def _send(self, message: Parcel | bytes | None) -> None:
        assert self._process.stdin
        with self._writing:
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def _exchange(self, request: Parcel | bytes) -> bytes:
        assert self._process.stdout
        self._send(request)
        while True:
            message = pickle.load(self._process.stdout)
            if isinstance(message, bytes):
                return message
            self._heard = time.monotonic()
            if message is not None:
                self.progress, self.is_warm = message, True


def descendants(pid: int) -> list[Any]:
    import psutil

    with suppress(psutil.Error):
        return list(psutil.Process(pid).children(recursive=True))
    return []


def end_all(programs: Collection[Any]) -> None:
    import psutil

    for program in programs:
        with suppress(psutil.Error):
            program.kill()

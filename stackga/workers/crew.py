"""The worker processes that one executor has on one machine."""

import os
import socket
import threading
from typing import NamedTuple

from stackga.workers.parcel import Parcel
from stackga.workers.process import WorkerProcess

_ATTEMPTS = 2


class Reply(NamedTuple):
    content: bytes | None
    """The pickled answer, or None if the task's process ended."""
    origin: str
    """Processes with the same origin were started alike."""
    exit_code: int = 0
    progress: int = 0


class Activity(NamedTuple):
    """Of a task that is under way. The fields are those of its ``WorkerProcess``."""

    progress: int
    silence: float
    is_warm: bool


class Crew:
    """Each thread that calls it gets a process. It starts more as it needs them."""

    def __init__(self, ready: int = 0) -> None:
        self._idle = [WorkerProcess() for _ in range(ready)]
        self._busy: dict[int, WorkerProcess] = {}
        self._lock = threading.Lock()
        self._is_closed = False
        self._origin = f"{socket.gethostname()} {os.getpid()}"

    def call(self, ticket: int, parcel: Parcel, task: bytes) -> Reply:
        """A task whose process dies is tried once more, in a new one."""
        reply = Reply(None, self._origin)
        for _ in range(_ATTEMPTS):
            with self._lock:
                if self._is_closed:
                    break
                process = self._busy[ticket] = self._idle.pop() if self._idle else WorkerProcess()
            content = process.call(parcel, task)
            with self._lock:
                del self._busy[ticket]
                was_stopped = process.is_stopped
                if content and not was_stopped:
                    self._idle.append(process)
                    return Reply(content, self._origin)
            reply = Reply(content, self._origin, process.close(), process.progress)
            if was_stopped:
                break
        return reply

    def activity(self) -> dict[int, Activity]:
        """By ticket."""
        with self._lock:
            busy = self._busy.items()
            return {ticket: Activity(p.progress, p.silence, p.is_warm) for ticket, p in busy}

    def ask_to_stop(self) -> None:
        with self._lock:
            for process in self._busy.values():
                process.ask_to_stop()

    def kill_busy(self) -> None:
        with self._lock:
            for process in self._busy.values():
                process.kill()

    def release_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def close(self) -> None:
        self._is_closed = True
        self.kill_busy()
        self.release_idle()

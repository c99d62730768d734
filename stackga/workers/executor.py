"""The one way in which work reaches other processes: on this machine, or on a Dask cluster."""

import pickle
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from stackga.core.basics.errors import InputError, WorkerError
from stackga.provenance.reach import Reach
from stackga.workers.cluster import Cluster
from stackga.workers.crew import Activity, Crew, Reply
from stackga.workers.parcel import Parcel
from stackga.workers.pickling import pickled
from stackga.workers.worker_main import Interrupted

MOST_WORKERS = 256


class Ended(NamedTuple):
    key: Any
    value: Any
    """What the task returned or raised; a ``Death`` if its process ended."""
    origin: str


class Death(WorkerError):
    def __init__(self, reply: Reply) -> None:
        super().__init__(f"Its worker process died, with exit code {reply.exit_code}.")
        self.exit_code, self.progress = reply.exit_code, reply.progress


class Executor:
    """``workers`` is a number of local processes, or the address of a Dask scheduler.

    ``share`` a value, ``submit`` tasks, and take each as it ends. A task is called with a ``Post``,
    which holds the worker's copy of that value, and then with its own arguments. ``subject``
    starts the message about something that cannot be sent.
    """

    def __init__(self, workers: int | str, subject: str = "This study") -> None:
        self._subject = subject
        self._crew = Cluster(workers) if isinstance(workers, str) else _LocalCrew(workers)
        self._tickets = count()
        self._running: dict[Any, tuple[int, Any]] = {}
        # Dask's own ``wait`` works only through the program's default client, which ours is not.
        self._ended: SimpleQueue[Any] = SimpleQueue()

    @property
    def size(self) -> int:
        """How many tasks it runs at once."""
        return self._crew.size

    @property
    def running(self) -> int:
        """How many tasks have been submitted and not yet taken."""
        return len(self._running)

    def share(self, value: Any, reach: Reach, files: Iterable[Path] = ()) -> None:
        """``reach`` has the user's variables that the tasks need, and ``files`` their files."""
        is_remote = isinstance(self._crew, Cluster)
        self._crew.share(self._sendable(Parcel.of, value, reach, files if is_remote else None))

    def submit(self, key: Any, function: Callable[..., Any], *arguments: Any) -> None:
        ticket = next(self._tickets)
        future = self._crew.submit(ticket, self._sendable(pickled, (function, *arguments)))
        self._running[future] = ticket, key
        future.add_done_callback(self._ended.put)

    def take(self, seconds: float) -> Ended | None:
        """The next task that ends within this time. Waiting in slices lets Windows see Ctrl-C."""
        try:
            future = self._ended.get(timeout=seconds)
        except Empty:
            return None
        if future not in self._running:
            return None
        key = self._running.pop(future)[1]
        try:
            reply: Reply = future.result()
        except CancelledError:
            raise self._crew.lost() from None
        except Exception as error:  # Dask's own, as when a task has killed several of its workers.
            return Ended(key, error, "")
        value = pickle.loads(reply.content) if reply.content else Interrupted(None)
        if isinstance(value, Interrupted):
            value = value.outcome or Death(reply)
        return Ended(key, value, reply.origin)

    def activity(self) -> list[tuple[Any, Activity]]:
        """The key of each task that a worker is on, with how it is getting on."""
        found = self._crew.activity()
        return [(key, found[ticket]) for ticket, key in self._running.values() if ticket in found]

    def stop(self, seconds: float) -> list[Ended]:
        """Interrupts the tasks that have begun, and gives those that answer within this time."""
        deadline, begun, answers = time.monotonic() + seconds, self._crew.activity(), []
        self._drop(lambda future, ticket: ticket not in begun and not future.done())
        self._crew.ask_to_stop()
        while self._running and time.monotonic() < deadline:
            answers.append(self.take(max(deadline - time.monotonic(), 0)))
        self.abandon()
        return [each for each in answers if each]

    def abandon(self) -> None:
        """Kills whatever is under way, with the programs that it started."""
        self._drop(lambda future, ticket: True)
        self._crew.kill_busy()

    def close(self) -> None:
        self._drop(lambda future, ticket: True)
        self._crew.close()

    def _sendable(self, pack: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return pack(*arguments)
        except Exception as error:
            raise InputError(
                f"{self._subject} cannot be sent to workers: {error}. Open files, connections and "
                "locks when they are first needed, in a function under functools.cache."
            ) from None

    def _drop(self, is_unwanted: Callable[[Any, int], bool]) -> None:
        for future, (ticket, _) in list(self._running.items()):
            if is_unwanted(future, ticket):
                del self._running[future]
                with suppress(OSError, RuntimeError):  # The scheduler has gone.
                    future.cancel()


class _LocalCrew(Crew):
    def __init__(self, size: int) -> None:
        super().__init__(ready=size)
        self.size, self._threads = size, ThreadPoolExecutor(size)

    def share(self, parcel: Parcel) -> None:
        self._parcel = parcel

    def submit(self, ticket: int, task: bytes) -> Any:
        return self._threads.submit(self.call, ticket, self._parcel, task)

    def lost(self) -> WorkerError:
        return WorkerError("The workers were closed.")

    def close(self) -> None:
        super().close()
        self._threads.shutdown()


def require_workers(workers: int, scheduler: str | None) -> int | str:
    """What a command's two settings come to, as ``Executor`` takes it."""
    if not isinstance(workers, int) or not 1 <= workers <= MOST_WORKERS:
        raise InputError(
            f"workers: must be a whole number from 1 to {MOST_WORKERS}, not {workers}."
        )
    if scheduler and workers > 1:
        raise InputError("Give workers or a scheduler, not both: a cluster has its own workers.")
    return scheduler or workers

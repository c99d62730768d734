"""Workers of a Dask cluster."""

import copy
import uuid
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from stackga.core.basics.errors import InputError, warn
from stackga.execution.failure import Failure, ReportedError
from stackga.execution.outcome import Outcome, perform
from stackga.spec.cells import Cell
from stackga.sweep.bundle import Bundle, perform_remotely
from stackga.sweep.survey import Survey
from stackga.sweep.workers import Task, Workers

_CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 5
_AHEAD = 3


class DaskCluster(Workers):
    """When a worker dies, the scheduler gives its cells to the others."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("A scheduler needs Dask: install stackga's extra 'dask'.") from None
        self._address = address
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"Cannot reach the Dask scheduler at {address}: {error}") from None

    def outcomes(
        self, cells: Iterable[tuple[int, Cell]], survey: Survey, task: Task = perform
    ) -> Iterator[tuple[int, Any]]:
        if not self._threads():
            warn(f"The Dask scheduler at {self._address} has no workers. Waiting for one.")
        # A task, unlike scattered data, can be made again when the worker that held it dies.
        bundle = self._submit(copy.copy, Bundle.of(survey))
        waiting, running = iter(cells), dict[Any, int]()
        # Dask's own ``wait`` works only through the program's default client, which ours is not.
        ended: SimpleQueue[Any] = SimpleQueue()
        while True:
            room = max(_AHEAD * max(self._threads(), 1) - len(running), 0)
            for index, cell in islice(waiting, room):
                future = self._submit(perform_remotely, cell, bundle, task)
                running[future] = index
                future.add_done_callback(ended.put)
            if not running:
                return
            try:
                future = ended.get(timeout=_RECOUNT_SECONDS)
            except Empty:
                continue
            yield running.pop(future), self._outcome(future)

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)

    def _submit(self, function: Any, *arguments: Any) -> Any:
        return self._client.submit(function, *arguments, key=f"stackga-{uuid.uuid4().hex}")

    def _threads(self) -> int:
        try:
            return sum(self._client.nthreads().values())
        except (OSError, AttributeError, RuntimeError):
            raise self._lost() from None

    def _outcome(self, future: Any) -> Any:
        try:
            return future.result()
        except CancelledError:
            raise self._lost() from None
        except Exception as error:
            return Outcome.failed(Failure.of(error))

    def _lost(self) -> ReportedError:
        return ReportedError(
            Failure(f"The Dask scheduler at {self._address} went away. Carry on with --resume.")
        )

"""Workers of a Dask cluster."""

from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from stackga.running.failure import Failure, ReportedError
from stackga.running.outcome import Outcome, perform
from stackga.running.spec.cells import Cell
from stackga.running.survey import Survey
from stackga.studies.sweep.bundle import Bundle, perform_remotely
from stackga.studies.sweep.workers import Task, Workers
from stackga.workers.process import WorkerError
from stackga.workers.scheduler import CONNECT_SECONDS as _CONNECT_SECONDS
from stackga.workers.scheduler import RECOUNT_SECONDS, Scheduler

_AHEAD = 3


class DaskCluster(Workers):
    """When a worker dies, the scheduler gives its cells to the others."""

    def __init__(self, address: str) -> None:
        self._scheduler = Scheduler(address, _CONNECT_SECONDS)

    def outcomes(
        self, cells: Iterable[tuple[int, Cell]], survey: Survey, task: Task = perform
    ) -> Iterator[tuple[int, Any]]:
        try:
            yield from self._outcomes(iter(cells), self._scheduler.share(Bundle.of(survey)), task)
        except WorkerError as loss:
            raise ReportedError(Failure(str(loss))) from None

    def close(self) -> None:
        self._scheduler.close()

    def _outcomes(
        self, waiting: Iterator[tuple[int, Cell]], bundle: Any, task: Task
    ) -> Iterator[tuple[int, Any]]:
        running = dict[Any, int]()
        # Dask's own ``wait`` works only through the program's default client, which ours is not.
        ended: SimpleQueue[Any] = SimpleQueue()
        while True:
            room = max(_AHEAD * max(self._scheduler.threads(), 1) - len(running), 0)
            for index, cell in islice(waiting, room):
                future = self._scheduler.submit(perform_remotely, cell, bundle, task)
                running[future] = index
                future.add_done_callback(ended.put)
            if not running:
                return
            try:
                future = ended.get(timeout=RECOUNT_SECONDS)
            except Empty:
                continue
            yield running.pop(future), self._outcome(future)

    def _outcome(self, future: Any) -> Any:
        try:
            return future.result()
        except CancelledError:
            raise self._scheduler.lost() from None
        except Exception as error:
            return Outcome.failed(Failure.of(error))

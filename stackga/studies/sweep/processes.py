"""Workers that are processes on this machine."""

from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from queue import SimpleQueue
from typing import Any

from stackga.running.outcome import Outcome, perform
from stackga.running.spec.cells import Cell
from stackga.running.survey import Survey
from stackga.studies.sweep.worker_process import packed, solve_in
from stackga.studies.sweep.workers import Task, Workers
from stackga.workers.interrupts import EXPLAIN_BY
from stackga.workers.process import WorkerProcess

_AHEAD = 12
_SALVAGE_SECONDS = EXPLAIN_BY + 0.15


class LocalProcesses(Workers):
    def __init__(self, count: int) -> None:
        self._processes = [WorkerProcess() for _ in range(count)]
        self._idle: SimpleQueue[WorkerProcess] = SimpleQueue()
        for process in self._processes:
            self._idle.put(process)
        self._threads = ThreadPoolExecutor(count)
        self._running: dict[Future[Any], int] = {}

    def outcomes(
        self, cells: Iterable[tuple[int, Cell]], survey: Survey, task: Task = perform
    ) -> Iterator[tuple[int, Any]]:
        waiting = iter(cells)
        running = self._running = {}

        def top_up() -> bool:
            for index, cell in islice(waiting, _AHEAD * len(self._processes) - len(running)):
                request = packed(task, cell, survey.scope.base)
                running[self._threads.submit(self._solve, request)] = index
            return bool(running)

        def gather() -> Iterator[tuple[int, Any]]:
            while top_up():
                # The timeout lets Windows deliver Ctrl-C.
                ended = wait(running, 1, FIRST_COMPLETED).done
                for future in sorted(ended, key=running.__getitem__):
                    yield running.pop(future), future.result()

        top_up()  # Now, so that the first cells are solved while the store is being opened.
        return gather()

    def salvage(self) -> list[tuple[int, Outcome]]:
        begun = [future for future in self._running if not future.cancel()]
        for process in self._processes:
            process.interrupt()
        ended = wait(begun, _SALVAGE_SECONDS).done
        return [(self._running[future], future.result()) for future in begun if future in ended]

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for process in self._processes:
            process.kill()
        self._threads.shutdown()
        for process in self._processes:
            process.close()

    def _solve(self, task: bytes) -> Any:
        process = self._idle.get()
        try:
            return solve_in(process, task)
        finally:
            self._idle.put(process)

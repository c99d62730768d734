"""Workers that evaluate batches of one game: processes on this machine, or a Dask cluster's."""

import pickle
import sys
import threading
import traceback
import uuid
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any, NamedTuple, Protocol

import cloudpickle

from stackga.core.basics.errors import InputError
from stackga.core.blame import pair_name
from stackga.core.game import Game
from stackga.provenance.versions import source_digest
from stackga.solving.payoffs.batch import Batch, Paid, evaluate, halves
from stackga.workers.pickling import pickled_with_code
from stackga.workers.process import WorkerError, WorkerProcess
from stackga.workers.scheduler import Scheduler


class Pool(Protocol):
    @property
    def size(self) -> int:
        """How many batches it evaluates at once."""

    def submit(self, batch: Batch) -> Any:
        """A future, with ``add_done_callback``."""

    def outcome(self, future: Any) -> "Paid | Death": ...

    def close(self) -> None:
        """Stops any work that is still going on."""


class Death(NamedTuple):
    """A worker process died on one pair of a batch."""

    paid: Paid
    line: int
    column: int
    code: int

    def explained(self, game: Game, batch: Batch) -> Paid:
        pair = pair_name(game, batch.leader_rows[self.line], batch.follower_rows[self.column])
        self.paid.error = WorkerError(
            f"A worker process died, with exit code {self.code}, on the payoff of {pair}."
        )
        return self.paid


class Shipment(NamedTuple):
    """A game as it is sent to workers."""

    key: str
    core_digest: str | None
    pickled: bytes
    folders: list[str]
    """Where the user's own modules lie, if those are not on the import path."""

    @classmethod
    def of(cls, game: Game) -> "Shipment":
        try:
            content = pickled_with_code(game)
        except Exception as error:
            raise InputError(
                f"solver.workers: this game cannot be sent to workers: {error}. Let the game "
                "open files, connections and locks when it is first asked for a payoff."
            ) from None
        # A file that a spec names may import a neighbour as late as within a payoff.
        files = (vars(each).get("__file__") for each in list(sys.modules.values()) if _is_own(each))
        folders = sorted({str(Path(file).parent) for file in files if file})
        return cls(uuid.uuid4().hex, source_digest("stackga.core"), content, folders)


def _is_own(module: object) -> bool:
    return type(module) is type(sys) and module.__name__.startswith("stackga_user_")


def open_pool(game: Game, workers: int | str) -> Pool:
    shipment = Shipment.of(game)
    return DaskPool(shipment, workers) if isinstance(workers, str) else LocalPool(shipment, workers)


class GameProcess:
    """A worker process that holds one game. One thread at a time may use it."""

    def __init__(self, shipment: Shipment) -> None:
        self.key = shipment.key
        self.process = WorkerProcess(pickle.dumps((_receive, shipment)))

    def evaluate(self, batch: Batch) -> Paid | Death:
        try:
            return self.process.call(pickle.dumps((_evaluate_here, batch)))  # type: ignore[no-any-return]
        except WorkerError as death:
            paid, code = Paid.nothing(batch), death.code
        height, width = paid.utilities.shape[1:]
        if height * width == 1 or self.process.is_stopped:
            return Death(paid, 0, 0, code)
        # Halving the batch finds the pair at fault, and keeps those before it.
        for lines, columns in halves(height, width):
            seeds = None if batch.seeds is None else batch.seeds[lines, columns]
            half = self.evaluate(
                Batch(batch.leader_rows[lines], batch.follower_rows[columns], seeds)
            )
            part = half.paid if isinstance(half, Death) else half
            paid.utilities[:, lines, columns], paid.error = part.utilities, part.error
            paid.seconds += part.seconds
            paid.estimates += part.estimates
            if isinstance(half, Death):
                line, column = half.line + (lines.start or 0), half.column + (columns.start or 0)
                return Death(paid, line, column, half.code)
            if part.error:
                break
        return paid


class LocalPool:
    def __init__(self, shipment: Shipment, size: int) -> None:
        self.size = size
        self._workers = [GameProcess(shipment) for _ in range(size)]
        self._idle: SimpleQueue[GameProcess] = SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size)

    def submit(self, batch: Batch) -> Any:
        return self._threads.submit(self._evaluate, batch)

    def outcome(self, future: Any) -> Paid | Death:
        return future.result()  # type: ignore[no-any-return]

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.process.kill()
        self._threads.shutdown()
        for worker in self._workers:
            worker.process.close()

    def _evaluate(self, batch: Batch) -> Paid | Death:
        worker = self._idle.get()
        try:
            return worker.evaluate(batch)
        finally:
            self._idle.put(worker)


class DaskPool:
    """When one of Dask's workers dies, the scheduler gives its batches to the others."""

    def __init__(self, shipment: Shipment, address: str) -> None:
        self._scheduler = Scheduler(address)
        self._shipment = self._scheduler.share(shipment)

    @property
    def size(self) -> int:
        return max(self._scheduler.recent_threads(), 1)

    def submit(self, batch: Batch) -> Any:
        return self._scheduler.submit(_evaluate_remotely, self._shipment, batch)

    def outcome(self, future: Any) -> Paid | Death:
        try:
            return cloudpickle.loads(future.result())  # type: ignore[no-any-return]
        except CancelledError:
            raise self._scheduler.lost() from None

    def close(self) -> None:
        self._scheduler.close()


_dask_thread = threading.local()


def _evaluate_remotely(shipment: Shipment, batch: Batch) -> bytes:
    if shipment.core_digest != source_digest("stackga.core"):
        raise InputError("A Dask worker has another version of stackga. Upgrade and restart it.")
    # Not in this process: a simulator may crash it, or share state with Dask's other threads.
    worker = getattr(_dask_thread, "worker", None)
    if worker is None or worker.key != shipment.key:
        if worker:
            worker.process.close()
        worker = _dask_thread.worker = GameProcess(shipment)
    return bytes(cloudpickle.dumps(worker.evaluate(batch)))


_here: dict[str, Any] = {}
"""In a worker process: its game, or the error of unpickling it."""


def _receive(shipment: Shipment) -> None:
    sys.path += shipment.folders
    try:
        _here["game"] = pickle.loads(shipment.pickled)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        _here["error"] = InputError(f"solver.workers: a worker cannot load this game: {cause}")


def _evaluate_here(batch: Batch) -> Paid:
    if "error" in _here:
        return Paid.nothing(batch, _here["error"])
    paid = evaluate(_here["game"], batch)
    if paid.error:
        paid.error = _portable(paid.error)
    return paid


def _portable(error: BaseException) -> BaseException:
    """The error with its traceback as a note; a RuntimeError if it does not survive pickling."""
    copy: BaseException = RuntimeError("".join(traceback.format_exception_only(error)).strip())
    with suppress(Exception):
        if str(restored := pickle.loads(cloudpickle.dumps(error))) == str(error):
            copy = restored
    if not isinstance(copy, InputError):
        copy.add_note(f"In a worker:\n{''.join(traceback.format_tb(error.__traceback__)).rstrip()}")
    return copy

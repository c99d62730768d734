"""Crews on the machines of a Dask cluster.

A task runs in a child of Dask's worker, since a simulator may crash, and since Dask's own threads
draw from the ``random`` module that operators use.
"""

import copy
import sys
import tempfile
import threading
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError, WorkerError, warn
from stackga.provenance.ownership import our_packages
from stackga.provenance.versions import installation, plugin_packages
from stackga.workers.crew import Activity, Crew, Reply
from stackga.workers.parcel import Parcel

CONNECT_SECONDS = 5.0
_RECOUNT_SECONDS = 5


class Cluster:
    """When one of Dask's workers dies, the scheduler gives its tasks to the others."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("A scheduler needs Dask: install stackga's extra 'dask'.") from None
        self._address, self._key = address, uuid.uuid4().hex
        self._threads, self._counted = 0, -float("inf")
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"Cannot reach the Dask scheduler at {address}: {error}") from None

    @property
    def size(self) -> int:
        """How many tasks it runs at once. The scheduler is asked only every few seconds."""
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            try:
                self._threads = sum(self._client.nthreads().values())
            except (OSError, AttributeError, RuntimeError):
                raise self.lost() from None
            self._counted = time.monotonic()
        return max(self._threads, 1)

    def share(self, parcel: Parcel) -> None:
        """Refuses a worker that runs other code, before any of ours is sent to it."""
        packages = [each for each in plugin_packages() if each in {*sys.modules, *our_packages()}]
        self._needed = packages, installation(packages)
        answers = self._client.run(require_installation, *self._needed, on_error="return")
        for worker, error in answers.items():
            if error is not None:
                cause = (
                    error if isinstance(error, InputError) else f"It has no such stackga: {error}"
                )
                raise InputError(f"The Dask worker at {worker} is refused. {cause}")
        if not answers:
            warn(f"The Dask scheduler at {self._address} has no workers. Waiting for one.")
        # A task, unlike scattered data, can be made again when the worker that held it dies.
        self._parcel = self._submit(copy.copy, parcel)

    def submit(self, ticket: int, task: bytes) -> Any:
        return self._submit(_call_here, self._key, self._needed, ticket, self._parcel, task)

    def activity(self) -> dict[int, Activity]:
        return {ticket: each for part in self._tell("activity") for ticket, each in part.items()}

    def ask_to_stop(self) -> None:
        self._tell("ask_to_stop")

    def kill_busy(self) -> None:
        self._tell("kill_busy")

    def close(self) -> None:
        self._tell("close")
        with suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)

    def lost(self) -> WorkerError:
        return WorkerError(
            f"The Dask scheduler at {self._address} went away. Carry on with --resume."
        )

    def _submit(self, function: Any, *arguments: Any) -> Any:
        if self._client.status != "running":
            raise self.lost()
        # Dask expects tasks with one prefix to take alike, and moves none that it thinks quick.
        key = f"stackga_{function.__name__}-{uuid.uuid4().hex}"
        return self._client.submit(function, *arguments, key=key)

    def _tell(self, order: str) -> list[Any]:
        """What each crew answers. A lost connection shows in the tasks."""
        with suppress(OSError, AttributeError, RuntimeError):
            if self._client.status == "running":
                answers = self._client.run(_tell_here, self._key, order, on_error="ignore")
                return [each for each in answers.values() if each]
        return []


class _RemoteCrew(Crew):
    def __init__(self) -> None:
        super().__init__()
        self._folder = tempfile.TemporaryDirectory(prefix="stackga-")
        self._parcels: dict[str, Parcel] = {}

    def call(self, ticket: int, parcel: Parcel, task: bytes) -> Reply:
        with self._lock:
            if parcel.key not in self._parcels:
                self._parcels = {parcel.key: parcel.unpacked(Path(self._folder.name, parcel.key))}
            parcel = self._parcels[parcel.key]
        return super().call(ticket, parcel, task)


# The rest runs in Dask's workers.

_crews: dict[str, _RemoteCrew] = {}
_hiring = threading.Lock()


def require_installation(packages: list[str], needed: str) -> None:
    if installation(packages) != needed:
        raise InputError(
            f"A worker has {installation(packages)}, and this run has {needed}. Install the same "
            "Python, stackga and plugins on every machine, and restart the workers."
        )


def _call_here(key: str, needed: Any, ticket: int, parcel: Parcel, task: bytes) -> Reply:
    require_installation(*needed)  # This worker may have joined since the start.
    with _hiring:
        if key not in _crews:
            for other in _crews.values():  # Its caller may have been killed.
                other.release_idle()
            _crews[key] = _RemoteCrew()
        crew = _crews[key]
    return crew.call(ticket, parcel, task)


def _tell_here(key: str, order: str) -> Any:
    with _hiring:
        crew = _crews.pop(key, None) if order == "close" else _crews.get(key)
    return crew and getattr(crew, order)()

"""A connection to a Dask scheduler."""

import copy
import time
import uuid
from contextlib import suppress
from typing import Any

from stackga.core.basics.errors import InputError, warn
from stackga.workers.process import WorkerError

CONNECT_SECONDS = 5
RECOUNT_SECONDS = 5


class Scheduler:
    def __init__(self, address: str, connect_seconds: float = CONNECT_SECONDS) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("A scheduler needs Dask: install stackga's extra 'dask'.") from None
        self._address, self._threads, self._counted = address, 0, -float("inf")
        try:
            self._client = Client(address, timeout=connect_seconds, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"Cannot reach the Dask scheduler at {address}: {error}") from None

    def share(self, value: object) -> Any:
        """A future of ``value``, which is sent once however many tasks use it."""
        if not self.threads():
            warn(f"The Dask scheduler at {self._address} has no workers. Waiting for one.")
        # A task, unlike scattered data, can be made again when the worker that held it dies.
        return self.submit(copy.copy, value)

    def submit(self, function: Any, *arguments: Any) -> Any:
        if self._client.status != "running":
            raise self.lost()
        return self._client.submit(function, *arguments, key=f"stackga-{uuid.uuid4().hex}")

    def threads(self) -> int:
        """How many tasks the cluster runs at once."""
        try:
            self._threads = sum(self._client.nthreads().values())
        except (OSError, AttributeError, RuntimeError):
            raise self.lost() from None
        self._counted = time.monotonic()
        return self._threads

    def recent_threads(self) -> int:
        """As ``threads``, but it asks only every few seconds."""
        is_stale = time.monotonic() - self._counted > RECOUNT_SECONDS
        return self.threads() if is_stale else self._threads

    def lost(self) -> WorkerError:
        return WorkerError(
            f"The Dask scheduler at {self._address} went away. Carry on with --resume."
        )

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)

"""Writes runs to a store. A store that fails draws a warning, and never stops the work."""

import tempfile
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from stackga.core.basics.errors import warn
from stackga.core.basics.interrupts import is_interruption, uninterrupted
from stackga.core.basics.plain import plain
from stackga.core.basics.random_state import random_state_kept
from stackga.execution.failure import Failure
from stackga.spec.model import Spec
from stackga.tracking import layout
from stackga.tracking.client import brief
from stackga.tracking.location import shown
from stackga.tracking.provenance import origin_tags
from stackga.tracking.store import Store
from stackga.tracking.values import as_text, safe_key

_RETRY_SECONDS = 60

Point = tuple[str, Any, int]
"""A metric's name, its value and its step."""


class Tracker:
    """Serves one command. As a context manager, it ends every run that is still open."""

    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.store = Store()
        self.experiment_id = self.store.experiment_id(spec.experiment)
        self.open_runs: list[Run] = []
        self._tags = {layout.FORMAT: str(layout.FORMAT_VERSION), **origin_tags(spec)}
        self._failed_at: float | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        with uninterrupted():
            for run in self.open_runs[::-1]:
                run.end(error)

    def start(
        self,
        name: str,
        kind: str,
        tags: Mapping[str, str] | None = None,
        parent: "Run | None" = None,
        seconds_ago: float = 0.0,
    ) -> "Run":
        tags = {**self._tags, layout.KIND: kind, **(tags or {})}
        if parent and parent.id:
            tags |= {layout.PARENT: parent.id, layout.ROOT: parent.root_id or parent.id}
        texts = {safe_key(key): as_text(value) for key, value in tags.items()}
        started = _milliseconds(time.time() - seconds_ago)
        create = self.store.client.create_run
        with uninterrupted():
            stored = self.attempt(
                lambda: create(self.experiment_id, started, texts, as_text(name, 200))
            )
            return Run(self, stored)

    def reopen(self, stored: Any) -> "Run":
        with uninterrupted():
            self.attempt(lambda: self.store.client.update_run(stored.info.run_id, "RUNNING"))
            return Run(self, stored)

    def attempt(self, write: Callable[[], Any]) -> Any:
        """What ``write`` returns, True if that is nothing, or None when the store fails.

        A store that has failed is left alone for a while, since each try may be slow.
        """
        if self._failed_at and time.monotonic() < self._failed_at + _RETRY_SECONDS:
            return None
        try:
            # MLflow's retries draw from the generator that a solver's operators are using.
            with random_state_kept(), uninterrupted():
                return write() or True
        except Exception as error:
            if not self._failed_at:
                warn(f"Logging to {shown(self.store.uri)} failed: {brief(error)}")
            self._failed_at = time.monotonic()
            return None

    def try_again_now(self) -> None:
        if self._failed_at:
            self._failed_at -= _RETRY_SECONDS


class Run:
    """An open run. ``intact`` says whether all that was logged has reached the store."""

    def __init__(self, tracker: Tracker, stored: Any) -> None:
        self.tracker = tracker
        self.id: str | None = stored.info.run_id if stored else None
        self.root_id: str | None = stored.data.tags.get(layout.ROOT) if stored else None
        self.intact = stored is not None
        self._stored = stored
        self._client = tracker.store.client
        tracker.open_runs.append(self)

    def log(
        self,
        params: Mapping[str, str] | None = None,
        points: Iterable[Point] = (),
        tags: Mapping[str, str] | None = None,
    ) -> None:
        """One batch. A metric that is not a finite number is left out."""
        from mlflow.entities import Metric, Param, RunTag

        now = _milliseconds(time.time())
        metrics = [
            Metric(safe_key(name), float(number), now, int(step))
            for name, value, step in points
            if isinstance(number := plain(value), int | float) and abs(number) < 1e308
        ]
        settings = [Param(key, value) for key, value in (params or {}).items()]
        known = self._stored.data.tags if self._stored else {}
        new_tags = ((key, value) for key, value in (tags or {}).items() if known.get(key) != value)
        notes = [RunTag(key, as_text(value)) for key, value in new_tags]
        self._write(
            lambda: self._client.log_batch(self.id, metrics, settings, notes, synchronous=True)
        )

    def log_metrics(self, metrics: Mapping[str, float]) -> None:
        self.log(points=[(name, value, 0) for name, value in metrics.items()])

    def log_files(self, files: Mapping[str, bytes | str]) -> None:
        """Each content under its path among the run's artifacts."""
        if files:
            self._write(lambda: self._upload(files))

    def end(self, error: BaseException | None = None) -> None:
        """Marks the run FINISHED, or by its ``error`` FAILED or KILLED."""
        if self not in self.tracker.open_runs:
            return
        with uninterrupted():
            self.tracker.open_runs.remove(self)
            status = "KILLED" if is_interruption(error) else "FAILED" if error else "FINISHED"
            if error and status == "FAILED":
                failure = Failure.of(error)
                self.log(tags={layout.ERROR: failure.message})
                self.log_files({layout.ERROR_FILE: failure.traceback or failure.message})
            if not self.intact and not self.root_id:
                self.tracker.try_again_now()
            if not self.intact and status == "FINISHED":
                status = "FAILED"
            self._write(lambda: self._client.set_terminated(self.id, status))

    def _write(self, write: Callable[[], Any]) -> None:
        if not (self.id and self.tracker.attempt(write)):
            self.intact = False

    def _upload(self, files: Mapping[str, bytes | str]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            for name, content in files.items():
                path = Path(folder, name)
                path.parent.mkdir(parents=True, exist_ok=True)
                data = content.encode(errors="replace") if isinstance(content, str) else content
                path.write_bytes(data)
            self.tracker.store.artifacts(self._stored).log_artifacts(folder)


def _milliseconds(seconds: float) -> int:
    return int(seconds * 1000)

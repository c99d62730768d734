"""The progress bar."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from time import monotonic
from typing import Any, Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn, TimeRemainingColumn

from stackga.core.observer import Observer
from stackga.output.terminal.streams import printable, tell

_QUIET_SECONDS = 10


class ProgressBar(Observer):
    """An observer and a context manager. Off a terminal it writes a line now and then."""

    def __init__(self) -> None:
        self._progress = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TimeElapsedColumn(),
            TimeRemainingColumn(),
            console=Console(file=sys.stderr, soft_wrap=True),
            transient=True,
            refresh_per_second=5,
            disable=not sys.stderr.isatty(),
        )
        self._bar = self._progress.add_task("Working", total=None)
        self._latest: tuple[float, float | None] | None = None
        self._told: float | None = None

    def __enter__(self) -> Self:
        if not self._progress.disable:
            self._progress.start()
        return self

    def __exit__(self, *error: object) -> None:
        if not self._progress.disable:
            with suppress(OSError):  # The terminal has been closed.
                self._progress.stop()

    def on_progress(self, done: float, total: float | None, task: str) -> None:
        text = printable(f"{done:,.0f} of {total:,.0f} {task}" if total else f"{done:,.0f} {task}")
        earlier, self._latest = self._latest, (done, total)
        if earlier is None or done < earlier[0] or total != earlier[1]:  # Another task has begun.
            self._progress.remove_task(self._bar)
            self._bar = self._progress.add_task(text, total=total, completed=int(done))
        self._progress.update(self._bar, description=text, completed=done, total=total)
        self._told = self._told or monotonic()
        if self._progress.disable and monotonic() > self._told + _QUIET_SECONDS:
            self._told = monotonic()
            tell(text)

    def on_step(self, step: int, metrics: Mapping[str, float]) -> None:
        if self._latest is None:
            self._progress.update(self._bar, description=f"Step {step}")

    def on_child(self, name: str, params: Mapping[str, Any]) -> Observer:
        return self

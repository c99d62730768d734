"""Writes runs to a store. A store that fails draws a warning, and never stops the work."""

import re
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from stackga.core.basics.digest import digest
from stackga.core.basics.errors import InputError, is_interruption, warn
from stackga.core.basics.plain import as_text, plain
from stackga.core.basics.random_state import random_state_kept
from stackga.core.game import Game
from stackga.core.presentation import Section
from stackga.files.scope import FileScope, file_scope
from stackga.output.markup import markdown_text, sections_markdown
from stackga.output.tracking import layout
from stackga.output.tracking.client import brief
from stackga.output.tracking.inventory import Inventory
from stackga.output.tracking.location import shown
from stackga.output.tracking.origin import origin_tags, surroundings_tags
from stackga.output.tracking.store import Store
from stackga.output.tracking.values import safe_key
from stackga.output.tracking.views import children_page
from stackga.running.failure import Failure, dispensable
from stackga.running.spec.model import DefaultExperiment, Spec
from stackga.running.spec.yaml_text import dump_yaml, parse_yaml
from stackga.running.survey import users_code
from stackga.running.warned import collecting_warnings
from stackga.solving.solver import Solver
from stackga.workers.interrupts import uninterrupted

_RETRY_SECONDS = 60
_LONGEST_NAME = 200
_LONGEST_DESCRIPTION = 5000

Point = tuple[str, Any, int]
"""A metric's name, its value and its step."""


class Tracker:
    """Serves one command. As a context manager, it ends every run that is still open."""

    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.store = Store()
        experiment = self.store.experiment(spec.experiment)
        self.experiment_id, self.experiment = str(experiment.experiment_id), str(experiment.name)
        if self.experiment != self.store.users_experiment:  # Theirs keeps its look.
            self.store.save_views(experiment)
        elif isinstance(spec.experiment, DefaultExperiment):  # Local folders are named after it.
            self.spec = replace(spec, experiment=DefaultExperiment(self.experiment))
        self.open_runs: list[Run] = []
        self._tags = {layout.FORMAT: str(layout.FORMAT_VERSION), **origin_tags(spec)}
        self._failed_at: float | None = None
        self.inventory: Inventory | None = None

    def list_files(self, scope: FileScope, *code: Any) -> None:
        """From now on a logged spec lists the user's files, so that an edit is noticed."""
        self.spec = replace(self.spec, files={})
        with dispensable("Listing the run's files"):
            with file_scope(scope.base), collecting_warnings([]):
                own = [users_code(x) if isinstance(x, Game | Solver) else x for x in code]
            self.inventory = Inventory(self.spec, scope, own)
            self.spec = replace(self.spec, files=self.inventory.digests())
            self._tags |= surroundings_tags(self.spec, self.inventory)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self.end_runs(error)

    def end_runs(self, error: BaseException | None) -> None:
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
        if parent is None:
            name, tags[layout.TITLE] = self._numbered(name)
            if self.store.active_run:
                tags[layout.PARENT] = self.store.active_run.info.run_id
        elif parent.id:
            tags |= {layout.PARENT: parent.id, layout.ROOT: parent.root_id or parent.id}
        texts = {safe_key(key): as_text(value) for key, value in tags.items()}
        started = _milliseconds(time.time() - seconds_ago)
        create = self.store.client.create_run
        with uninterrupted():
            stored = self.attempt(
                lambda: create(self.experiment_id, started, texts, as_text(name, _LONGEST_NAME))
            )
            return Run(self, stored, parent)

    def reopen(self, stored: Any, parent: "Run | None" = None) -> "Run":
        if stored.info.experiment_id != self.experiment_id:  # Its further runs go where it is.
            self.experiment_id = stored.info.experiment_id
            self.experiment = self.store.client.get_experiment(self.experiment_id).name
        with uninterrupted():
            self.attempt(lambda: self.store.client.update_run(stored.info.run_id, "RUNNING"))
            return Run(self, stored, parent)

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

    def _numbered(self, name: str) -> tuple[str, str]:
        """A name that no earlier run of the experiment has, and the tag that keeps the count."""
        name = as_text(name, _LONGEST_NAME - 10)
        title = digest(name)
        same = self.store.search(self.experiment_id, {layout.TITLE: title}, page=1)
        latest = self.attempt(lambda: next(same, None))
        if not hasattr(latest, "info"):
            return name, title
        head, colon, rest = name.partition(": ")  # The UI may not show the end.
        number = re.match(rf"{re.escape(head)} #(\d+)", latest.info.run_name)
        return f"{head} #{int(number[1]) + 1 if number else 2}{colon}{rest}", title


class Run:
    """An open run. ``intact`` says whether all that was logged has reached the store."""

    def __init__(self, tracker: Tracker, stored: Any, parent: "Run | None" = None) -> None:
        self.tracker = tracker
        self.id: str | None = stored.info.run_id if stored else None
        self.root_id: str | None = stored.data.tags.get(layout.ROOT) if stored else None
        self.intact = stored is not None
        self._stored, self._parent = stored, parent
        self.links: dict[str, str] = {}
        """Pages of the UI that its description leads to, by their text."""
        self._lost_children = 0
        self._spec_text: bytes | str = ""
        if parent and parent.id:
            parent.links["Show its runs"] = children_page(tracker.experiment_id, parent.id)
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
        self._spec_text = files.get(layout.SPEC_FILE, self._spec_text)
        if files:
            self._write(lambda: self._upload(files))

    def conclude(self, headline: str, sections: Sequence[Section] = (), verdict: str = "") -> None:
        """The run's description, and the word or two that the run table shows as its verdict."""
        # On the first line, since MLflow fades out and covers the later ones.
        links = " · ".join(f"[{name}]({page})" for name, page in self.links.items())
        text = f"{markdown_text(headline)} {links}".rstrip()
        for section in sections:
            if len(longer := f"{text}\n\n{sections_markdown([section])}") <= _LONGEST_DESCRIPTION:
                text = longer
        self.log(tags={layout.DESCRIPTION: text} | ({layout.VERDICT: verdict} if verdict else {}))

    def receipt(self, *, can_resume: bool = False) -> str:
        """For the end of a report, once the run has ended: where it is, or what is missing."""
        place = f"run {self.id} in the experiment '{self.tracker.experiment}'"
        if self.intact:
            return f"Logged as {place}. To see it: stackga ui"
        lost = f"{self._lost_children:,} of its runs and " if self._lost_children else ""
        return (
            f"Not fully logged to MLflow: {place} lacks {lost}its final results. "
            if self.id
            else "Not logged to MLflow. "
        ) + (
            "Once the store works again, "
            + ("add --resume to complete it." if can_resume and self.id else "run this again.")
        )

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
            if not self._parent:
                self._correct_files()
            if not self.intact and not self._parent:
                self.tracker.try_again_now()
            if not self.intact and status == "FINISHED":
                status = "FAILED"
            self._write(lambda: self._client.set_terminated(self.id, status))
            if self._parent and not self.intact:
                self._parent.intact = False
                self._parent._lost_children += 1

    def _correct_files(self) -> None:
        """Only now is it known which files the run wrote to, and which it opened late."""
        inventory, text = self.tracker.inventory, self._spec_text
        if inventory and text and inventory.digests() != self.tracker.spec.files:
            with suppress(InputError):  # It is too large to be read back.
                document = parse_yaml(str(text), layout.SPEC_FILE) | {"files": inventory.digests()}
                self.log_files({layout.SPEC_FILE: dump_yaml(document)})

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

"""The observer that logs one solve, and its inner solves as child runs."""

import inspect
import json
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.basics.plain import plain
from stackga.core.observer import Observer
from stackga.core.plugin import Plugin
from stackga.core.result import Result
from stackga.files.scope import file_scope
from stackga.output.tracking import layout
from stackga.output.tracking.figures import detail_figures, main_figures
from stackga.output.tracking.inventory import SUITE_KEYS
from stackga.output.tracking.tracker import Point, Run, Tracker
from stackga.output.tracking.values import as_params
from stackga.running.discovery import registry
from stackga.running.setup import Description
from stackga.running.spec.cells import Cell
from stackga.running.spec.model import Spec
from stackga.running.spec.yaml_text import dump_yaml
from stackga.running.warned import collecting_warnings
from stackga.workers.interrupts import uninterrupted

_FLUSH_SECONDS = 5
# The UI draws keys that have a folder first. The main curves get a copy there, since programs
# read the plain keys.
_MOST_COPIED = 9
_MOST_COPIED_WHEN_NESTED = 3
_MAIN_CURVES = ("bound", "utility", "fitness", "distance", "diversity")


class RunLogger(Observer):
    """Gathers what it hears and writes it in batches, since each write costs milliseconds."""

    def __init__(
        self,
        run: Run,
        params: Mapping[str, Any],
        files: Mapping[str, bytes | str] | None = None,
    ) -> None:
        self.run = run
        self._params = as_params(params)
        self._files = dict(files or {})
        self._points: list[Point] = []
        self._latest: dict[str, tuple[int, float]] = {}
        self._copied: list[str] = []
        self._flushed = time.monotonic()

    def on_step(self, step: int, metrics: Mapping[str, float]) -> None:
        for name, value in metrics.items():
            self._points.append((name, value, step))
            self._latest[name] = step, value
        if not self._copied:
            most = _MOST_COPIED_WHEN_NESTED if self.run.root_id else _MOST_COPIED
            self._copied = sorted(metrics, key=_interest)[:most]
        for name in metrics.keys() & self._copied:
            self._points.append((f"{layout.CURVE_PREFIX}{name}", metrics[name], step))
        if time.monotonic() > self._flushed + _FLUSH_SECONDS:
            self.flush()

    def on_child(self, name: str, params: Mapping[str, Any]) -> Observer:
        child = self.run.tracker.start(name, layout.INNER_KIND, parent=self.run)
        return _InnerLogger(child, params)

    def on_result(self, result: Result) -> None:
        self.log_result(result)
        self.run.end(KeyboardInterrupt() if result.interrupted else None)

    def on_failure(self, error: BaseException) -> None:
        self.flush()
        self.run.end(error)

    def log_result(self, result: Result, tags: Mapping[str, str] | None = None) -> None:
        for name, value in (main_figures(result) | detail_figures(result)).items():
            # A final value that shares a curve's name goes at the end of that curve.
            step, latest = self._latest.get(name, (-1, None))
            if value != latest:
                self._points.append((name, value, step + 1))
        self._files[layout.RESULT_FILE] = result_json(replace(result, run_id=self.run.id))
        self.flush({layout.STATUS: result.status, **(tags or {})})

    def flush(self, tags: Mapping[str, str] | None = None) -> None:
        with uninterrupted():
            self.run.log(self._params, self._points, tags)
            self.run.log_files(self._files)
            self._params, self._points, self._files = {}, [], {}
        self._flushed = time.monotonic()


class _InnerLogger(RunLogger):
    """An inner solve's parameters are known in full only from its result."""

    def __init__(self, run: Run, params: Mapping[str, Any]) -> None:
        super().__init__(run, params)
        self._given = set(self._params)

    def log_result(self, result: Result, tags: Mapping[str, str] | None = None) -> None:
        known = as_params(result.params)
        self._params |= {key: value for key, value in known.items() if key not in self._given}
        super().log_result(result, tags)


def _interest(curve: object) -> list[bool]:
    return [word not in str(curve) for word in _MAIN_CURVES]


def result_json(result: Result) -> str:
    return json.dumps(result.to_dict(), indent=2) + "\n"


def described_tags(description: Description) -> dict[str, str]:
    tags = {layout.FINGERPRINT: description.fingerprint} if description.fingerprint else {}
    return tags | ({layout.FILES: json.dumps(description.digests)} if description.digests else {})


def revision_tags(revisions: Mapping[str, int]) -> dict[str, str]:
    return {layout.REVISIONS: json.dumps(plain(revisions))} if revisions else {}


def described_files(description: Description, spec: Spec) -> dict[str, bytes | str]:
    """The resolved spec of this one solve, and the user's code."""
    sections = dict(description.sections)
    for kind in ("game", "solver"):
        given = getattr(spec, kind)
        # What a function returns has options that the function itself does not take.
        if given and _is_function(kind, sections[kind]["name"], spec):
            is_built = isinstance(given, Plugin)
            sections[kind] = {"name": given.name, **given.arguments} if is_built else given
    return spec_files(replace(spec, **sections, axes={}, compare=None), description.sources)


def _is_function(kind: str, name: str, spec: Spec) -> bool:
    with suppress(InputError), file_scope(spec.folder), collecting_warnings([]):
        return inspect.isfunction(registry.load(kind, name))
    return False


def cell_files(description: Description, cell: Cell, tracker: Tracker) -> dict[str, bytes | str]:
    """Its spec lists no file that only other cells use."""
    inventory = tracker.inventory
    files = inventory.cell_digests(description.digests.values()) if inventory else {}
    spec = replace(tracker.spec, game=cell.game, solver=cell.solver, files=files)
    return described_files(description, spec)


def spec_files(spec: Spec, sources: Mapping[str, bytes]) -> dict[str, bytes | str]:
    code = {f"{layout.SOURCE_FOLDER}/{name}": source for name, source in sources.items()}
    document = plain(spec.document(), finite=False)
    for section, key in SUITE_KEYS:
        # A suite that was read in Python is a list of games that also has settings.
        keys = getattr(spec, section)
        games = keys.get(key) if isinstance(keys, Mapping) else None
        settings = {name: getattr(games, name, None) for name in ("evaluations", "seeds", "solver")}
        if isinstance(games, list) and any(settings.values()):
            document[section][key] = {**plain(settings), "games": document[section][key]}
    return {layout.SPEC_FILE: dump_yaml(document), **code}

"""The observer that logs one solve, and its inner solves as child runs."""

import json
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from stackga.core.basics.plain import plain
from stackga.core.observer import Observer
from stackga.core.result import Result
from stackga.output.tracking import layout
from stackga.output.tracking.figures import detail_figures, main_figures
from stackga.output.tracking.tracker import Point, Run
from stackga.output.tracking.values import as_params
from stackga.running.setup import Description
from stackga.running.spec.model import Spec
from stackga.running.spec.yaml_text import dump_yaml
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
    resolved = replace(spec, **description.sections, axes={}, compare=None)
    return spec_files(resolved, description.sources)


def spec_files(spec: Spec, sources: Mapping[str, bytes]) -> dict[str, bytes | str]:
    code = {f"{layout.SOURCE_FOLDER}/{name}": source for name, source in sources.items()}
    return {layout.SPEC_FILE: dump_yaml(plain(spec.document(), finite=False)), **code}

"""Keeps each run as a nested MLflow run, with its path as a metric."""

import json
import time
import uuid
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import lru_cache

from stackga.core.result import Result
from stackga.files.scope import file_scope
from stackga.output.tracking.stored import StoredRun
from stackga.output.tracking.tracker import Point, Tracker
from stackga.running.outcome import Outcome
from stackga.running.setup import set_up
from stackga.running.warned import collecting_warnings
from stackga.studies.compare.judge.answers import Judge, JudgedRun
from stackga.studies.compare.plan.planning import Plan, Slot
from stackga.studies.compare.run.task import JudgedOutcome
from stackga.studies.sweep.logged_cells import LoggedCells

_PREFIX = "compare."
_PATH_METRIC = "utility"
_JUDGED_FILE = "judged.json"


class NestedRuns:
    """A keeper that logs runs as a sweep logs its cells."""

    logs_runs = True

    def __init__(self, plan: Plan, logged: LoggedCells) -> None:
        self._plan, self._logged, self._key = plan, logged, uuid.uuid4().hex
        self._places = {slot: index for index, slot in enumerate(plan.slots())}

    def game_key(self, game: int) -> str:
        return f"{self._key}-{game}"

    def earlier(self) -> dict[Slot, JudgedRun]:
        """A run that was stopped before its path was logged is made again."""
        tracker, entries, found = self._logged.run.tracker, self._logged.entries, {}

        @lru_cache(1)
        def judge(game: int) -> Judge:
            return Judge(
                set_up(self._plan.cell(replace(slot, game=game)), tracker.spec.folder).game
            )

        for slot, index in self._places.items():
            result = entries.get(index)[1] if index in entries else None
            if not isinstance(result, Result):
                continue
            points = tracker.store.client.get_metric_history(result.run_id, _PREFIX + _PATH_METRIC)
            path = sorted({point.step: point.value for point in points}.items())
            if not path or path[-1][0] != result.evaluations:
                continue
            run = StoredRun(tracker.store, tracker.store.client.get_run(result.run_id))
            stored = run.read(_JUDGED_FILE)
            if stored:
                found[slot] = replace(JudgedRun.from_dict(json.loads(stored)), run_id=run.id)
            else:  # An earlier release kept only the path.
                with file_scope(tracker.spec.folder), collecting_warnings([]):
                    found[slot] = replace(judge(slot.game).judged(result, ()), path=path)
        return found

    def keep(self, slot: Slot, outcome: Outcome) -> str | None:
        run_id = self._logged.keep(self._places[slot], outcome)
        if isinstance(outcome, JudgedOutcome) and outcome.judged and run_id:
            tracker, text = self._logged.run.tracker, json.dumps(asdict(outcome.judged))
            tracker.attempt(lambda: tracker.store.client.log_text(run_id, text, _JUDGED_FILE))
            points = [(_PATH_METRIC, utility, spent) for spent, utility in outcome.judged.path]
            add_metrics(tracker, run_id, points)
        return run_id


def add_metrics(tracker: Tracker, run_id: str | None, points: Sequence[Point]) -> None:
    """To a run that has ended, under names that keep them apart from its solver's."""
    from mlflow.entities import Metric

    now = int(1000 * time.time())
    metrics = [Metric(_PREFIX + name, float(value), now, int(step)) for name, value, step in points]
    if run_id:
        tracker.attempt(lambda: tracker.store.client.log_batch(run_id, metrics, synchronous=True))

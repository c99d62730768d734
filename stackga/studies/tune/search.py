"""Optuna's search. Each trial is a nested MLflow run, which is all that resuming needs."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from itertools import chain, repeat
from statistics import fmean
from typing import Any

from stackga.core.basics.errors import InputError, warn
from stackga.core.basics.plain import plain
from stackga.core.observer import Observer
from stackga.output.tracking.stored import StoredRun, find_run
from stackga.output.tracking.tracker import Run
from stackga.output.tracking.values import as_params
from stackga.studies.compare.analyse.measures import Score
from stackga.studies.tune.broken import BrokenChoice, broken_choices
from stackga.studies.tune.options import TuneOptions
from stackga.studies.tune.result import Trial, avoidance, ranked
from stackga.studies.tune.space import draw

_KIND = "trial"
_RECORD = "stackga.trial"
_GUIDED_DRAWS = 5


def import_optuna() -> Any:
    try:
        import optuna
    except ImportError:
        raise InputError(
            "stackga tune needs Optuna. Install stackga's 'tune' extra, or: pip install optuna"
        ) from None
    return optuna


class Search:
    def __init__(self, options: TuneOptions, parent: Run, seed: int) -> None:
        self._options, self._parent, self._seed = options, parent, seed
        self._optuna = import_optuna()
        self.trials: list[Trial] = []
        self.broken: list[BrokenChoice] = []
        self.reused = 0

    def run(self, scores: Callable[[Mapping[str, Any]], list[Score]], observer: Observer) -> None:
        optuna, options = self._optuna, self._options
        stored = stored_trials(find_run(self._parent.id)) if self._parent.id else {}
        verbosity = optuna.logging.get_verbosity()
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        try:
            study = optuna.create_study(direction="maximize")
            for number in range(max(options.trials, len(stored))):
                observer.on_progress(number, options.trials, "trials")
                asked, changes = self._ask(study, number, stored.get(number))
                if number in stored:
                    trial = replace(Trial(**stored[number]), changes=changes)
                    self.reused += 1
                else:
                    trial = self._tried(Trial(number, asked.params, changes), scores)
                self.trials.append(trial)
                score = trial.score(options.objective)
                # TPE ignores a trial in the state FAIL, and would take its choices for unexplored.
                study.tell(asked, -math.inf if score is None else score)
                self._update_broken()
                if number not in stored:
                    self._log_curves(trial)
        finally:
            optuna.logging.set_verbosity(verbosity)

    def _ask(self, study: Any, number: int, stored: Mapping[str, Any] | None) -> tuple[Any, Any]:
        """Optuna's next trial and its changes to the solver. A broken choice is drawn again."""
        # Samplers for each trial, so that resuming does not change the draws.
        samplers, seed = self._optuna.samplers, (self._seed + number) % 2**32
        # Random draws must succeed in the end, since some trial has worked.
        guided = repeat(samplers.TPESampler(seed=seed), _GUIDED_DRAWS)
        turns = chain(guided, repeat(samplers.RandomSampler(seed)))
        if stored:
            study.enqueue_trial(stored["draws"])
        while True:
            study.sampler = next(turns)
            asked = study.ask()
            changes = draw(self._options.space, asked)
            if stored or not any(choice.is_in(asked.params) for choice in self.broken):
                return asked, changes
            study.tell(asked, state=self._optuna.trial.TrialState.FAIL)

    def _update_broken(self) -> None:
        known = {choice.setting for choice in self.broken}
        self.broken = broken_choices(self._options.space, self.trials)
        for choice in self.broken:
            if choice.setting not in known:
                warn(avoidance(choice.record()))

    def _tried(self, trial: Trial, scores: Callable[[Mapping[str, Any]], list[Score]]) -> Trial:
        run = self._parent.tracker.start(f"trial {trial.number}", _KIND, parent=self._parent)
        run.log(as_params({"solver": trial.changes}))
        record, failure = {**asdict(trial), "changes": None}, None
        try:
            found = scores(trial.changes)
            record["area"] = fmean(each.area for each in found)
            record["regret"] = fmean(each.regret for each in found)
        except InputError as error:
            failure, record["error"] = error, str(error)[:1000]
            warn(f"Trial {trial.number} failed: {error}")
        points = [(f"mean_{name}", record[name], 0) for name in ("area", "regret")]
        run.log(points=points, tags={_RECORD: json.dumps(plain(record))})
        run.end(failure)
        return replace(trial, area=record["area"], regret=record["regret"], error=record["error"])

    def _log_curves(self, trial: Trial) -> None:
        objective = self._options.objective
        curves = {f"trial_{objective}": getattr(trial, objective)}
        for best in ranked(self.trials, objective)[:1]:
            curves[f"best_{objective}"] = getattr(best, objective)
        self._parent.log(points=[(name, value, trial.number) for name, value in curves.items()])


def stored_trials(search: StoredRun) -> dict[int, dict[str, Any]]:
    """The records of its trials, by number."""
    records = (each.json_tag(_RECORD) for each in search.children() if each.kind == _KIND)
    return {record["number"]: record for record in records if record}

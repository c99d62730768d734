"""Finds a search that another version of stackga began, and whose scores still hold."""

import math
from collections.abc import Callable, Mapping
from itertools import islice
from statistics import fmean
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.basics.plain import plain
from stackga.output.tracking import layout
from stackga.output.tracking.store import Store
from stackga.output.tracking.stored import StoredRun
from stackga.running.spec.model import Spec
from stackga.running.survey import Survey
from stackga.studies.compare.analyse.measures import Score
from stackga.studies.tune.search import import_optuna, stored_trials
from stackga.studies.tune.space import draw

_MOST_CANDIDATES = 20
_MAY_DIFFER = ("trials", "test_suite", "test_seeds")

Scores = Callable[[Mapping[str, Any]], list[Score]]


def digest_to_resume(spec: Spec, kind: str, survey: Survey, space: Any, scores: Scores) -> str:
    """A digest covers stackga's version and the text of its operators, so an upgrade changes it.

    An earlier search keeps its own if it had this spec and these files, and if one of its trials
    scores the same today. That also shows that the suite's games are the same.
    """
    store = Store()
    found = store.search(store.experiment(spec.experiment).experiment_id, {layout.KIND: kind})
    for run in (StoredRun(store, each) for each in islice(found, _MOST_CANDIDATES)):
        if run.tags[layout.SPEC_DIGEST] == survey.spec_digest:
            break
        try:
            same = run.json_tag(layout.FILES) == survey.digests
            if same and _deciding(run.spec()) == _deciding(spec) and _repeats(run, space, scores):
                return run.tags[layout.SPEC_DIGEST]
        except InputError:
            continue
    return survey.spec_digest


def _deciding(spec: Spec) -> object:
    section = {key: value for key, value in (spec.tune or {}).items() if key not in _MAY_DIFFER}
    return plain([spec.solver, spec.seed, section])


def _repeats(run: StoredRun, space: Any, scores: Scores) -> bool:
    trial = next((each for each in stored_trials(run).values() if not each["error"]), None)
    if trial is None:
        return False
    now = scores(draw(space, import_optuna().trial.FixedTrial(trial["draws"])))
    means = {name: fmean(getattr(each, name) for each in now) for name in ("area", "regret")}
    return all(math.isclose(mean, trial[name], abs_tol=1e-12) for name, mean in means.items())

"""Logged runs from Python.

Each keeps the random state, since libraries draw numbers on import, and for names and retries.
"""

import json
from typing import TYPE_CHECKING

from stackga.core.basics.errors import InputError
from stackga.core.basics.random_state import random_state_kept
from stackga.core.game import Game
from stackga.core.observer import Observer, StepCallback, combine
from stackga.core.result import Result
from stackga.core.solver import Solver
from stackga.runs.single import run_single
from stackga.spec.model import DEFAULT_EXPERIMENT, read_spec
from stackga.spec.source import SpecSource, load_spec
from stackga.sweep.history import stored_entries
from stackga.sweep.results import Sweep
from stackga.sweep.runner import is_sweep, run_sweep
from stackga.tracking import layout
from stackga.tracking.stored import StoredRun, find_run

if TYPE_CHECKING:
    from stackga.comparison.result import Comparison

_COMPARISONS = ("benchmark", "comparison")

Observers = Observer | StepCallback | list[Observer | StepCallback] | None


def run(
    spec: SpecSource,
    *,
    observer: Observers = None,
    workers: int = 1,
    scheduler: str | None = None,
    resume: bool = False,
) -> Result | Sweep:
    """Solves a spec, given as a path, an example's name or a dict, and logs it to MLflow.

    A spec with a ``sweep`` gives a Sweep, to which ``workers``, ``scheduler`` and ``resume`` apply.
    """
    with random_state_kept():
        loaded, watcher = load_spec(spec), _combined(observer)
        if not is_sweep(loaded, workers != 1 or bool(scheduler) or resume):
            return run_single(loaded, watcher).result
        return run_sweep(
            loaded, workers=workers, scheduler=scheduler, resume=resume, observer=watcher
        ).sweep


def solve(
    game: Game,
    solver: Solver | str | None = None,
    seed: int = 0,
    observer: Observers = None,
    *,
    experiment: str = DEFAULT_EXPERIMENT,
) -> Result:
    """Solves a game, and logs it to MLflow."""
    spec = read_spec({"game": game, "solver": solver, "seed": seed, "experiment": experiment})
    with random_state_kept():
        return run_single(spec, _combined(observer)).result


def load(run_id: str) -> "Result | Sweep | Comparison":
    """A logged run's result; a parent run's cells' results so far; or a benchmark's comparison."""
    with random_state_kept():
        stored = find_run(run_id)
        if layout.CELLS in stored.tags:
            return Sweep(stored_entries(stored, failures=True), stored.id)
        return _comparison(stored) if stored.kind in _COMPARISONS else stored.result()


def _comparison(run: StoredRun) -> "Comparison":
    from stackga.comparison.result import ATTACHMENTS, RESULT_FILE, Comparison

    attachments = {name: content for name in ATTACHMENTS if (content := run.read(name))}
    try:
        stored = json.loads(run.required(RESULT_FILE))
    except json.JSONDecodeError as error:
        raise InputError(f"The comparison of run {run.id} is damaged: {error}") from None
    return Comparison.from_dict(stored, attachments)


def _combined(observers: Observers) -> Observer:
    return combine(*observers) if isinstance(observers, list | tuple) else combine(observers)

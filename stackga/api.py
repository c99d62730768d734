"""Logged runs from Python.

Each keeps the random state, since libraries draw numbers on import, and for names and retries.
"""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from stackga.core.basics.errors import InputError
from stackga.core.basics.random_state import random_state_kept
from stackga.core.game import Game
from stackga.core.observer import Observer, StepCallback, combine
from stackga.core.result import Result
from stackga.output.tracking import layout
from stackga.output.tracking.stored import StoredRun, find_run
from stackga.running.journals import Resume
from stackga.running.spec.model import read_spec
from stackga.running.spec.source import SpecSource, load_spec
from stackga.solving.solver import Solver
from stackga.studies.single import run_single, single_run_workers
from stackga.studies.sweep.history import stored_entries
from stackga.studies.sweep.results import Sweep
from stackga.studies.sweep.runner import is_sweep, run_sweep

if TYPE_CHECKING:
    from stackga.studies.compare.result import Comparison
    from stackga.studies.logged.repeat import Repetition

_COMPARISONS = ("benchmark", "comparison")

Observers = Observer | StepCallback | list[Observer | StepCallback] | None


def run(
    spec: SpecSource,
    *,
    observer: Observers = None,
    workers: int = 1,
    scheduler: str | None = None,
    resume: Resume = False,
) -> Result | Sweep:
    """Solves a spec, and logs it to MLflow.

    Parameters
    ----------
    spec : str, path or mapping
        A spec file, the name of an example, or a spec's content as a dict.
    observer : Observer, callable or a list of them, optional
        Hears how the solve goes. A plain function is called as ``f(step, metrics)``.
    workers : int, default 1
        How many local processes share a sweep's cells, or a single run's payoffs.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers do that instead.
    resume : bool or path, default False
        True carries on this spec's last sweep from its logged cells, or a single run from its
        journal of payoffs. A path names the journal, for a game whose code has since changed.

    Returns
    -------
    Result or Sweep
        A Sweep if the spec has a ``sweep``.

    Raises
    ------
    InputError
        If the spec or a file that it names is at fault.

    Examples
    --------
    >>> import stackga
    >>> stackga.run("ieee9").status  # doctest: +SKIP
    'optimal'
    """
    with random_state_kept():
        loaded, watcher = load_spec(spec), _combined(observer)
        if not is_sweep(loaded, resume):
            shared = single_run_workers(workers, scheduler)
            return run_single(loaded, watcher, workers=shared, resume=resume).result
        return run_sweep(
            loaded, workers=workers, scheduler=scheduler, resume=resume, observer=watcher
        ).sweep


def solve(
    game: Game,
    solver: Solver | str | Callable[..., object] | None = None,
    seed: int = 0,
    observer: Observers = None,
    *,
    experiment: str | None = None,
    resume: Resume = False,
) -> Result:
    """Solves a game, and logs it to MLflow. A solver's own ``solve`` does so without logging.

    Parameters
    ----------
    game : Game
        The game to solve.
    solver : Solver, str or callable, optional
        A solver, its name, or a function of a ``Problem``. By default ``auto`` chooses one.
    seed : int, default 0
        The same seed gives the same answer.
    observer : Observer, callable or a list of them, optional
        Hears how the solve goes. A plain function is called as ``f(step, metrics)``.
    experiment : str, optional
        The MLflow experiment to log to. By default it is the one that you have set in MLflow, or
        else "stackga".
    resume : bool or path, default False
        True takes the payoffs that a stopped run of this game had finished from its journal. A
        path names the journal, for a game whose code has since changed.

    Returns
    -------
    Result
        The answer, with the id of its logged run.

    Raises
    ------
    InputError
        If the solver is unknown or cannot solve this game.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("cbsg", grid="ieee9", gamma_a=0.3, gamma_d=0.3)  # doctest: +SKIP
    >>> stackga.solve(game, "cbbi").status  # doctest: +SKIP
    'optimal'
    """
    spec = read_spec({"game": game, "solver": solver, "seed": seed, "experiment": experiment})
    with random_state_kept():
        return run_single(spec, _combined(observer), resume=resume).result


def load(run_id: str) -> "Result | Sweep | Comparison":
    """Reads a logged run back from MLflow.

    Parameters
    ----------
    run_id : str
        The run's id, as a result's ``run_id`` or the command line gives it.

    Returns
    -------
    Result, Sweep or Comparison
        A single run's result; the results of a sweep's cells so far; or a benchmark's comparison.

    Raises
    ------
    InputError
        If there is no such run, or it holds no result.

    Examples
    --------
    >>> import stackga
    >>> result = stackga.run("ieee9")  # doctest: +SKIP
    >>> stackga.load(result.run_id).leader == result.leader  # doctest: +SKIP
    True
    """
    with random_state_kept():
        stored = find_run(run_id)
        if layout.CELLS in stored.tags:
            return Sweep(stored_entries(stored, failures=True), stored.id)
        return _comparison(stored) if stored.kind in _COMPARISONS else stored.result()


def export(run_id: str, folder: str | os.PathLike[str]) -> Path:
    """Writes a logged run as a folder from which anyone can repeat it with ``rerun``.

    Parameters
    ----------
    run_id : str
        The id of a single run, a sweep, a cell, a comparison, a benchmark or a tuning.
    folder : str or path
        A new or an empty folder. It gets the spec, your code and data as the run used them, the
        versions of the libraries, and the results.

    Returns
    -------
    pathlib.Path
        That folder.

    Raises
    ------
    InputError
        If the folder is not empty, a data file has changed or gone since the run, or the run was
        given a Python object that a spec cannot name. Nothing is written then.

    Examples
    --------
    >>> import stackga
    >>> result = stackga.run("matrix")
    >>> stackga.export(result.run_id, "for_review").name
    'for_review'
    """
    from stackga.studies.logged.export import export_run

    with random_state_kept():
        export_run(run_id, Path(folder))
    return Path(folder)


def rerun(
    source: str | os.PathLike[str],
    *,
    folder: str | os.PathLike[str] | None = None,
    workers: int = 1,
    scheduler: str | None = None,
) -> "Repetition":
    """Repeats a logged or an exported run as a new run, and compares the results.

    Parameters
    ----------
    source : str or path
        A run's id, or a folder that ``export`` wrote. A folder needs no earlier store.
    folder : str or path, optional
        With a run's id: where its spec's files are, if they have moved.
    workers : int, default 1
        How many local processes share the runs of a sweep, a comparison or a tuning.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers do that instead.

    Returns
    -------
    Repetition
        ``same`` says whether the results agree, and ``run_id`` is the new run. ``differences``
        lists what differs in the results, and ``changes`` what differs in the files and versions.
        Each of those has ``what``, ``before`` and ``now``.

    Raises
    ------
    InputError
        If there is no such run, it cannot be repeated, or a file of the exported folder differs.

    Examples
    --------
    >>> import stackga
    >>> stackga.rerun(stackga.run("matrix").run_id).same
    True
    """
    from stackga.studies.logged.repeat import repeat

    with random_state_kept():
        moved = None if folder is None else Path(folder)
        return repeat(source, moved, Observer(), workers=workers, scheduler=scheduler)


def _comparison(run: StoredRun) -> "Comparison":
    from stackga.studies.compare.result import ATTACHMENTS, RESULT_FILE, Comparison

    attachments = {name: content for name in ATTACHMENTS if (content := run.read(name))}
    try:
        stored = json.loads(run.required(RESULT_FILE))
    except json.JSONDecodeError as error:
        raise InputError(f"The comparison of run {run.id} is damaged: {error}") from None
    return Comparison.from_dict(stored, attachments)


def _combined(observers: Observers) -> Observer:
    return combine(*observers) if isinstance(observers, list | tuple) else combine(observers)

"""Runs a spec's ``tune``: the search, then the winner against the untuned solver."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.basics.plain import plain
from stackga.core.basics.random_state import random_state_kept
from stackga.core.observer import Observer, combine
from stackga.output.tracking.local import results_folder, save
from stackga.output.tracking.location import require_reachable, tracking_uri
from stackga.running.discovery.hosts import host
from stackga.running.spec.cells import Cell
from stackga.running.spec.model import Spec
from stackga.running.spec.source import SpecSource, load_spec
from stackga.running.spec.yaml_text import dump_yaml
from stackga.running.survey import Survey, survey_cells
from stackga.studies.compare.analyse.measures import Score
from stackga.studies.compare.plan.variants import as_section, merged
from stackga.studies.compare.runner import run_comparison
from stackga.studies.sweep.parent import open_parent
from stackga.studies.tune.options import TuneOptions, read_options
from stackga.studies.tune.result import RESULT_FILE, Tuning, ranked
from stackga.studies.tune.scoring import Scorer
from stackga.studies.tune.search import Search, import_optuna
from stackga.studies.tune.space import probes
from stackga.studies.tune.upgraded import digest_to_resume
from stackga.workers.interrupts import interruptible

KIND = "tuning"
_WINNER_FILE = "winner.yaml"


@dataclass(frozen=True)
class Tuned:
    tuning: Tuning
    reused: int
    """How many trials an earlier command had made."""
    folder: Path | None
    receipt: str


def tune(spec: SpecSource, *, workers: int = 1, resume: bool = False) -> Tuning:
    """Search a solver's settings on one suite, test the winner on another, and log it to MLflow.

    Parameters
    ----------
    spec
        A spec with a ``tune`` section, as a path or a dict.
    workers
        The number of local processes that make the runs.
    resume
        Carry on this spec's last search, or extend it if ``trials`` has been raised.

    Returns
    -------
    Tuning
        The winner's ``solver`` section, the ``trials``, the choices that were ``avoided`` since
        they always failed, and the ``comparison`` with the untuned solver, with its ``verdict``.

    Raises
    ------
    InputError
        If Optuna is not installed, the spec is wrong, the two suites share a game, or every trial
        fails.

    Examples
    --------
    >>> space = {"mutation": ["reset", "creep"], "mutation_rate": {"low": 0.01, "high": 0.3}}
    >>> tuning = tune({"tune": {"space": space, "trials": 20}}, workers=2)  # doctest: +SKIP
    >>> print(tuning.solver, tuning.comparison.headline)  # doctest: +SKIP
    """
    with random_state_kept():
        return run_tuning(load_spec(spec), workers=workers, resume=resume).tuning


def run_tuning(
    spec: Spec,
    *,
    workers: int = 1,
    resume: bool = False,
    save_files: bool = False,
    observer: Observer | None = None,
) -> Tuned:
    options, base = read_options(spec), {"name": host("research")} | as_section(spec.solver)
    seeds = range(spec.seed, spec.seed + options.seeds)
    import_optuna()
    require_reachable(tracking_uri())
    with (
        interruptible(),
        Scorer(options.suite, options.evaluations, workers, spec.folder) as scorer,
    ):

        def scores(point: Mapping[str, Any]) -> list[Score]:
            return scorer.scores(merged(base, point), seeds)

        survey = _survey(spec, options, base, scorer)
        if resume:
            survey.spec_digest = digest_to_resume(spec, KIND, survey, options.space, scores)
        name = f"tuning of {plain(base['name'])} on {scorer.suite_name or 'a suite'}"
        with open_parent(spec, survey, kind=KIND, name=name, resume=resume) as parent:
            run, search = parent.run, Search(options, parent.run, spec.seed)
            search.run(scores, combine(observer))
            if not (order := ranked(search.trials, options.objective)):
                raise InputError(f"Every trial failed. The first: {search.trials[0].error}")
            winner = merged(base, order[0].changes)
            test = _test_spec(spec, options, base, winner)
            comparison = run_comparison(test, workers=workers, observer=observer).comparison
            tuning = Tuning(
                winner,
                search.trials,
                options.objective,
                comparison,
                run.id,
                suite=scorer.suite_name or None,
                test_suite=comparison.settings["suite_version"] or comparison.settings["suite"],
                avoided=[choice.record() for choice in search.broken],
            )
            files = {
                RESULT_FILE: json.dumps(tuning.to_dict(), indent=2) + "\n",
                _WINNER_FILE: dump_yaml(plain({"solver": winner})),
            }
            run.log_files(files)
            run.conclude(comparison.headline, tuning.sections(), tuning.verdict or "")
    folder = results_folder(run.tracker.experiment, run.id)
    wanted = save_files or not run.intact
    saved = wanted and all(save(folder / name, text) for name, text in files.items())
    return Tuned(tuning, search.reused, folder if saved else None, run.receipt(can_resume=True))


def _survey(spec: Spec, options: TuneOptions, base: Mapping[str, Any], scorer: Scorer) -> Survey:
    """Builds every choice and every end of a range. Its digest covers all that decides a trial."""
    scorer.check(base)
    solvers = []
    for point in probes(options.space):
        try:
            solvers.append(merged(base, point))
            scorer.check(solvers[-1])
        except InputError as error:
            cause = str(error).removeprefix("compare.variants.solver: ")
            raise InputError(f"tune.space: {cause}") from None
    games = [each.game for each in scorer.games]
    cells = [Cell(games[0], solver, spec.seed) for solver in solvers]
    cells += [Cell(game, solvers[0], spec.seed) for game in games]
    # The count of trials is left out, so that a finished search can be extended.
    deciding = [options.space, options.seeds, options.objective, scorer.evaluations]
    return survey_cells(replace(spec, compare=deciding), cells)


def _test_spec(spec: Spec, options: TuneOptions, base: Any, winner: Any) -> Spec:
    compare = {
        "suite": options.test_suite,
        "seeds": options.test_seeds,
        "evaluations": options.evaluations,
        "variants": {"untuned": base, "tuned": winner},
    }
    return replace(spec, solver=None, compare=compare, tune=None)

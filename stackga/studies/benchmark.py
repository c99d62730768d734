"""One call that says whether an operator is better: it writes the comparison's spec."""

import os
import re
from collections.abc import Sequence
from typing import Any

from stackga.core.basics.errors import InputError, suggestion
from stackga.core.basics.random_state import random_state_kept
from stackga.running.spec.model import Spec, read_spec
from stackga.studies.compare.plan.controls import placebo_for
from stackga.studies.compare.plan.entrants import KINDS, PLACEBO, STOCK, Entrant, short_names
from stackga.studies.compare.plan.hosting import placebo_in
from stackga.studies.compare.plan.options import DEFAULT_MARGIN
from stackga.studies.compare.plan.suited import suited_games
from stackga.studies.compare.plan.suites import SuiteSource
from stackga.studies.compare.result import Comparison
from stackga.studies.compare.runner import Compared, run_comparison
from stackga.workers.executor import MOST_WORKERS

KIND = "benchmark"
CONFIDENCE = 0.98
"""So a copy of the stock operator is called better once in a hundred times, and worse as often."""

_SPEC_KEYS = re.compile(r"^compare\.(variants\.)?|(?<=: )solver\.\w+: (?=The )")


def benchmark(
    *operators: Any,
    kind: str | None = None,
    suite: SuiteSource | None = None,
    seeds: int | Sequence[int] | None = None,
    seed: int = 0,
    evaluations: int | Sequence[int] | None = None,
    margin: float = DEFAULT_MARGIN,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: bool = True,
    baseline: Any = None,
    family: str | Sequence[str] | None = None,
    solver: Any = None,
) -> Comparison:
    """Run each operator, the stock one and a placebo on a suite, and log it to MLflow.

    Parameters
    ----------
    *operators
        Each is a name, "file.py:name", a function, a class, an instance, a ``functools.partial``,
        or ``{"name": one of those, ...its arguments}``. A solver may stand in an operator's place.
    kind
        The operators' kind, such as "survival", or "solver". By default the name or the signature
        tells it.
    suite
        A suite's name, file or list. The default is "quick" or, for an operator on walks or
        permutations, a suite of such games.
    seeds
        The number of runs of each variant on each game, or a list of seeds. The suite has its own.
    seed
        The first seed.
    evaluations
        Each run's budget, or a list of budgets for a verdict at each. The suite has its own.
    margin
        An operator is equivalent when its wins are shown to be within this of a half.
    workers
        The number of local processes. The default is one for each core.
    scheduler
        The address of a Dask scheduler, to make the runs on its cluster instead.
    resume
        Reuse the stock runs, and those of a benchmark that was cut short.
    baseline
        What to set the operators against in place of stock: an operator or a solver, given in the
        same ways, or a YAML file with a ``solver`` section, such as the winner of ``tune``.
    family
        Use only the suite's games of this family, or of these families.
    solver
        The solver in which the operators, the stock ones and the placebo all run, such as
        "bpega_plus". It is given as a ``baseline`` solver is. The suite has its own.

    Returns
    -------
    Comparison
        Its ``verdict`` and ``headline`` are about the first operator.

    Raises
    ------
    InputError
        If an operator fails in its first runs, suits none of the suite's games, or carries state
        between runs that cannot be set back; or if ``solver`` takes no such operator.

    Examples
    --------
    This suite is far too small to tell operators apart. Leave out ``suite``, ``seeds`` and
    ``evaluations`` for a real verdict.

    >>> game = {"name": "matrix", "leader": [[2, 4], [1, 3]], "follower": [[1, 0], [0, 1]]}
    >>> games = [{"game": game, "optimum": 3.0}]
    >>> found = benchmark("two_point", suite=games, seeds=2, evaluations=50, workers=1)
    >>> found.verdict
    'undecided'
    """
    with random_state_kept():
        settings = {"seeds": seeds, "evaluations": evaluations, "margin": margin, "family": family}
        spec = benchmark_spec(operators, kind, seed, baseline, solver, suite=suite, **settings)
        return run_benchmark(spec, workers=workers, scheduler=scheduler, resume=resume).comparison


def run_benchmark(
    spec: Spec, *, workers: int | None, scheduler: str | None, **settings: Any
) -> Compared:
    if workers is None:
        workers = 1 if scheduler else min(all_cores(), MOST_WORKERS)
    try:
        return run_comparison(spec, kind=KIND, workers=workers, scheduler=scheduler, **settings)
    except InputError as error:
        # The user wrote no spec, so its keys would mean nothing.
        raise InputError(_SPEC_KEYS.sub("", str(error))) from error.__cause__


def benchmark_spec(
    operators: Sequence[Any],
    kind: str | None = None,
    seed: int = 0,
    baseline: Any = None,
    solver: Any = None,
    **compare: Any,
) -> Spec:
    """``compare`` holds more keys of that section."""
    if len(operators) == 1 and isinstance(operators[0], list | tuple):
        operators = operators[0]
    if not operators:
        raise InputError("Name an operator to benchmark, such as shift.py:shift.")
    if kind is not None and kind not in KINDS:
        raise InputError(f"Unknown kind '{kind}'. {suggestion(kind, KINDS)}")
    rivals = [Entrant.of(each, kind) for each in operators]
    entrants = rivals if baseline in (None, STOCK) else [Entrant.baseline(baseline, kind), *rivals]
    host = None if solver is None else Entrant.host(solver)
    kinds = [rival.kind for rival in rivals]
    variants = {
        **({STOCK: {}} if entrants is rivals else {}),
        **dict(zip(short_names(entrants), (each.keys() for each in entrants), strict=True)),
        PLACEBO: placebo_in(host, entrants, kinds) if host else placebo_for(kinds),
    }
    section = {"placebo": PLACEBO, "confidence": CONFIDENCE, "variants": variants}
    for key, value in compare.items():
        if value is not None:
            section[key] = list(value) if isinstance(value, range | tuple) else value
    section |= suited_games(entrants, section.get("suite"), section.get("family"))
    return read_spec(
        {"seed": seed, "solver": host and host.section(), "compare": section},
        default_experiment=KIND,
    )


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

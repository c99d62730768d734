"""Says when a comparison's games or solver cannot tell operators apart."""

from collections.abc import Iterator, Sequence

import numpy as np

from stackga.running.discovery.hosts import host
from stackga.studies.compare.analyse.caveats import SHORT_SHARE, counted
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.measures import Score
from stackga.studies.compare.analyse.verdicts import TOLD_APART, Record

_NEARLY_ALL = 0.9
_NEARLY_OPTIMAL = 1e-3


def sensitivity_warnings(design: Design, verdicts: Sequence[Record]) -> list[str]:
    """Mere suspicions are voiced only when no variant was told from another."""
    if len(design.variants) < 2:
        return []
    told_apart = any(row["verdict"] in TOLD_APART for row in verdicts)
    return [
        *_placebos(design, verdicts),
        *_games(design, told_apart),
        *_solvers(design, told_apart),
    ]


def _placebos(design: Design, verdicts: Sequence[Record]) -> Iterator[str]:
    options, solvers = design.plan.options, design.plan.solvers
    for row in verdicts:
        name = row["variant"]
        idle = _idle_kinds(design, name) - _idle_kinds(design, options.against)
        # A placebo of one solver may rightly beat another solver.
        alike = len({str(solvers[each].get("name")) for each in (name, options.against)}) == 1
        if row["verdict"] != "worse" and alike and (name == options.placebo or idle):
            why = f"whose {min(idle)} never changed anything" if idle else "which cannot help"
            yield (
                f"These games and seeds cannot tell operators apart with this solver: '{name}', "
                f"{why}, was not shown to be worse than '{options.against}'."
            )


def _idle_kinds(design: Design, variant: str) -> set[str]:
    counts = design.operator_counts(variant)
    kinds = {kind for _, kind in counts} & {"mutation", "crossover"}
    busy = {kind for (_, kind), each in counts.items() if each["unchanged"] < each["children"]}
    return kinds - busy


def _games(design: Design, told_apart: bool) -> Iterator[str]:
    solvers = {str(design.plan.solvers[name].get("name")) for name in design.variants}
    what = "operators" if len(solvers) == 1 else "operators or solvers"
    close = 0.0 if told_apart else _NEARLY_OPTIMAL
    findings = {
        f"nearly every run ends {'at' if told_apart else 'within 0.1% of'} the best value": (
            lambda run: run.relative_regrets[-1] <= close,
            "Use harder games, such as those of compare: {suite: quick}, or fewer evaluations.",
        ),
        "hardly any run improves on its first answer": (
            lambda run: len(run.regrets) > 1 and run.regret >= run.regrets[0] > 0,
            "Give more evaluations.",
        ),
    }
    for finding, (holds, advice) in findings.items():
        shares = [design.grid(name, holds).mean(axis=1) for name in design.variants]
        count, games = int((np.min(shares, axis=0) >= _NEARLY_ALL).sum()), len(design.games)
        if 2 * count >= games:
            where = "this game" if games == 1 else f"{count} of {counted(games, 'game')}"
            yield (
                f"The games cannot tell {what} apart by their final regret: on {where}, "
                f"{finding}, whatever the variant. {advice}"
            )


def _solvers(design: Design, told_apart: bool) -> Iterator[str]:
    by_solver: dict[str, list[str]] = {}
    for name in design.variants:
        by_solver.setdefault(str(design.plan.solvers[name].get("name")), []).append(name)
    for solver, names in by_solver.items():
        if len(names) < 2:
            continue
        causes = [design.plan.hides_operators.get(name, "") for name in names]
        cause = causes[0] if all(causes) else "" if told_apart else _habit(design, names)
        if cause:
            is_stock = solver in (host("research"), design.plan.suite.solver)
            advice = "" if is_stock else f" Compare them in {host('research')}."
            yield f"The solver '{solver}' cannot tell operators apart well: {cause}.{advice}"


def _habit(design: Design, variants: Sequence[str]) -> str:
    runs: list[Score] = [run for name in variants for run in design.runs(name)]
    budget = design.plan.budget if all(map(design.plan.is_limited, variants)) else 0
    habits = {
        "stopped short of the optimum with over half of the budget unspent": sum(
            run.regret > 0 and run.judged.evaluations < SHORT_SHARE * budget for run in runs
        ),
        "ended on over twice the regret of an answer that it had dropped": sum(
            run.regret > 2 * run.regrets.min() for run in runs
        ),
    }
    habit = max(habits, key=habits.__getitem__)
    if 4 * habits[habit] < len(runs):
        return ""
    return f"in {habits[habit]:,} of {counted(len(runs), 'run')} it {habit}"

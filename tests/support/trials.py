"""Comparisons of made-up runs."""

from dataclasses import replace

import stackga
from stackga.studies.compare.analyse.design import make_design
from stackga.studies.compare.judge.answers import JudgedRun, Secured
from stackga.studies.compare.plan.options import REFERENCE, read_options
from stackga.studies.compare.plan.planning import Plan, Slot
from stackga.studies.compare.result import analyse


def trial(path, ceiling=None, audit="proven", **more):
    path = path if isinstance(path, list) else [(100, path)]
    return JudgedRun(Secured(path[-1][1], audit), path, ceiling, path[-1][0], 0.0, None, **more)


def design(paths, optimum=10, ceiling=10, families=(), **options):
    """``paths`` holds, for each variant, a list for each game of a path or utility by seed."""
    first = next(iter(paths.values()))
    games, seeds = range(len(first)), range(len(first[0]))
    options = read_options({"variants": dict.fromkeys(paths), **options})
    solvers = {name: {} if name == "free" else {"max_evaluations": 100} for name in paths}
    plan = Plan(options, 100, games, [f"g{game}" for game in games], list(seeds), solvers)
    if families:
        entries = [{"game": "matrix", "family": family, "scale": 1} for family in families]
        plan = replace(plan, suite=stackga.suite(entries))
    trials = {Slot(REFERENCE, game, 0): trial(optimum, ceiling) for game in games}
    for name, table in paths.items():
        for game, line in enumerate(table):
            for seed, path in enumerate(line):
                if path is not None:
                    trials[Slot(name, game, seed)] = (
                        path if type(path) is JudgedRun else trial(path)
                    )
    return make_design(plan, trials)


def compared(*arguments, **keywords):
    return analyse([design(*arguments, **keywords)], [], None)

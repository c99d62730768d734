"""Targets and resources, where the chance that each target is covered says everything."""

from dataclasses import replace

import numpy as np

from stackga import Observer, Result, Solver
from stackga.abilities import Response, Stop
from stackga.evaluation import Evaluator
from stackga.result import Play
from stackga.targets import Targets
from stackga_sse import origami
from stackga_sse.bayesian.search import solve_bayesian


def solve_coverage(
    solver: Solver,
    evaluator: Evaluator,
    targets: Targets,
    seed: int,
    stop: Stop,
    observer: Observer,
) -> Result:
    evaluator.evaluations += targets.attacker.covered.size
    if origami.applies(targets):
        solution = origami.solve_origami(targets)
    else:
        solution = solve_bayesian(targets, stop, observer)
    found, labels = solution.commitment, evaluator.game.leader.labels
    proven = found.attains(solution.ceiling)
    details = {"method": solution.method, "programs": solution.programs}
    # The evaluator writes up pure strategies, so one stands in until the coverage replaces it.
    result = evaluator.result(
        solver,
        seed,
        np.zeros(len(labels), dtype=np.int64),
        Response(found.reply, found.leader_utility, found.follower_utility, not evaluator.sampled),
        ceiling=solution.ceiling if solution.ceiling < np.inf else None,
        optimal=proven,
        details={"sse": {**details, "cheapest": proven and solution.cheapest}},
    )
    coverage = {labels[i]: float(found.chances[i]) for i in np.flatnonzero(found.chances)}
    cost = 1 / max(targets.resources, 1) * found.chances.sum()
    return replace(result, leader=Play(coverage, cost, found.leader_utility))

"""Runs the two searches in turns, as each proves quickly what the other cannot."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stackga import Observer
from stackga.abilities import Stop
from stackga.targets import Targets
from stackga_sse.bayesian.attack_tree import AttackTree
from stackga_sse.bayesian.coverage_tree import CoverageTree
from stackga_sse.bayesian.drawing import Drawing
from stackga_sse.bayesian.incumbent import Incumbent
from stackga_sse.commitment import Commitment, Solution, commit_to_coverage
from stackga_sse.origami import Pouring

HEAD_START = 0.3
"""The work that the attack tree may do alone, which spares small games the compiler."""
_MANY_ATTACKS = 1000
_MOST_FAVOUR = 8.0
_LARGE_HEAD_START = 3.0
_WORK_PER_REPORT = 0.5
_SAME_COVERAGE = 1e-6
_SPARE_WORK = 1.0


def solve_bayesian(game: Targets, stop: Stop, observer: Observer) -> Solution:
    incumbent = Incumbent(game, _first_guess(game, stop), stop)
    ceiling = float(game.priors @ np.maximum(game.defender.covered, game.defender.uncovered).max(1))
    reported = -math.inf
    for found in _race(incumbent):
        ceiling = min(ceiling, found)
        if incumbent.best.attains(ceiling):
            break
        if incumbent.work > reported + _WORK_PER_REPORT:
            reported = incumbent.work
            _report(observer, incumbent, ceiling)
    _report(observer, incumbent, ceiling)
    solution = Solution(incumbent.best, ceiling, "milp", incumbent.programs, cheapest=False)
    if incumbent.best.attains(ceiling):
        return _thriftiest(game, solution, incumbent.work, stop)
    return solution


def _race(incumbent: Incumbent) -> Iterator[float]:
    """Gives a ceiling after each step, until a search ends or the time does."""
    types, size = incumbent.game.attacker.covered.shape
    trees: list[AttackTree | CoverageTree] = [AttackTree(incumbent), CoverageTree(incumbent)]
    # Boxes do better the more types share a target.
    favour = min(max((2 * types / size) ** 2, 1 / _MOST_FAVOUR), _MOST_FAVOUR)
    prices, spent = [1.0, 1 / favour], [0.0, HEAD_START]
    if types * size > _MANY_ATTACKS:
        # The relaxation is slow to solve even once, and a dive without splits finds more at first.
        trees.append(CoverageTree(incumbent, splits=0))
        prices, spent = [1.0, 1.0, _MOST_FAVOUR], [_LARGE_HEAD_START, HEAD_START, 0.0]
    while incumbent.stop.seconds_left() and not any(tree.done for tree in trees):
        turn, before = int(np.argmin(spent)), incumbent.work
        trees[turn].step()
        spent[turn] += prices[turn] * (incumbent.work - before + 1e-4)
        yield min(tree.ceiling for tree in trees)


def _thriftiest(game: Targets, solution: Solution, work: float, stop: Stop) -> Solution:
    """Seeks the same utility with fewer resources, for about as much work as the proof took."""
    best, work = solution.commitment, work + _SPARE_WORK
    least = best.leader_utility - best.rounding

    def ties(rival: Commitment | None) -> bool:
        return bool(rival and rival.leader_utility >= least and rival.attains(solution.ceiling))

    while ties(best):
        trimmed = Drawing(game, best.reply).cheapest(best.leader_utility, stop)
        if (
            trimmed
            and ties(trimmed)
            and trimmed.chances.sum() < best.chances.sum() - _SAME_COVERAGE
        ):
            best = trimmed
        solution = replace(solution, commitment=best)
        if best.chances.sum() <= _SAME_COVERAGE:
            return replace(solution, cheapest=True)
        poorer = replace(game, resources=best.chances.sum() - _SAME_COVERAGE)
        incumbent = Incumbent(poorer, commit_to_coverage(poorer, 0 * best.chances), stop, least)
        for ceiling in _race(incumbent):
            if ties(incumbent.best) or incumbent.work > work:
                break
            if ceiling <= least:
                return replace(solution, cheapest=True)
        best, work = incumbent.best, work - incumbent.work
    return solution


def _first_guess(game: Targets, stop: Stop) -> Commitment:
    """The best of no coverage, and of each type held as low as it can be."""
    best = commit_to_coverage(game, np.zeros(game.attacker.covered.shape[1]))
    for kind in range(len(game.priors)):
        pouring = Pouring(game.attacker.of_type(kind), game.resources)
        found = commit_to_coverage(game, pouring.coverage(pouring.lowest))
        best = best if best.attains(found.leader_utility) else found
        if not stop.seconds_left():
            break
    return best


def _report(observer: Observer, incumbent: Incumbent, ceiling: float) -> None:
    secured = incumbent.best.leader_utility
    observer.on_step(incumbent.programs, {"secured": secured, "ceiling": max(ceiling, secured)})
    observer.on_progress(incumbent.programs, None, "programs")

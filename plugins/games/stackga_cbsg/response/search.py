"""Best-first branch and bound over the attacks on one defence."""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stackga import BudgetPlayer
from stackga.abilities import Stop
from stackga.arrays import Floats, Ints, Row, Rows
from stackga_cbsg.payoff.exact import exact_indices
from stackga_cbsg.response.bound import OPEN
from stackga_cbsg.response.guesses import guesses
from stackga_cbsg.response.relaxation import Relaxation
from stackga_cbsg.stress import StressModel

SLACK = 1e-12
"""Rounding noise: a bound must beat the best attack by more than this to be worth exploring."""

# A unit of ``Stop.work`` is about one small payoff: a few microseconds.
_WORK_PER_NODE = 10
_KERNEL_STEPS_PER_WORK = 1000
_MOST_WAITING = 5_000_000
_LEAF_WORK_LIMIT = 1 << 16

# The decisions on the way to a node, last first: a bus, its level, and those before.
_Path = tuple[int, int, "_Path"] | None


@dataclass
class Incumbent:
    """``bound`` holds for every attack that was searched."""

    row: Row | None
    value: float
    bound: float = math.inf

    @property
    def complete(self) -> bool:
        return self.bound <= self.value + SLACK


class AttackSearch:
    def __init__(
        self, model: StressModel, shares: Floats, attacker: BudgetPlayer, effort: float, stop: Stop
    ) -> None:
        """``effort`` is the most that any of its searches will allow."""
        self._model, self._shares, self._attacker, self._stop = model, shares, attacker, stop
        self._sure_level = int(attacker.levels[0]) - 1
        self._relaxation = Relaxation(model, shares, attacker)
        self._relaxation.keep_rows_within(effort)
        self._work = 0.0
        self.evaluations = 0

    def strongest(self, effort: float) -> Incumbent:
        """The attack worth most, to within the stop's gap."""
        levels = np.full(len(self._attacker.labels), OPEN)
        best = Incumbent(None, -math.inf)
        self._try(guesses(self._model, self._relaxation, self._attacker, effort), best)
        self._explore(levels, effort, best, self._stop.enough, self._stop.gap)
        return best

    def reaching(self, value: float, effort: float, levels: Ints | None = None) -> Incumbent:
        """Any attack worth ``value`` that keeps to the decided ``levels``; else no ``row``."""
        best = Incumbent(None, value - SLACK)
        if levels is None:
            levels = np.full(len(self._attacker.labels), OPEN)
            self._try(guesses(self._model, self._relaxation, self._attacker, effort), best)
        self._explore(levels, effort, best, best.value, 0.0)
        return best

    def exhausted(self) -> bool:
        return self._work > self._stop.work or not self._stop.seconds_left()

    def _explore(
        self, root: Ints, effort: float, best: Incumbent, enough: float, gap: float
    ) -> None:
        waiting: list[tuple[float, int, int, _Path]] = []
        # Among equal bounds the newest node comes first, which dives to a whole attack.
        newest_first = itertools.count(0, -1)
        unresolved = -math.inf

        def visit(levels: Ints, path: _Path, ceiling: float) -> None:
            nonlocal unresolved
            bound, branch = self._assess(levels, effort, best)
            bound = min(bound, ceiling)
            if bound <= best.value + SLACK:
                return
            if branch < 0:
                unresolved = max(unresolved, bound)
            else:
                heapq.heappush(waiting, (-bound, next(newest_first), branch, path))

        visit(root, None, math.inf)
        while waiting and -waiting[0][0] > best.value * (1 + gap) + SLACK:
            if best.value > enough or len(waiting) > _MOST_WAITING or self.exhausted():
                break
            negative_bound, _, bus, path = heapq.heappop(waiting)
            for level, levels in self._children(root, path, bus, effort):
                visit(levels, (bus, level, path), -negative_bound)
        best.bound = max(best.value, unresolved, -waiting[0][0] if waiting else -math.inf)

    def _children(
        self, root: Ints, path: _Path, bus: int, effort: float
    ) -> Iterator[tuple[int, Ints]]:
        levels = root.copy()
        while path is not None:
            levels[path[0]], path = path[1], path[2]
        steps = self._attacker.step_efforts
        left = effort - levels.clip(min=0) @ steps
        for level in range(self._sure_level + 1):
            if level * steps[bus] <= max(left, 0):
                levels[bus] = level
                yield level, levels

    def _assess(self, levels: Ints, effort: float, best: Incumbent) -> tuple[float, int]:
        """Offers the decided buses as an attack. Returns the node's bound and its next bus."""
        row, steps = np.maximum(levels, 0), self._attacker.step_efforts
        left = max(effort - float(row @ steps), 0.0)
        if not self._relaxation.ranking.even:
            levels = np.where((levels == OPEN) & (steps > left), 0, levels)
        uncertain = int(np.count_nonzero(row % self._sure_level))
        estimate = self._relaxation.estimate(levels, left, uncertain)
        self._work += _WORK_PER_NODE + estimate.work / _KERNEL_STEPS_PER_WORK
        self.evaluations += 1
        if estimate.decided is not None:
            if estimate.decided > best.value + (SLACK if best.row is not None else 0):
                best.row, best.value = row, estimate.decided
            if estimate.bound <= estimate.decided + SLACK:
                return estimate.decided, -1
        if estimate.bound <= best.value + SLACK or (estimate.branch >= 0 and left >= steps.min()):
            return estimate.bound, estimate.branch
        affordable = np.flatnonzero((levels == OPEN) & (steps <= left))
        if len(affordable):
            return estimate.bound, int(affordable[0])
        value = self._try(row[None], best)
        return (estimate.bound if math.isnan(value) else value), -1

    def _try(self, rows: Rows, best: Incumbent) -> float:
        """Offers whole attacks. Returns the best value, or NaN if none could be summed."""
        values = exact_indices(
            self._model, self._shares[None], rows, self._sure_level, _LEAF_WORK_LIMIT
        )[0]
        self._work += len(rows) * _WORK_PER_NODE
        self.evaluations += len(rows)
        if np.isnan(values).all():
            return math.nan
        top = int(np.nanargmax(values))
        if values[top] > best.value:
            best.row, best.value = rows[top], float(values[top])
        return float(values[top])

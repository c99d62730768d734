"""The worst attack on a defence.

More load need not lower the margin, so no attack is ruled out by another's value. Likely attacks
only go first, which ends a search early when its caller has no use for the very worst.
"""

from collections.abc import Callable

import numpy as np

from stackga import BudgetPlayer, ties
from stackga.abilities import Response, Stop
from stackga.arrays import Flags, Floats, Row, Rows
from stackga_cbsg.stress import COLLAPSE

Rate = Callable[[Rows], tuple[Floats, Floats]]
"""The index under each attack, and the most that it could truly be."""


class AttackScan:
    def __init__(self, rate: Rate, attacker: BudgetPlayer, batch: int, stop: Stop) -> None:
        self._rate, self._attacker, self._batch, self._stop = rate, attacker, batch, stop
        self._best = np.zeros(len(attacker.labels), dtype=np.int64)
        self._value, self._ceiling, self._evaluations, self._doubted = -np.inf, 0.0, 0, False

    def response(self, targets: Flags, most_tried: float) -> Response:
        """Only ``targets`` have any effect. Up to ``most_tried`` attacks follow the guesses."""
        self._guess(targets)
        attacker, contest = self._attacker, ties.Contest(len(targets), follower=True)
        unit_cost, effort = attacker.unit_cost, float(attacker.effort(self._best))
        if self._value >= COLLAPSE and effort:  # Nothing beats a collapse but a cheaper one.
            unit_cost = max(unit_cost, 1 / effort)
        levels = np.where(targets, attacker.levels, 1)
        rivals = BudgetPlayer(attacker.labels, levels, unit_cost, attacker.weights)
        for rows in rivals.strategies(self._batch):
            if self._done() or most_tried <= 0:
                return self._unproven(COLLAPSE)
            most_tried -= len(rows)
            values = self._try(rows)
            contest.enter(rows, values, attacker.effort(rows), -values)
        row, value, _ = contest.winner()
        if self._doubted:
            return self._unproven(self._ceiling)
        return Response(row, -value, value, evaluations=self._evaluations)

    def _guess(self, targets: Flags) -> None:
        """Tries each target alone, then more and more of those that did most for their cost."""
        attacker, nothing = self._attacker, self._best
        alone, gains = [], []
        unharmed = self._try(nothing[None])[0]
        for start in range(0, len(targets), self._batch):
            some = start + np.flatnonzero(targets[start : start + self._batch])
            if self._done():
                return
            if len(some):
                rows = np.array([self._raised(nothing, target) for target in some.tolist()])
                alone += some.tolist()
                gains += ((self._try(rows) - unharmed) / (attacker.effort(rows) + 1e-12)).tolist()
        growing = nothing
        for place in np.argsort(np.negative(gains), kind="stable"):
            raised = self._raised(growing, alone[place])
            if self._done() or self._value >= COLLAPSE:
                return
            if raised[alone[place]]:
                self._try((growing := raised)[None])

    def _raised(self, row: Row, target: int) -> Row:
        """With the most effort on one more target that the budget allows."""
        attacker, raised = self._attacker, row.copy()
        step, top = attacker.unit_cost * attacker.step_efforts[target], attacker.levels[target] - 1
        raised[target] = min((ties.BUDGET - attacker.cost(row)) // step, top) if step else top
        return raised if raised[target] > 0 and attacker.cost(raised) <= ties.BUDGET else row

    def _try(self, rows: Rows) -> Floats:
        values, ceilings = self._rate(rows)
        self._evaluations += len(rows)
        self._doubted |= bool((ceilings > values).any())
        self._ceiling = max(self._ceiling, float(ceilings.max()))
        if values.max() > self._value:
            self._best, self._value = rows[values.argmax()], float(values.max())
        return values

    def _done(self) -> bool:
        stop, value = self._stop, self._value
        close_enough = stop.gap > 0 and COLLAPSE - value <= stop.gap * value
        return value > stop.enough or close_enough or not stop.seconds_left()

    def _unproven(self, ceiling: float) -> Response:
        return Response(self._best, -self._value, self._value, False, -ceiling, self._evaluations)

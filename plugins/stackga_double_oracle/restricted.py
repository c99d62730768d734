"""The game among the strategies found so far, and its equilibrium."""

import numpy as np

from stackga import Mixture
from stackga.abilities import Stop
from stackga.arrays import Floats, Row, Rows
from stackga.evaluation import Evaluator
from stackga.optimise.program import Program


class RestrictedGame:
    """One LP: its columns are the leader's odds, and its rows' duals are the follower's."""

    def __init__(self, evaluator: Evaluator, leader_row: Row, follower_row: Row) -> None:
        self._evaluator = evaluator
        self.leaders, self.followers = leader_row[None], follower_row[None]
        # Payoffs enter less this one, so that a large common part costs no precision.
        self._offset = evaluator.payoffs(self.leaders, self.followers)[0][0, 0]
        self._spread = 0.0
        self._program = Program(maximise=True)
        self._program.add_columns([1.0, 0.0], [-np.inf, 0.0])  # The value, then the odds.
        self._program.add_rows([[0.0, 1.0], [1.0, 0.0]], [1.0, -np.inf], [1.0, 0.0])

    def add_leaders(self, rows: Rows) -> int:
        """Says how many were new."""
        if len(rows := _new(rows, self.leaders)):
            paid = self._paid(rows, self.followers)
            entries = np.vstack([np.ones(len(rows)), -paid.T])
            self._program.add_columns(np.zeros(len(rows)), entries=entries)
            self.leaders = np.vstack([self.leaders, rows])
        return len(rows)

    def add_followers(self, rows: Rows) -> int:
        if len(rows := _new(rows, self.followers)):
            paid = self._paid(self.leaders, rows)
            self._program.add_rows(np.column_stack([np.ones(len(rows)), -paid.T]), upper=0.0)
            self.followers = np.vstack([self.followers, rows])
        return len(rows)

    def equilibrium(self, stop: Stop) -> tuple[Mixture, Mixture] | None:
        """The leader's mixture and the follower's. They guide the search and prove nothing."""
        reach = 2 * self._spread or 1.0  # Bounds that never bind tell the program its scale.
        self._program.set_bounds([0], -reach, reach)
        solution = self._program.solve(stop)
        if solution.point is None or solution.duals is None or solution.duals[1:].max() <= 0:
            return None
        return (
            Mixture.weighted(self.leaders, solution.point[1:]),
            Mixture.weighted(self.followers, solution.duals[1:]),
        )

    def _paid(self, leader_rows: Rows, follower_rows: Rows) -> Floats:
        paid = self._evaluator.payoffs(leader_rows, follower_rows)[0] - self._offset
        self._spread = max(self._spread, abs(paid).max())
        return paid


def _new(rows: Rows, known: Rows) -> Rows:
    return rows[[not (known == row).all(axis=1).any() for row in rows]]

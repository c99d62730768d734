"""An oracle for a player that can be neither listed nor searched by the game itself."""

import numpy as np

from stackga import ChoicePlayer, Game, Player, Solver
from stackga.abilities import Stop
from stackga.arrays import Floats, Rows
from stackga.evaluation import Evaluator
from stackga.mixing import Candidates, Query


class SolverOracle:
    """Another solver's best try, which bounds nothing."""

    method = "search"

    def __init__(self, evaluator: Evaluator, solver: Solver, rng: np.random.Generator) -> None:
        self._evaluator, self._solver, self._rng = evaluator, solver, rng

    def answer(self, query: Query, stop: Stop) -> Candidates:
        player: Player = getattr(self._evaluator.game, query.role)
        if not stop.seconds_left():
            return Candidates(np.empty((0, len(player.labels)), dtype=np.int64))
        seed = int(self._rng.integers(1 << 31))
        found = self._solver.solve(_Answering(self._evaluator, player, query), seed)
        return Candidates(player.row(found.leader.strategy)[None])


class _Answering(Game):
    """The player leads, and its opponent has no choice but the mixture."""

    zero_sum = True

    def __init__(self, evaluator: Evaluator, player: Player, query: Query) -> None:
        self._evaluator, self._query = evaluator, query
        self.leader, self.follower = player, ChoicePlayer(["mixture"])

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        expected = self._query.scores(self._evaluator.payoffs, leader_rows)
        table = np.repeat(expected[:, None], len(follower_rows), axis=1)
        return table, -table

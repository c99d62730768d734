"""A game whose leader has already moved, so that a solver has only the response to find."""

import numpy as np

from stackga import ChoicePlayer, Game
from stackga.arrays import Floats, Row, Rows
from stackga.evaluation import Evaluator


class CommittedGame(Game):
    def __init__(self, game: Game, leader_row: Row) -> None:
        self._game, self._row = game, leader_row
        self.leader, self.follower = ChoicePlayer(["committed"]), game.follower
        self.zero_sum, self.noisy = game.zero_sum, game.noisy

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        leader, follower = Evaluator(self._game).payoffs(self._row[None], follower_rows)
        count = len(leader_rows)
        return np.repeat(leader, count, axis=0), np.repeat(follower, count, axis=0)

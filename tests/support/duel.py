"""A user's own file, with a game and a solver. Tests copy it beside their specs."""

import os
import signal
from pathlib import Path

import numpy as np

import stackga
from stackga.evaluation import Evaluator


class Duel(stackga.Game):
    """One guard and one raid, at a gate worth ``prize`` and a wall worth 2.

    The leader's utility is -min(prize, 2). DUEL_TROUBLE="SIGTERM 3" makes the game with a prize of
    3 send that signal to its process, and "raise 3" makes it fail.
    """

    zero_sum = True

    def __init__(self, prize=5.0, note=""):
        if prize < 0:
            raise stackga.InputError("The prize is negative.")
        self.prize = prize
        self.leader = stackga.BudgetPlayer(["gate", "wall"], levels=2, unit_cost=1.0)
        self.follower = stackga.BudgetPlayer(["gate", "wall"], levels=2, unit_cost=1.0)

    def payoffs(self, leader_rows, follower_rows):
        trouble, _, prize = os.environ.get("DUEL_TROUBLE", "").partition(" ")
        if trouble and float(prize) == self.prize:
            _make(trouble)
        loss = ((1 - leader_rows) * [self.prize, 2]) @ follower_rows.T
        return -loss, loss


def _make(trouble):
    if trouble == "raise":
        raise ZeroDivisionError("the gate fell over")
    if trouble == "print":
        print("chatter from Python")
        os.write(1, b"chatter from C\n")
    elif trouble == "hang":
        Path(f"hanging-{os.getpid()}").touch()
        signal.pause()
    else:
        signal.raise_signal(getattr(signal, trouble))


class Guess(stackga.Solver):
    """Answers with the last of three random strategies."""

    def solve(self, game, seed=0, observer=None):
        evaluator, rng = Evaluator(game), np.random.default_rng(seed)
        for step, row in zip(np.arange(3), game.leader.sample(rng, 3), strict=True):
            if observer:
                observer.on_step(step, {"draw": np.float32(step / 2), "gap": np.inf})
            response = evaluator.best_response(row)
        return evaluator.result(self, seed, row, response, details={"luck": rng.random()})

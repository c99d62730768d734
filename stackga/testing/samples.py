"""Strategies to try a game on, and games to try a solver or an operator on."""

import numpy as np

from stackga.core.basics.arrays import Rows
from stackga.core.budget_player import BudgetPlayer
from stackga.core.choice_player import ChoicePlayer
from stackga.core.game import Game
from stackga.core.player import Player
from stackga.studies.compare.plan.sample_games import SampleGame as SampleGame
from stackga.studies.compare.plan.sample_games import wide_game as wide_game


def drawn(player: Player, count: int) -> Rows:
    """The same feasible strategies on every call."""
    return player.sample(np.random.default_rng(count), count)


def small_games() -> list[Game]:
    defender = BudgetPlayer(["north", "east", "south", "west"], 3, 0.5, [1, 2, 1, 0.5])
    attacker = BudgetPlayer(["door", "window", "roof"], [2, 3, 3], 0.6)
    choosers = ChoicePlayer(["a", "b", "c", "d"]), ChoicePlayer(["x", "y", "z"])
    return [
        SampleGame("zero-sum", defender, attacker, zero_sum=True),
        SampleGame("general-sum", defender, attacker),
        SampleGame("choice", *choosers),
    ]


def narrow_game() -> Game:
    return SampleGame("narrow", BudgetPlayer(["only"], 9, 0.5), ChoicePlayer(range(7)))

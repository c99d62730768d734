"""Strategies to try a game on, and games to try a solver or an operator on."""

import numpy as np

from stackga.core.basics.arrays import Floats, Rows
from stackga.core.budget_player import BudgetPlayer
from stackga.core.choice_player import ChoicePlayer
from stackga.core.game import Game
from stackga.core.player import Player


def drawn(player: Player, count: int) -> Rows:
    """The same feasible strategies on every call."""
    return player.sample(np.random.default_rng(count), count)


class SampleGame(Game):
    """Scrambled whole-number payoffs, with few enough values to make ties common."""

    def __init__(
        self, name: str, leader: Player, follower: Player, *, zero_sum: bool = False
    ) -> None:
        self.name, self.leader, self.follower, self.zero_sum = name, leader, follower, zero_sum

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        ours, theirs = (
            rows @ 3 ** np.arange(rows.shape[1]) + 1 for rows in (leader_rows, follower_rows)
        )
        mixed = (np.outer(ours, theirs) + 5 * ours[:, None] ** 2 + 3 * theirs) % 101
        follower = (mixed % 7 + theirs % 3 - ours[:, None] % 4).astype(float)
        return -follower if self.zero_sum else (mixed % 5).astype(float), follower


def small_games() -> list[Game]:
    defender = BudgetPlayer(["north", "east", "south", "west"], 3, 0.5, [1, 2, 1, 0.5])
    attacker = BudgetPlayer(["door", "window", "roof"], [2, 3, 3], 0.6)
    choosers = ChoicePlayer(["a", "b", "c", "d"]), ChoicePlayer(["x", "y", "z"])
    return [
        SampleGame("zero-sum", defender, attacker, zero_sum=True),
        SampleGame("general-sum", defender, attacker),
        SampleGame("choice", *choosers),
    ]


def wide_game() -> Game:
    """Large enough that two searches seldom take the same path by chance."""
    leader = BudgetPlayer(range(8), [2, 3, 4, 5, 2, 3, 4, 5], 0.3)
    return SampleGame("wide", leader, BudgetPlayer(range(6), 3, 0.4), zero_sum=True)


def narrow_game() -> Game:
    return SampleGame("narrow", BudgetPlayer(["only"], 9, 0.5), ChoicePlayer(range(7)))

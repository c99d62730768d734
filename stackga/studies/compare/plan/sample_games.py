"""Games with meaningless payoffs, on which to try a solver or an operator."""

import numpy as np

from stackga.core.basics.arrays import Floats, Rows
from stackga.core.budget_player import BudgetPlayer
from stackga.core.game import Game
from stackga.core.permutation_player import PermutationPlayer
from stackga.core.player import Player
from stackga.core.walk_player import WalkPlayer

# A ring with a chord and a blind alley. Nodes with neighbouring numbers are not joined.
_NODES = "adgbehcf"
_EDGES = [tuple(edge) for edge in ("ab", "bc", "cd", "de", "ef", "fg", "ga", "ae", "dh")]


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


def wide_game() -> Game:
    """Large enough that two searches seldom take the same path by chance."""
    leader = BudgetPlayer(range(8), [2, 3, 4, 5, 2, 3, 4, 5], 0.3)
    return SampleGame("wide", leader, BudgetPlayer(range(6), 3, 0.4), zero_sum=True)


def walk_game(steps: int = 6, guards: str = "c") -> Game:
    """The leader has a walker on each of ``guards``, and the follower a choice of entries."""
    leader = WalkPlayer(_EDGES, steps, starts=list(guards), nodes=list(_NODES))
    follower = WalkPlayer(_EDGES, steps, entries=["a", "h"], nodes=list(_NODES))
    return SampleGame("walks", leader, follower, zero_sum=True)


def permutation_game(items: int = 7) -> Game:
    players = PermutationPlayer(range(items + 1)), PermutationPlayer(range(items))
    return SampleGame("permutations", *players, zero_sum=True)


GAMES_BY_ENCODING = {"levels": wide_game, "walk": walk_game, "permutation": permutation_game}

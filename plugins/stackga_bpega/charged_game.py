"""The game as an operator sees it."""

from typing import Any

import numpy as np

from stackga import Player
from stackga.arrays import Floats, Rows
from stackga_bpega.memory import PairMemory

_ORACLES = (
    *("best_response", "leader_ceilings", "master", "with_follower"),
    *("follower_oracle", "leader_oracle"),
)


class ChargedGame:
    """Has the game's attributes, but its payoffs count against the run's budget."""

    def __init__(self, memory: PairMemory) -> None:
        self._memory = memory

    def payoffs(self, leader_rows: Any, follower_rows: Any) -> tuple[Floats, Floats]:
        """Takes individuals, lists or arrays: one for each player, or several."""
        memory, game = self._memory, self._memory.game
        ours, theirs = _rows(leader_rows, game.leader), _rows(follower_rows, game.follower)
        if game.leader.feasible(ours).all() and game.follower.feasible(theirs).all():
            return memory.table(memory.leaders.enter(ours), memory.followers.enter(theirs))
        return memory.unremembered(ours, theirs)  # An infeasible strategy must not rate another.

    def __getattr__(self, name: str) -> Any:
        if name in _ORACLES:
            raise AttributeError(f"an operator cannot use '{name}', which the budget cannot count")
        return getattr(self._memory.game, name)

    def __deepcopy__(self, memo: object) -> "ChargedGame":
        return self


def _rows(strategies: Any, player: Player) -> Rows:
    rows = np.atleast_2d(strategies)
    shaped = rows.shape[1:] == player.levels.shape
    if not (shaped and ((rows >= 0) & (rows < player.levels) & (rows % 1 == 0)).all()):
        raise ValueError(
            "payoffs takes the leader's strategies and then the follower's, each with a level for "
            f"every variable ({len(player.labels)} here), not {np.array2string(rows, threshold=12)}"
        )
    return rows.astype(np.int64)

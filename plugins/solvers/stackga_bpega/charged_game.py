"""The game as an operator sees it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from stackga import Player
from stackga.arrays import Floats, Rows
from stackga_bpega.memory import Numbers, PairMemory

_ORACLES = (
    *("best_response", "leader_ceilings", "master", "with_follower"),
    *("follower_oracle", "leader_oracle", "weighted_oracle"),
)
_OF_EVERY_GAME = ("leader", "follower", "zero_sum")

Tables = tuple[Floats, Floats]


class ChargedGame:
    """Has the game's attributes, but its payoffs count against the run's budget."""

    def __init__(self, memory: PairMemory) -> None:
        self._memory = memory
        self.operator_evaluations = 0
        """The new pairs that operators have asked for."""
        self.attributes_read: set[str] = set()
        """What operators have read of the game's own data."""

    def payoffs(self, leader_rows: Any, follower_rows: Any) -> Tables:
        """Takes individuals, lists or arrays: one for each player, or several."""
        memory, game = self._memory, self._memory.game
        ours, theirs = _rows(leader_rows, game.leader), _rows(follower_rows, game.follower)
        if game.leader.feasible(ours).all() and game.follower.feasible(theirs).all():
            return self.numbered_payoffs(memory.leaders.enter(ours), memory.followers.enter(theirs))
        # These are not kept, since an infeasible strategy must not rate another.
        return self._charged(memory.unremembered, ours, theirs)

    def numbered_payoffs(self, leaders: Numbers, followers: Numbers) -> Tables:
        """``payoffs``, for strategies that the run has already numbered."""
        return self._charged(self._memory.table, leaders, followers)

    def _charged(self, evaluate: Callable[..., Tables], *strategies: Any) -> Tables:
        before = self._memory.evaluations
        try:
            return evaluate(*strategies)
        finally:
            self.operator_evaluations += self._memory.evaluations - before

    def __getattr__(self, name: str) -> Any:
        if name in _ORACLES:
            raise AttributeError(f"an operator cannot use '{name}', which the budget cannot count")
        value = getattr(self._memory.game, name)
        if name not in _OF_EVERY_GAME:
            self.attributes_read.add(name)
        return value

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

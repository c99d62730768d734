"""A game made from a plain function."""

import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from stackga.core.basics.arrays import Floats, Row, Rows
from stackga.core.basics.digest import digest
from stackga.core.basics.errors import InputError
from stackga.core.basics.plain import plain
from stackga.core.game import Game
from stackga.core.player import Player

_FINGERPRINT_SAMPLES = 4


class FunctionGame(Game):
    """``payoff(leader_row, follower_row)`` returns both utilities, the leader's first.

    A row holds a level for each of its player's variables. With ``zero_sum`` the function may
    return the leader's utility alone.
    """

    def __init__(
        self,
        payoff: Callable[[Row, Row], Any],
        leader: Player,
        follower: Player,
        *,
        zero_sum: bool = False,
    ) -> None:
        if not callable(payoff):
            raise InputError(f"A FunctionGame's payoff is a function, not {reprlib.repr(payoff)}.")
        for role, player in (("leader", leader), ("follower", follower)):
            if not isinstance(player, Player):
                raise InputError(
                    f"A FunctionGame's {role} is a Player, such as a BudgetPlayer or a "
                    f"ChoicePlayer, not {reprlib.repr(player)}."
                )
        self.payoff, self.leader, self.follower, self.zero_sum = payoff, leader, follower, zero_sum
        # A spec that names a factory replaces these with the factory's own.
        self.arguments = {
            "payoff": self._function_name(),
            "leader": _outline(leader),
            "follower": _outline(follower),
            "zero_sum": zero_sum,
        }

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        tables = np.empty((2, len(leader_rows), len(follower_rows)))
        for i, j in np.ndindex(tables.shape[1:]):
            tables[:, i, j] = self._utilities(leader_rows[i], follower_rows[j])
        return tables[0], tables[1]

    def fingerprint(self) -> str:
        """The data lies inside the function, so a few of its payoffs stand for it."""
        rng, players = np.random.default_rng(0), (self.leader, self.follower)
        tables = self.payoffs(*(player.sample(rng, _FINGERPRINT_SAMPLES) for player in players))
        return digest([_outline(player) for player in players], tables)

    def _utilities(self, leader_row: Row, follower_row: Row) -> Floats:
        # Copies, as the function is free to change its arguments.
        answer = self.payoff(leader_row.copy(), follower_row.copy())
        try:
            utilities = np.asarray(answer, dtype=float)
        except (TypeError, ValueError):
            utilities = np.empty(0)
        if self.zero_sum and utilities.ndim == 0:
            utilities = np.array([utilities, -utilities])
        if utilities.shape != (2,) or not np.isfinite(utilities).all():
            raise InputError(
                f"{self._function_name()} returned {reprlib.repr(plain(answer) or answer)} for "
                f"{leader_row.tolist()} against {follower_row.tolist()}. It must return two finite "
                "numbers, the leader's utility first, or with zero_sum=True the leader's alone."
            )
        return utilities

    def _function_name(self) -> str:
        function = getattr(self.payoff, "func", self.payoff)  # Looks inside a functools.partial.
        return getattr(function, "__qualname__", type(function).__name__)


def _outline(player: Player) -> dict[str, Any]:
    return {"labels": player.labels, "levels": player.levels, "unit_cost": player.unit_cost}

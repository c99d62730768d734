"""A game made from a plain function."""

import inspect
import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from stackga.core.basics.arrays import Floats, Row, Rows
from stackga.core.basics.digest import digest
from stackga.core.basics.errors import InputError, is_interruption
from stackga.core.basics.plain import plain
from stackga.core.basics.random_state import random_state_kept
from stackga.core.basics.seeding import reseeded, takes_rng
from stackga.core.blame import blame, pair_name
from stackga.core.game import Game
from stackga.core.player import Player

_FINGERPRINT_SAMPLES = 4


class FunctionGame(Game):
    """A game whose payoffs come from a function of one pair of strategies, such as a simulator.

    Parameters
    ----------
    payoff : callable
        ``payoff(leader_row, follower_row)`` returns both utilities, the leader's first. A row is
        an array that holds a level for each of its player's variables.
    leader, follower : Player
        The strategies that each side may choose from.
    zero_sum : bool, default False
        Whether the utilities always add up to 0. The function may then return the leader's alone.
    noisy : bool, default False
        Whether each call returns a random sample, whose mean is the true utility. If the function
        then has a parameter ``rng``, each call gets its own ``numpy.random.Generator``, which
        follows from the solve's seed.

    Raises
    ------
    InputError
        If ``payoff`` is no function, if a player is no Player, or if the function needs ``rng``
        and the game is not noisy.

    Examples
    --------
    A guard covers one of two doors, and a thief takes what lies behind the other.

    >>> import stackga
    >>> guard = stackga.BudgetPlayer(["gate", "vault"], levels=2, unit_cost=1.0)
    >>> thief = stackga.BudgetPlayer(["gate", "vault"], levels=2, unit_cost=0.5)
    >>> def loss(guarded, robbed):
    ...     return -((1 - guarded) * robbed) @ [1, 5]
    >>> game = stackga.FunctionGame(loss, guard, thief, zero_sum=True)
    >>> stackga.make_solver("cbbi").solve(game).leader
    Play(strategy={'vault': 1.0}, cost=1.0, utility=-1.0)

    With noise, the answer comes with an interval.

    >>> def noisy_loss(guarded, robbed, rng):
    ...     return loss(guarded, robbed) + rng.normal()
    >>> game = stackga.FunctionGame(noisy_loss, guard, thief, zero_sum=True, noisy=True)
    >>> result = stackga.make_solver("bpega", max_evaluations=300).solve(game)
    >>> low, high = result.details["estimated_payoffs"]["interval"]
    >>> result.leader.strategy, low < result.leader.utility < high
    ({'vault': 1.0}, True)
    """

    _takes_rng = False

    def __init__(
        self,
        payoff: Callable[..., Any],
        leader: Player,
        follower: Player,
        *,
        zero_sum: bool = False,
        noisy: bool = False,
    ) -> None:
        if not callable(payoff):
            raise InputError(f"A FunctionGame's payoff is a function, not {reprlib.repr(payoff)}.")
        for role, player in (("leader", leader), ("follower", follower)):
            if not isinstance(player, Player):
                raise InputError(
                    f"A FunctionGame's {role} is a Player, such as a BudgetPlayer or a "
                    f"ChoicePlayer, not {reprlib.repr(player)}."
                )
        if not isinstance(noisy, bool | np.bool_):
            raise InputError(f"A FunctionGame's noisy is True or False, not {reprlib.repr(noisy)}.")
        self.payoff, self.leader, self.follower, self.zero_sum = payoff, leader, follower, zero_sum
        self.noisy, self._takes_rng = bool(noisy), bool(noisy) and takes_rng(payoff)
        if not noisy and _needs_rng(payoff):
            raise InputError(f"{self._function_name()} asks for rng, which needs noisy=True.")
        # A spec that names a factory replaces these with the factory's own.
        self.arguments = {
            "payoff": self._function_name(),
            "leader": _outline(leader),
            "follower": _outline(follower),
            "zero_sum": zero_sum,
            **({"noisy": True} if noisy else {}),
        }

    def payoffs(
        self, leader_rows: Rows, follower_rows: Rows, rng: np.random.Generator | None = None
    ) -> tuple[Floats, Floats]:
        """Calls the function once for each pair.

        Parameters
        ----------
        leader_rows, follower_rows : ndarray
            Strategies, one in each row.
        rng : numpy.random.Generator, optional
            What a noisy function draws from. By default it is a new one, with no fixed seed.

        Returns
        -------
        leader, follower : ndarray
            Each player's utilities, shaped ``(leader rows, follower rows)``.

        Raises
        ------
        InputError
            If the function returns anything but finite utilities. An error that the function
            itself raises passes through, with the pair added to its message.
        """
        tables = np.empty((2, len(leader_rows), len(follower_rows)))
        rng = np.random.default_rng(rng) if self._takes_rng else None
        for i, j in np.ndindex(tables.shape[1:]):
            tables[:, i, j] = self._utilities(leader_rows[i], follower_rows[j], rng)
        return tables[0], tables[1]

    @property
    def fingerprint_calls(self) -> int:
        """How many times ``fingerprint`` calls the function."""
        return 0 if self.noisy and not self._takes_rng else _FINGERPRINT_SAMPLES**2

    def fingerprint(self) -> str:
        """A digest of the players and of 16 payoffs, which stand for the data in the function.

        A noisy function that takes no ``rng`` may not repeat its payoffs, so it is not called.

        Returns
        -------
        str
            The same text on every machine, for the same game.
        """
        rng, players = np.random.default_rng(0), (self.leader, self.follower)
        outlines = [_outline(player) for player in players]
        if not self.fingerprint_calls:
            return digest(outlines)
        rows = [player.sample(rng, _FINGERPRINT_SAMPLES) for player in players]
        if not self.noisy:
            return digest(outlines, self.payoffs(rows[0], rows[1]))
        with random_state_kept():
            return digest(outlines, self.payoffs(rows[0], rows[1], reseeded(0)))

    def _utilities(
        self, leader_row: Row, follower_row: Row, rng: np.random.Generator | None
    ) -> list[float]:
        try:
            # Copies, as the function is free to change its arguments.
            rows = leader_row.copy(), follower_row.copy()
            answer = self.payoff(*rows, rng=rng) if self._takes_rng else self.payoff(*rows)
        except (Exception, SystemExit) as error:
            if not is_interruption(error):
                blame(error, pair_name(self, leader_row, follower_row))
            raise
        if self.zero_sum and isinstance(answer, float) and math.isfinite(answer):
            return [answer, -answer]  # The usual case, without the cost of an array.
        try:
            utilities = np.asarray(answer, dtype=float)
        except (TypeError, ValueError):
            utilities = np.empty(0)
        if self.zero_sum and utilities.ndim == 0:
            utilities = np.array([utilities, -utilities])
        if utilities.shape != (2,) or not all(map(math.isfinite, utilities.tolist())):
            raise InputError(
                f"{self._function_name()} returned {reprlib.repr(plain(answer) or answer)} for "
                f"{leader_row.tolist()} against {follower_row.tolist()}. It must return two finite "
                "numbers, the leader's utility first, or with zero_sum=True the leader's alone."
            )
        return list(utilities)

    def _function_name(self) -> str:
        function = getattr(self.payoff, "func", self.payoff)  # Looks inside a functools.partial.
        return getattr(function, "__qualname__", type(function).__name__)


def _needs_rng(function: Callable[..., Any]) -> bool:
    if not takes_rng(function):
        return False
    parameters = inspect.signature(function, follow_wrapped=False).parameters
    return "rng" in parameters and parameters["rng"].default is inspect.Parameter.empty


def _outline(player: Player) -> dict[str, Any]:
    return {"labels": player.labels, "levels": player.levels, "unit_cost": player.unit_cost}

"""Has this process's own game bear out payoffs that came from a worker or from a journal."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stackga.core.basics.arrays import Floats
from stackga.core.basics.errors import InputError, warn
from stackga.core.basics.random_state import random_state_kept
from stackga.core.basics.seeding import takes_rng
from stackga.core.function_game import FunctionGame
from stackga.core.game import Game
from stackga.solving.payoffs.batch import Batch, Calls, evaluate
from stackga.solving.payoffs.journal import StaleJournal

_REPEATS = 4
_ROUNDING = 1e-9
_WORKERS_ROUNDING = 1e-6  # Another machine, or another number of threads, adds in another order.


class OtherGame(InputError):
    """The workers' payoffs are not the caller's, so none of them may be kept."""


class Claim(NamedTuple):
    """One pair, and both utilities that it is said to pay."""

    pair: Batch
    utilities: Floats


def telling_claims(batch: Batch, table: Floats) -> Iterator[Claim]:
    """The leader's best and worst pairs. A pair of empty strategies pays alike in most games."""
    if not np.isnan(table).all():
        for place in {int(np.nanargmin(table[0])), int(np.nanargmax(table[0]))}:
            yield Claim(batch.pair(place), table.reshape(2, -1)[:, place].copy())


def is_due(count: int) -> bool:
    """Whether to check the batch of this number: the first two, and then ever fewer."""
    return count in (1, 2, 4, 16, 64, 256) or count % 1024 == 0


def same_payoffs(first: Floats, second: Floats, rounding: float = _ROUNDING) -> bool:
    """Equal, but for the rounding that a numerical solver within the game may bring."""
    return np.allclose(first, second, rtol=rounding, atol=1e-8)


class Witness:
    def __init__(self, game: Game, calls: Calls) -> None:
        self._game, self._calls = game, calls

    def check_journal(self, claim: Claim) -> None:
        """Raises a StaleJournal if the game no longer pays this."""
        objection = self._objection(claim, _ROUNDING) if self._repeats_its_luck else ""
        if objection:
            raise StaleJournal(objection)

    def _objection(self, claim: Claim, rounding: float) -> str:
        """What the game steadily pays instead. Nothing if it agrees, or disagrees with itself."""
        with random_state_kept():
            first = self._pays(claim.pair)
            if same_payoffs(first, claim.utilities, rounding):
                return ""
            if not all(same_payoffs(first, self._pays(claim.pair)) for _ in range(_REPEATS)):
                return ""
        return (
            f"{claim.pair.name(self._game)} pays {first.tolist()}, not {claim.utilities.tolist()}"
        )

    def check_worker(self, claim: Claim) -> None:
        """Raises an OtherGame if that is what the worker plays."""
        try:
            objection = self._objection(claim, _WORKERS_ROUNDING)
        except Exception as error:
            warn(
                f"The workers' payoffs are unchecked, since the game fails in this process: {error}"
            )
            return
        if not objection:
            return
        message = (
            f"The workers do not play your game: in this process {objection} as in a worker. "
            "Something that the payoff reads has not reached them, such as a library's setting, a "
            "file, or an object that cannot be pickled. Set it within the payoff function, or use "
            "one worker. If the payoff is random, declare noisy=True and draw from rng."
        )
        if self._repeats_its_luck:
            raise OtherGame(message)
        warn(message)

    @property
    def _repeats_its_luck(self) -> bool:
        """A noisy game that takes no ``rng`` may draw from a generator that we cannot seed."""
        function = self._game.payoff if isinstance(self._game, FunctionGame) else self._game.payoffs
        return not self._game.noisy or takes_rng(function)

    def _pays(self, pair: Batch) -> Floats:
        self._calls.witnessed += 1
        paid = evaluate(self._game, pair, np.full((2, 1, 1), np.nan))
        if paid.error:
            raise paid.error
        return paid.utilities.ravel()

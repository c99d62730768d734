"""Saves surveys by interpolating between earlier ones, for as long as that proves exact."""

import numpy as np

from stackga import Player
from stackga.arrays import Floats, Row
from stackga_bpega import moves
from stackga_bpega.parts.slopes import ROUNDING, Slopes, Utility, agree, survey

_WIDEST = 256
_IN_SPAN = 1e-7
_CONVINCING = 3


class SlopeCache:
    """Gives the slopes of one utility in one player's variables, against any opponent.

    Where payoffs are linear in each player's levels, an opponent that is an affine mix of earlier
    ones has the same mix of their slopes. Each such guess is checked on a true payoff, and the
    first that fails ends the guessing.
    """

    def __init__(self, player: Player, opponent: Player, rng: np.random.Generator) -> None:
        self._player, self._rng = player, rng
        self._guessing = max(len(player.labels), len(opponent.labels)) <= _WIDEST
        self._confirmed = 0
        # Orthonormal mixes of the opponents met, and the same mixes of their planes.
        self._basis: Floats = np.empty((0, len(opponent.labels) + 1))
        self._planes: Floats = np.empty((0, len(player.labels) + 1))

    @property
    def linear(self) -> bool:
        """Several guesses have been checked, and all were right."""
        return self._guessing and self._confirmed >= _CONVINCING

    def slopes(self, centre: Row, opponent_row: Row, utility: Utility) -> Slopes:
        if not self._guessing:
            return survey(self._player, centre, utility, self._rng)
        point = np.append(opponent_row, 1.0)
        mix = self._basis @ point
        rest, guess = point - mix @ self._basis, mix @ self._planes
        distance = np.linalg.norm(rest)
        if distance > _IN_SPAN:
            slopes = survey(self._player, centre, utility, self._rng)
            self._basis = np.vstack([self._basis, rest / distance])
            self._planes = np.vstack([self._planes, (slopes.plane() - guess) / distance])
            return slopes
        value = float(utility(centre[None])[0])
        if not agree(guess @ np.append(centre, 1), value):
            self._guessing = False
            return survey(self._player, centre, utility, self._rng)
        self._confirmed += 1
        slope = np.where(abs(guess) > ROUNDING * abs(guess).max(), guess, 0.0)[:-1]
        return Slopes(centre, value, slope, slope, moves.step_costs(self._player, centre))

"""Drawing a population: ``sample(k)`` returns ``k`` feasible strategies."""

import numpy as np

from stackga import Player
from stackga.arrays import Rows


def random(k: int, player: Player, rng: np.random.Generator) -> Rows:
    """The player's own draw, which for the stock players is uniform over what is feasible."""
    return player.sample(rng, k)

"""Repairing: ``repair(individual)`` gets a child that is over the budget, and returns a tuple."""

import numpy as np

from stackga import Player
from stackga_bpega import moves


def lower(individual: list[int], player: Player, rng: np.random.Generator) -> tuple[list[int]]:
    """Lowers random variables, a level at a time, until the child fits the budget."""
    return (moves.repaired(player, np.array([individual]), rng)[0].tolist(),)

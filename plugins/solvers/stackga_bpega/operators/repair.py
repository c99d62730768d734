"""Repairing: ``repair(individual)`` gets a child that is infeasible, and returns a tuple."""

import numpy as np

from stackga import Player


def lower(individual: list[int], player: Player, rng: np.random.Generator) -> tuple[list[int]]:
    """The player's own repair, which under a budget lowers random variables until it fits."""
    return (player.repaired(np.array([individual]), rng)[0].tolist(),)

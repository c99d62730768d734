"""Mutating: ``mutate(individual)`` returns a tuple of one child, and may change its argument."""

import random

import numpy as np
from deap import tools

from stackga import Player


def reset(individual: list[int], low: list[int], up: list[int], indpb: float) -> tuple[list[int]]:
    """Each variable, with chance ``indpb``, takes a random level."""
    if not (type(low) is type(up) is list):
        return tools.mutUniformInt(individual, low, up, indpb)
    draw = random.random  # The same draws as DEAP's, in half the time.
    for i in range(len(individual)):
        if draw() < indpb:
            individual[i] = random.randrange(low[i], up[i] + 1)
    return (individual,)


def creep(individual: list[int], player: Player, indpb: float) -> tuple[list[int]]:
    """Each variable, with chance ``indpb``, moves one level up or down."""
    for i, level in enumerate(individual):
        if random.random() < indpb:
            nearby = [each for each in (level - 1, level + 1) if 0 <= each < player.levels[i]]
            individual[i] = random.choice(nearby or [level])
    return (individual,)


def transfer(individual: list[int], player: Player, indpb: float) -> tuple[list[int]]:
    """Each variable, with chance ``indpb``, gains a level that other variables pay for."""
    for i in range(len(individual)):
        if random.random() < indpb and individual[i] + 1 < player.levels[i]:
            individual[:] = _paid_rise(individual, i, player)
    return (individual,)


def _paid_rise(levels: list[int], gainer: int, player: Player) -> list[int]:
    """Others give up one level, or as many as the budget needs; unchanged if they have too few."""
    row = np.array(levels)
    row[gainer] += 1
    donors = [i for i, level in enumerate(levels) if i != gainer for _ in range(level)]
    random.shuffle(donors)
    for donor in donors:
        row[donor] -= 1
        if player.feasible(row[None])[0]:
            return row.tolist()
    return levels

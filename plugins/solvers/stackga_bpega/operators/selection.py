"""Choosing parents: ``select(individuals, k)`` returns ``k`` of them, repeats allowed."""

import random
from bisect import bisect_left, bisect_right
from itertools import accumulate

from deap import tools

from stackga_bpega.individual import Individual, positive


def roulette(individuals: list[Individual], k: int) -> list[Individual]:
    """Chances in proportion to fitness."""
    return random.choices(individuals, _shares(individuals), k=k)


def tournament(individuals: list[Individual], k: int, tournsize: int = 3) -> list[Individual]:
    """Each parent is the fittest of ``tournsize`` drawn at random."""
    if tournsize < 1:
        raise ValueError("tournsize must be 1 or more")
    return tools.selTournament(individuals, k, tournsize)


def rank(individuals: list[Individual], k: int) -> list[Individual]:
    """Chances in proportion to rank, the worst being 1. Equals share their mean rank."""
    values = [each.fitness.values[0] for each in individuals]
    order = sorted(values)
    ranks = [(bisect_left(order, value) + bisect_right(order, value) + 1) / 2 for value in values]
    return random.choices(individuals, ranks, k=k)


def sus(individuals: list[Individual], k: int) -> list[Individual]:
    """Stochastic universal sampling: one spin of a roulette wheel with ``k`` even pointers."""
    edges = list(accumulate(_shares(individuals)))
    offset = random.random()
    chosen = [individuals[bisect_left(edges, (i + offset) / k * edges[-1])] for i in range(k)]
    # Neighbours mate, and in the wheel's order they would mostly be twins.
    random.shuffle(chosen)
    return chosen


def _shares(individuals: list[Individual]) -> list[float]:
    values = [each.fitness.wvalues[0] for each in individuals]
    return values if min(values) > 0 else positive(values)

"""Choosing the next generation: ``survive(individuals, k)``, from parents and children."""

import math

from stackga.ties import TOLERANCE
from stackga_bpega.individual import Individual


def elitist(individuals: list[Individual], k: int) -> list[Individual]:
    """The best by fitness, then the cheaper, then the older."""
    return _ranked(individuals, [-each.age for each in individuals])[:k]


def youngest(individuals: list[Individual], k: int) -> list[Individual]:
    """As ``elitist``, but the younger wins a tie, so the population drifts across plateaus."""
    return _ranked(individuals, [each.age for each in individuals])[:k]


def generational(individuals: list[Individual], k: int, elites: int = 1) -> list[Individual]:
    """The ``elites`` best, then the children; parents fill what room is left."""
    if elites < 0:
        raise ValueError("elites must be 0 or more")
    ranked = elitist(individuals, len(individuals))
    return (ranked[:elites] + sorted(ranked[elites:], key=lambda each: each.age > 0))[:k]


def _ranked(individuals: list[Individual], last_resort: list[int]) -> list[Individual]:
    fitness = _tiers([-each.utility for each in individuals])
    effort = _tiers([each.effort for each in individuals])
    order = sorted(zip(fitness, effort, last_resort, range(len(individuals)), strict=True))
    return [individuals[key[-1]] for key in order]


def _tiers(values: list[float]) -> list[float]:
    """Each value, lowered to the least that it ties with."""
    heads, head = {}, -math.inf
    for value in sorted(set(values)):
        if value > head + TOLERANCE:
            head = value
        heads[value] = head
    return [heads[value] for value in values]

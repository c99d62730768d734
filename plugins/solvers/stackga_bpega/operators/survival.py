"""Choosing the next generation: ``survive(individuals, k)``, from parents and children."""

from stackga_bpega.individual import Individual
from stackga_bpega.sorting import cost_tiebreak_sort


def elitist(individuals: list[Individual], k: int) -> list[Individual]:
    """The best by fitness, then the cheaper, then the older."""
    return cost_tiebreak_sort(individuals, [-each.age for each in individuals])[:k]


def youngest(individuals: list[Individual], k: int) -> list[Individual]:
    """As ``elitist``, but the younger wins a tie, so the population drifts across plateaus."""
    return cost_tiebreak_sort(individuals, [each.age for each in individuals])[:k]


def generational(individuals: list[Individual], k: int, elites: int = 1) -> list[Individual]:
    """The ``elites`` best, then the children; parents fill what room is left."""
    if elites < 0:
        raise ValueError("elites must be 0 or more")
    ranked = elitist(individuals, len(individuals))
    return (ranked[:elites] + sorted(ranked[elites:], key=lambda each: each.age > 0))[:k]

"""The paper's sort: Step 6 of Algorithm 1."""

import math

from stackga.ties import TOLERANCE
from stackga_bpega.individual import Individual


def cost_tiebreak_sort(individuals: list[Individual], last_resort: list[int]) -> list[Individual]:
    """By falling fitness, then by rising cost. The paper's last resort is that the older wins."""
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

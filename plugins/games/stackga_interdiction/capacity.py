"""From a knapsack's capacity to a player's budget, which has a tolerance of its own."""

import math
from fractions import Fraction

from stackga import ties
from stackga.arrays import Floats, Ints
from stackga.errors import warn
from stackga_interdiction.knapsack import ROUNDING, grain

_LEAST_TOLERANCE = 4 * ROUNDING
"""A share of the capacity. With less, rounding could turn away a packing that fits exactly."""


def weight_of_budget(weights: Floats | Ints, capacity: float) -> float:
    """The weight that costs 1.

    It is the capacity, or a little less where the budget's tolerance could let in a heavier
    packing. Half the lightest weight stands in for no capacity: nothing fits it.
    """
    if not capacity:
        return float(weights.min(where=weights > 0, initial=1)) / 2
    if _least_excess(weights, capacity) > 2 * ties.TOLERANCE * capacity:
        return capacity
    return capacity * (1 + _LEAST_TOLERANCE) / ties.BUDGET


def warn_if_too_fine(weights: Floats | Ints, capacity: float, side: str) -> None:
    """Whole numbers are exact, so their user must hear if they cannot be added up exactly."""
    excess = (_LEAST_TOLERANCE + ROUNDING) * capacity
    if grain(weights) and _least_excess(weights, capacity) <= excess:
        warn(
            f"The {side}'s weights have too many digits: a choice that exceeds the capacity by up "
            f"to {excess:.2g} may count as fitting. Give them in a coarser unit."
        )


def _least_excess(weights: Floats | Ints, capacity: float) -> float:
    """No sum of the weights, as their decimals spell them, exceeds the capacity by less."""
    number = int if grain(weights) else lambda weight: Fraction(repr(weight))
    exact, limit = [number(each) for each in weights.tolist()], Fraction(repr(float(capacity)))
    if sum(exact) <= limit:
        return math.inf
    denominator = math.lcm(*(each.denominator for each in exact))
    step = Fraction(math.gcd(*(int(each * denominator) for each in exact)), denominator)
    return float(step - limit % step)

"""Compiled: narrows and splits boxes of coverage.

A box has a range for each target's coverage, a range for each type's payoff, and the attacks that
are still possible. Every deduction is widened by its rounding error, so no coverage is lost.
"""

import numpy as np

from stackga.arrays import Flags, Floats, Ints, Rows
from stackga.optimise.compiled import compiled

_EPSILON = 1e-14
_MOST_ROUNDS = 12
_WORTH_A_ROUND = 0.02
_WORTH_A_SPLIT = 0.03

# Each type's and target's payoffs: the attacker's, then the defender's times the prior.
WORTH, CHANGE, RATE, BASE, GAIN = range(5)
LOW, HIGH = range(2)


@compiled(nogil=True, error_model="numpy")
def explore(
    stakes: Floats,
    resources: float,
    bar: float,
    covers: Floats,
    payoffs: Floats,
    allowed: Flags,
    bounds: Floats,
    depth: int,
    most_nodes: int,
    leaves: Rows,
    point: Floats,
) -> tuple[int, int, int, bool]:
    """Works on a stack of boxes, depth first, dropping those that cannot beat ``bar``.

    Returns the new depth, the nodes visited, how many ``leaves`` it filled with the attacks of
    boxes that leave no choice, and whether it stopped because ``point`` beats the bar.
    """
    types, size = allowed.shape[1:]
    ranges, tops, best = np.empty((2, types, size)), np.empty((2, types)), np.zeros(types, np.int64)
    nodes = filled = 0
    while depth and nodes < most_nodes and filled < len(leaves) and depth < len(bounds):
        nodes += 1
        here = depth - 1
        cover = covers[here]
        bound = _narrow(
            stakes, resources, bar, cover, payoffs[here], allowed[here], ranges, tops, best
        )
        if bound <= bar:
            depth -= 1
            continue
        bounds[here] = min(bounds[here], bound)
        promising = _try_middle(stakes, resources, cover, point) > bar
        kind, target, weight = _choose(stakes, bound - bar, cover, ranges, tops, best)
        if kind < 0:
            for each in range(types):
                leaves[filled, each] = best[each]
            filled += 1
            depth -= 1
        else:
            _copy(covers, here)
            _copy(payoffs, here)
            _copy(allowed, here)
            bounds[depth] = bounds[here]
            if weight > _WORTH_A_SPLIT * (bound - bar) and depth + types < len(bounds) - 1:
                middle = (cover[LOW, target] + cover[HIGH, target]) / 2
                covers[here, HIGH, target] = covers[depth, LOW, target] = middle
            else:
                for other in range(size):
                    allowed[depth, kind, other] = other == best[kind]
                allowed[here, kind, best[kind]] = False
            depth += 1
        if promising:
            return depth, nodes, filled, True
    return depth, nodes, filled, False


@compiled()
def _copy(stack: Floats | Flags, here: int) -> None:
    for i in range(stack.shape[1]):
        for j in range(stack.shape[2]):
            stack[here + 1, i, j] = stack[here, i, j]


@compiled(error_model="numpy")
def _narrow(
    stakes: Floats,
    resources: float,
    bar: float,
    cover: Floats,
    payoff: Floats,
    allowed: Flags,
    ranges: Floats,
    tops: Floats,
    best: Ints,
) -> float:
    """The box's bound. Fills in each attack's range of coverage, and each type's best two."""
    types, size = allowed.shape
    for left in range(_MOST_ROUNDS, -1, -1):
        spare = resources * (1 + _EPSILON * size)
        for target in range(size):
            spare -= cover[LOW, target]
        for target in range(size):
            cover[HIGH, target] = min(cover[HIGH, target], cover[LOW, target] + spare)
            if cover[HIGH, target] < cover[LOW, target]:
                return -np.inf
        bound = error = 0.0
        for kind in range(types):
            payoff[LOW, kind] = _lowest(stakes, kind, cover, spare, payoff[LOW, kind])
            _rate_attacks(stakes, kind, cover, payoff, allowed, ranges, tops, best)
            bound += tops[0, kind]
            error += _EPSILON * abs(tops[0, kind])
        if bound == -np.inf:
            return bound
        bound += error
        if bound <= bar or not left:
            break
        moved = 0.0
        for kind in range(types):
            needed = tops[0, kind] - (bound - bar) - _EPSILON * abs(bar)
            moved += _require(stakes, kind, needed, cover, payoff, allowed, ranges, tops, best)
        if moved < _WORTH_A_ROUND * spare:
            break
    return bound


@compiled(error_model="numpy", inline="always")
def _lowest(stakes: Floats, kind: int, cover: Floats, spare: float, level: float) -> float:
    """The least that the type can be held to. Newton's steps on a convex cost stay below it."""
    for target in range(cover.shape[1]):
        worth, change = stakes[WORTH, kind, target], stakes[CHANGE, kind, target]
        drop = min(change * cover[LOW, target], change * cover[HIGH, target])
        level = max(level, worth + drop - _EPSILON * (abs(worth) + abs(drop)))
    for _ in range(3):
        excess, slope = -spare, 0.0
        for target in range(cover.shape[1]):
            rate = stakes[RATE, kind, target]
            more = (stakes[WORTH, kind, target] - level) * rate * (1 - _EPSILON) - cover[
                LOW, target
            ]
            if rate > 0 and more > 0:
                excess += more
                slope += rate
        if excess <= 1e-4 or not slope:
            break
        level += excess / slope * (1 - 1e-9) - _EPSILON * abs(level)
    return level


@compiled(error_model="numpy", inline="always")
def _rate_attacks(
    stakes: Floats,
    kind: int,
    cover: Floats,
    payoff: Floats,
    allowed: Flags,
    ranges: Floats,
    tops: Floats,
    best: Ints,
) -> None:
    first = second = -np.inf
    for target in range(cover.shape[1]):
        if not allowed[kind, target]:
            continue
        worth, rate = stakes[WORTH, kind, target], stakes[RATE, kind, target]
        low, high = cover[LOW, target], cover[HIGH, target]
        if rate:
            one, other = (worth - payoff[LOW, kind]) * rate, (worth - payoff[HIGH, kind]) * rate
            low = max(low, min(one, other) * (1 - _EPSILON))
            high = min(high, max(one, other) * (1 + _EPSILON))
        if low > high or not (rate or payoff[LOW, kind] <= worth <= payoff[HIGH, kind]):
            allowed[kind, target] = False
            continue
        ranges[LOW, kind, target], ranges[HIGH, kind, target] = low, high
        base, gain = stakes[BASE, kind, target], stakes[GAIN, kind, target]
        rise = max(gain * low, gain * high)
        value = base + rise + _EPSILON * (abs(base) + abs(rise))
        if value > first:
            first, second, best[kind] = value, first, target
        else:
            second = max(second, value)
    tops[0, kind], tops[1, kind] = first, second


@compiled(error_model="numpy", inline="always")
def _require(
    stakes: Floats,
    kind: int,
    needed: float,
    cover: Floats,
    payoff: Floats,
    allowed: Flags,
    ranges: Floats,
    tops: Floats,
    best: Ints,
) -> float:
    """Keeps the type to attacks that leave the defender ``needed``. Returns the coverage gained."""
    least, most, moved = np.inf, -np.inf, 0.0
    if tops[1, kind] < needed:
        tops[1, kind] = -np.inf
    for target in range(cover.shape[1]):
        if not allowed[kind, target]:
            continue
        low, high = ranges[LOW, kind, target], ranges[HIGH, kind, target]
        base, gain = stakes[BASE, kind, target], stakes[GAIN, kind, target]
        short = needed - base - 4 * _EPSILON * (abs(base) + abs(needed))
        if gain > 0:
            low = max(low, short / gain)
        elif gain < 0:
            high = min(high, short / gain)
        if low > high or (not gain and short > 0):
            allowed[kind, target] = False
            continue
        worth, change = stakes[WORTH, kind, target], stakes[CHANGE, kind, target]
        error = _EPSILON * (abs(worth) + abs(change) * high)
        least = min(least, worth + min(change * low, change * high) - error)
        most = max(most, worth + max(change * low, change * high) + error)
        if target == best[kind] and tops[1, kind] == -np.inf:
            moved += max(cover[HIGH, target] - high, 0.0)
            cover[HIGH, target] = min(cover[HIGH, target], high)
    payoff[LOW, kind] = max(payoff[LOW, kind], least)
    payoff[HIGH, kind] = most = min(payoff[HIGH, kind], most)
    for target in range(cover.shape[1]):
        rate = stakes[RATE, kind, target]
        limit = (stakes[WORTH, kind, target] - most) * rate
        if rate > 0 and limit * (1 - _EPSILON) > cover[LOW, target]:
            moved += limit - cover[LOW, target]
            cover[LOW, target] = limit * (1 - _EPSILON)
        elif rate < 0:
            cover[HIGH, target] = min(cover[HIGH, target], limit * (1 + _EPSILON))
    return moved


@compiled(error_model="numpy")
def _try_middle(stakes: Floats, resources: float, cover: Floats, point: Floats) -> float:
    """Fills ``point`` with an affordable coverage within the box, and returns its utility."""
    spare, width, utility = resources, 0.0, 0.0
    for target in range(len(point)):
        spare -= cover[LOW, target]
        width += cover[HIGH, target] - cover[LOW, target]
    share = min(max(spare, 0.0) / width, 0.5) if width > 0 else 0.0
    for target in range(len(point)):
        point[target] = (1 - share) * cover[LOW, target] + share * cover[HIGH, target]
    for kind in range(stakes.shape[1]):
        most, paid = -np.inf, 0.0
        for target, chance in enumerate(point):
            payoff = stakes[WORTH, kind, target] + stakes[CHANGE, kind, target] * chance
            if payoff > most:
                most, paid = (
                    payoff,
                    stakes[BASE, kind, target] + stakes[GAIN, kind, target] * chance,
                )
        utility += paid
    return utility


@compiled(error_model="numpy")
def _choose(
    stakes: Floats, gap: float, cover: Floats, ranges: Floats, tops: Floats, best: Ints
) -> tuple[int, int, float]:
    """The type with most at stake in its choice, or -1; and the target most worth splitting."""
    chosen, most, target, heaviest = -1, -1.0, 0, 0.0
    for kind, attacked in enumerate(best):
        if tops[1, kind] > -np.inf and tops[0, kind] - tops[1, kind] > most:
            chosen, most = kind, tops[0, kind] - tops[1, kind]
        weight = 0.0
        for other in range(kind, len(best)):
            if best[other] == attacked:
                width = ranges[HIGH, other, attacked] - cover[LOW, attacked]
                weight += abs(stakes[GAIN, other, attacked]) * width
                if tops[1, other] > -np.inf:
                    weight += min(tops[0, other] - tops[1, other], gap)
        weight *= cover[HIGH, attacked] - cover[LOW, attacked]
        if weight > heaviest:
            target, heaviest = attacked, weight
    return chosen, target, heaviest

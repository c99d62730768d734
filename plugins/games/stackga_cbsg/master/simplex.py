"""A small dense dual simplex method, for the LP at each node of the operator's search.

The LP minimises the attacker's utility over a box of defences, under a budget and cuts. Its basis
is as many tight constraints as there are variables. Every basis stays dual feasible when the box
changes, so a node goes on from the one before. Nothing rests on its accuracy: ``proven_bound``
works the bound out again from the multipliers.
"""

from typing import NamedTuple

import numpy as np

from stackga.arrays import Floats, Ints
from stackga.optimise.compiled import compiled

FLOOR, BUDGET, FIRST_CUT = range(3)
"""The places of the constraints. The basis has -1 - j for a bound of variable j."""
FEASIBLE = 1e-11
_PIVOT = 1e-9
_TIED = 1e-13

_IN_BASIS = 1 << 62

# Nothing allocates, and counting references to the arrays would slow every pivot.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
entry_kernel = compiled(**_OPTIONS)
kernel = compiled(fastmath={"reassoc", "contract"}, no_cpython_wrapper=True, **_OPTIONS)
"""Only compiled code may call these, which halves the time to compile them."""


class Simplex(NamedTuple):
    """Each constraint says ``matrix[k] @ point >= sides[k]``. The last variable is the utility."""

    matrix: Floats
    sides: Floats
    last_used: Ints
    """By constraint: the pivot at which it was last added, or left the basis."""
    basis: Ints
    at_upper: Ints
    """By variable: which of its bounds is meant, while one is in the basis."""
    edges: Floats
    """The inverse of the basis. Line i slackens its constraint i, and ends in the multiplier."""
    point: Floats
    reduced_costs: Floats
    scratch: Floats
    pivots: Ints


def new_simplex(efforts: Floats, floor: float, cuts: int) -> Simplex:
    size = len(efforts) + 1
    matrix, sides = np.zeros((FIRST_CUT + cuts, size)), np.zeros(FIRST_CUT + cuts)
    matrix[:, -1], sides[:] = 1.0, floor  # Until a cut takes its place, each repeats the floor.
    matrix[BUDGET] = np.append(-efforts, 0.0)
    return Simplex(
        matrix,
        sides,
        last_used=np.zeros(len(sides), np.int64),
        basis=np.zeros(size, np.int64),
        at_upper=np.zeros(size, np.int64),
        edges=np.zeros((size, size)),
        point=np.zeros(size),
        reduced_costs=np.zeros(size),
        scratch=np.zeros(size),
        pivots=np.zeros(1, np.int64),
    )


@kernel
def restart(lp: Simplex) -> None:
    """Goes back to the basis of lower bounds, which sheds the rounding errors of its updates."""
    size = len(lp.basis)
    for i in range(size):
        if lp.basis[i] >= 0:
            lp.last_used[lp.basis[i]] = lp.pivots[0]
        lp.basis[i], lp.at_upper[i] = -1 - i, 0
        for j in range(size):
            lp.edges[i, j] = i == j
    lp.basis[size - 1] = FLOOR


@kernel
def enter_box(lp: Simplex, low: Ints, high: Ints) -> None:
    edges, point, size = lp.edges, lp.point, len(lp.basis)
    for j in range(size):
        point[j] = 0.0
    for i in range(size):
        if lp.basis[i] >= 0:
            side = lp.sides[lp.basis[i]]
        else:
            variable = -1 - lp.basis[i]
            if edges[i, size - 1] < 0:  # It was fixed, and has come to favour its other bound.
                lp.at_upper[variable] ^= 1
                for j in range(size):
                    edges[i, j] = -edges[i, j]
            side = float(-high[variable] if lp.at_upper[variable] else low[variable])
        for j in range(size):
            point[j] += side * edges[i, j]


@kernel
def optimise(lp: Simplex, low: Ints, high: Ints, cutoff: float) -> None:
    """Pivots until the point is feasible, or its utility reaches ``cutoff``, or it stalls."""
    matrix, edges, point, rates, size = lp.matrix, lp.edges, lp.point, lp.scratch, len(lp.basis)
    for _ in range(4 * size):
        if point[size - 1] >= cutoff:
            return
        entering, violation = 0, 1e-9
        for j in range(size - 1):
            excess = max(low[j] - point[j], point[j] - high[j])
            if excess > violation:
                entering, violation = -1 - j, excess
        upper = False
        if entering < 0:
            upper = point[-1 - entering] > high[-1 - entering]
            for i in range(size):
                rates[i] = -edges[i, -1 - entering] if upper else edges[i, -1 - entering]
        else:
            entering, violation = -1, FEASIBLE
            for k in range(len(matrix)):
                excess = lp.sides[k] - _dot(matrix, k, point)
                if excess > violation:
                    entering, violation = k, excess
            if entering < 0:
                return
            for i in range(size):
                rates[i] = _dot(edges, i, matrix[entering])
        leaving = _ratio_test(lp, low, high)
        if leaving < 0:
            return
        _pivot(lp, leaving, entering, violation)
        if entering < 0:
            lp.at_upper[-1 - entering] = upper


@kernel
def proven_bound(lp: Simplex, low: Ints, high: Ints) -> float:
    """No point of the box has a lower utility. It also fills in the reduced costs."""
    reduced, last = lp.reduced_costs, len(lp.basis) - 1
    for j in range(last + 1):
        reduced[j] = 0.0
    bound = magnitude = 0.0
    for i in range(last + 1):
        k, multiplier = lp.basis[i], lp.edges[i, last]
        if k >= 0 and multiplier > 0:
            bound += multiplier * lp.sides[k]
            magnitude += multiplier * abs(lp.sides[k])
            for j in range(last + 1):
                reduced[j] -= multiplier * lp.matrix[k, j]
    weight = -reduced[last]  # 1, but for rounding.
    for j in range(last):
        bound += min(reduced[j] * low[j], reduced[j] * high[j])
        reduced[j] /= weight
    if 0.5 < weight < 2 and magnitude < 1e100:
        return (bound - 1e-14 * magnitude) / weight
    for j in range(last):
        reduced[j] = 0.0
    return lp.sides[FLOOR]


@kernel
def free_place(lp: Simplex) -> int:
    """The place of the cut that has gone unused for longest, for a new one to take."""
    place = FIRST_CUT
    for k in range(FIRST_CUT, len(lp.sides)):
        if lp.last_used[k] < lp.last_used[place]:
            place = k
    lp.pivots[0] += 1
    lp.last_used[place] = lp.pivots[0]
    return place


@kernel
def _ratio_test(lp: Simplex, low: Ints, high: Ints) -> int:
    """The constraint whose multiplier reaches 0 first; of several, the one with the best pivot."""
    rates, last = lp.scratch, len(lp.basis) - 1
    leaving, least = -1, np.inf
    for i in range(last + 1):
        is_fixed = lp.basis[i] < 0 and low[-1 - lp.basis[i]] == high[-1 - lp.basis[i]]
        if rates[i] > _PIVOT and not is_fixed:
            ratio = max(lp.edges[i, last], 0.0) / rates[i]
            if ratio < least - _TIED or (ratio < least + _TIED and rates[i] > rates[leaving]):
                leaving, least = i, ratio
    return leaving


@kernel
def _pivot(lp: Simplex, leaving: int, entering: int, violation: float) -> None:
    edges, rates, size = lp.edges, lp.scratch, len(lp.basis)
    edge, scale = lp.reduced_costs, 1 / rates[leaving]
    for j in range(size):
        edge[j] = edges[leaving, j] * scale
        lp.point[j] += violation * edge[j]
    for i in range(size):
        rate = rates[i]
        if rate:
            for j in range(size):
                edges[i, j] -= rate * edge[j]
    for j in range(size):
        edges[leaving, j] = edge[j]
    lp.pivots[0] += 1
    if lp.basis[leaving] >= 0:
        lp.last_used[lp.basis[leaving]] = lp.pivots[0]
    if entering >= 0:
        lp.last_used[entering] = _IN_BASIS
    lp.basis[leaving] = entering


@kernel
def _dot(matrix: Floats, line: int, vector: Floats) -> float:
    total = 0.0
    for j in range(len(vector)):
        total += matrix[line, j] * vector[j]
    return total

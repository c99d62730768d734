"""The compiled depth-first part of the operator's branch and cut. A node is a box of defences."""

from typing import NamedTuple

import numpy as np

from stackga.arrays import Floats, Ints
from stackga_cbsg.master.envelope import Envelope, separate
from stackga_cbsg.master.simplex import (
    BUDGET,
    FEASIBLE,
    Simplex,
    enter_box,
    entry_kernel,
    kernel,
    optimise,
    proven_bound,
    restart,
)

LOW, HIGH = range(2)
_WHOLE = 1e-6
_MOST_ROUNDS = 30
_LOOSE = 0.5
"""Cuts stop once they could close less than this share of a node's distance to the bar."""


class Nodes(NamedTuple):
    """A stack. Each node has its parent's bound, and says how it was split off."""

    boxes: Ints
    bounds: Floats
    buses: Ints
    moves: Floats
    """How far the bus must move from its parent's point, with the sign; 0 if that is not known."""
    size: Ints


def new_nodes(most: int, buses: int) -> Nodes:
    boxes = np.zeros((most, 2, buses), np.int64)
    return Nodes(
        boxes, np.zeros(most), np.zeros(most, np.int64), np.zeros(most), np.zeros(1, np.int64)
    )


@entry_kernel
def explore(
    function: Envelope,
    lp: Simplex,
    gains: Floats,
    pending: Nodes,
    set_aside: Nodes,
    defences: Ints,
    bar: float,
    cutoff: float,
) -> tuple[int, int]:
    """Solves pending nodes until ``set_aside`` could be full, or ``defences`` is.

    A node whose bound reaches ``cutoff`` is dropped, and one that reaches ``bar`` is set aside.
    ``gains`` has the pseudocosts. Returns the numbers of nodes solved and of defences found.
    """
    solved = found = 0
    restart(lp)
    while pending.size[0] and solved < len(set_aside.bounds) // 2 and found < len(defences):
        pending.size[0] -= 1
        node = pending.size[0]
        low, high = pending.boxes[node, LOW], pending.boxes[node, HIGH]
        spare = -lp.sides[BUDGET]
        for j in range(len(low)):
            spare += lp.matrix[BUDGET, j] * low[j]
        if spare < 0:
            continue
        solved += 1
        own = _solve(function, lp, low, high, bar)
        move = pending.moves[node]
        if move:
            gain = max(min(own, bar) - pending.bounds[node], 0.0)
            gains[0, pending.buses[node], int(move > 0)] += gain
            gains[1, pending.buses[node], int(move > 0)] += abs(move)
        bound = pending.bounds[node] = max(own, pending.bounds[node])
        if bound >= cutoff:
            continue
        _tighten(lp.reduced_costs, low, high, cutoff - own)
        if bound >= bar:
            _push(set_aside, pending, node, 0, 0.0)
            continue
        bus = _best_fractional(lp.point, low, high, gains)
        if bus >= 0:
            _split(pending, pending, node, bus, lp.point[bus])
            continue
        for j in range(len(low)):
            level = np.rint(lp.point[j])
            defences[found, j] = level if low[j] <= level <= high[j] else low[j]
            if low[j] < high[j]:
                bus = j
        if bus >= 0:  # An attack that is met later may favour another defence in this box.
            _split(set_aside, pending, node, bus, min(defences[found, bus], high[bus] - 1) + 0.5)
        found += 1
    return solved, found


@kernel
def _solve(function: Envelope, lp: Simplex, low: Ints, high: Ints, bar: float) -> float:
    enter_box(lp, low, high)
    for _ in range(_MOST_ROUNDS):
        optimise(lp, low, high, bar + FEASIBLE)
        utility = lp.point[len(low)]
        is_whole = True
        for j in range(len(low)):
            is_whole &= abs(lp.point[j] - np.rint(lp.point[j])) <= _WHOLE
        slack = 2 * FEASIBLE + (0.0 if is_whole else _LOOSE * (bar - utility))
        if not utility < bar + FEASIBLE or not separate(function, lp, utility + slack):
            break
    return proven_bound(lp, low, high)


@kernel
def _tighten(reduced_costs: Floats, low: Ints, high: Ints, room: float) -> None:
    """Takes out the levels that would raise the bound by more than ``room``."""
    for j in range(len(low)):
        if abs(reduced_costs[j]) * (high[j] - low[j]) > room:
            steps = int(room / abs(reduced_costs[j]))
            if reduced_costs[j] > 0:
                high[j] = low[j] + steps
            else:
                low[j] = high[j] - steps


@kernel
def _best_fractional(point: Floats, low: Ints, high: Ints, gains: Floats) -> int:
    """The bus whose two branches promise the largest product of gains, or -1."""
    best, best_score = -1, -1.0
    for j in range(len(low)):
        fraction = point[j] - np.floor(point[j])
        if low[j] < point[j] < high[j] and _WHOLE < fraction < 1 - _WHOLE:
            down = fraction * gains[0, j, 0] / gains[1, j, 0]
            up = (1 - fraction) * gains[0, j, 1] / gains[1, j, 1]
            score = (down + 1e-7) * (up + 1e-7)
            if score > best_score:
                best, best_score = j, score
    return best


@kernel
def _split(into: Nodes, source: Nodes, node: int, bus: int, level: float) -> None:
    """Pushes a node's two children. The one nearer to ``level`` comes out on top."""
    below = int(np.floor(level))
    is_up = level - below > 0.5
    far = _push(into, source, node, bus, below + (not is_up) - level)
    near = _push(into, source, node, bus, below + is_up - level)
    into.boxes[far if is_up else near, HIGH, bus] = below
    into.boxes[near if is_up else far, LOW, bus] = below + 1


@kernel
def _push(into: Nodes, source: Nodes, node: int, bus: int, move: float) -> int:
    place = into.size[0]
    into.size[0] += 1
    for end in range(2):
        for j in range(source.boxes.shape[2]):
            into.boxes[place, end, j] = source.boxes[node, end, j]
    into.bounds[place], into.buses[place], into.moves[place] = source.bounds[node], bus, move
    return place

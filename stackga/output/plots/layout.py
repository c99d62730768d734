"""Places a graph's nodes so that distances on the page follow distances along its edges.

This is stress minimisation against a few pivot nodes, started from classical scaling. Its work
grows with the nodes, not with their square, and it uses no random numbers.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from stackga.core.basics.arrays import Floats, Ints

Points = NDArray[np.complex128]

_MOST_PIVOTS, _FEWEST_PIVOTS = 150, 30
_MOST_ROUNDS, _FEWEST_ROUNDS = 200, 8
_WORK = 10_000_000
_GOLDEN_ANGLE = 2.399963


def place(count: int, edges: Ints) -> Floats:
    """An x and a y for each of ``count`` nodes, with the long side of the graph across."""
    if count < 3:
        return np.column_stack([np.arange(count), np.zeros(count)])
    hops = _hops_to_pivots(count, edges)
    points = _relax(_classical_scaling(hops), hops, edges)
    points -= points.mean()
    points *= np.exp(-0.5j * np.angle((points**2).sum()))
    return np.column_stack([points.real, points.imag])


def _hops_to_pivots(count: int, edges: Ints) -> Floats:
    """A column for each pivot, the next always being the node farthest from those before."""
    graph = coo_array((np.ones(len(edges)), edges.T.astype(np.int32)), (count, count)).tocsr()
    pivots = min(count, int(np.clip(_WORK / 60 / count, _FEWEST_PIVOTS, _MOST_PIVOTS)))
    hops, nearest = np.empty((count, pivots)), np.full(count, np.inf)
    for column in hops.T:
        column[:] = dijkstra(graph, directed=False, unweighted=True, indices=nearest.argmax())
        nearest = np.minimum(nearest, column)
    linked = np.isfinite(hops)
    return np.where(linked, hops, 0.7 * hops[linked].max() + 2)


def _classical_scaling(hops: Floats) -> Points:
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    plane = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -2:]
    plane *= hops.max() / (np.ptp(plane) or 1)
    # Nodes with the same neighbours would otherwise stay on one spot.
    nudge = 0.2 * np.exp(1j * _GOLDEN_ANGLE * np.arange(len(hops)))
    return plane[:, 1] + 1j * plane[:, 0] + nudge


def _relax(points: Points, hops: Floats, edges: Ints) -> Points:
    """Moves each node to the weighted mean of where the pivots and its neighbours want it."""
    count, pivots = len(hops), hops.argmin(axis=0)
    # A pivot stands in for the nodes around it, more so the farther away it is.
    stands_for = np.minimum(np.bincount(hops.argmin(axis=1), minlength=len(pivots)), hops)
    weights = stands_for / np.maximum(hops, 1) ** 2
    ends, others = np.vstack([edges, edges[:, ::-1]]).T
    totals = weights.sum(axis=1) + np.bincount(ends, minlength=count)
    reach = weights * hops
    for _ in range(np.clip(_WORK // hops.size, _FEWEST_ROUNDS, _MOST_ROUNDS)):
        away = _directions(points[:, None] - points[pivots])
        wishes = (weights * points[pivots] + reach * away).sum(axis=1)
        np.add.at(wishes, ends, points[others] + _directions(points[ends] - points[others]))
        points = wishes / totals
    return points


def _directions(steps: Points) -> Points:
    return steps * (1 / np.maximum(abs(steps), 1e-9))

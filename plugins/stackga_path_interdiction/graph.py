"""The graph, and its shortest paths.

A path's length is always added up from the source on, as Dijkstra's algorithm does. Rounding then
never makes a shortest path look longer than another.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from stackga.arrays import Floats, Ints


class Graph:
    """An edge is what the leader delays. An arc is a way along it: two, if it is undirected."""

    def __init__(
        self,
        nodes: Sequence[str],
        labels: Sequence[str],
        ends: Ints,
        lengths: Floats,
        delays: Floats,
        directed: bool,
        source: int,
        target: int,
    ) -> None:
        self.nodes, self.labels, self.ends, self.directed = nodes, labels, ends, directed
        self.lengths, self.delays, self.source, self.target = lengths, delays, source, target
        arcs = ends if directed else np.vstack([ends, ends[:, ::-1]])
        order = np.lexsort(arcs.T[::-1])
        self.tails, self.heads = arcs[order].T
        self.edges: Ints = order % len(ends)
        """By arc."""
        # SciPy takes one link from a node to another, so parallel arcs share one.
        self._links, self._first_arcs, self._parallels = np.unique(
            self.tails * len(nodes) + self.heads, return_index=True, return_counts=True
        )
        self._columns = self.heads[self._first_arcs].astype(np.int32)
        starts = self.tails[self._first_arcs].searchsorted(np.arange(len(nodes) + 1))
        self._starts = starts.astype(np.int32)

    def delayed(self, shares: Floats | Ints) -> Floats:
        """Each edge's length with this share of its delay."""
        return self.lengths + shares * self.delays

    def distances(self, lengths: Floats) -> Floats:
        return dijkstra(self._matrix(lengths[self.edges]), indices=self.source)

    def distances_to_target(self) -> Floats:
        """Without delays, and without going back to the source."""
        onward = np.where(self.heads == self.source, np.inf, self.lengths[self.edges])
        return dijkstra(self._matrix(onward).T, indices=self.target)

    def shortest(self, lengths: Floats) -> tuple[Ints, float]:
        """The arcs of a shortest path, and its length."""
        matrix = self._matrix(lengths[self.edges])
        distances, before = dijkstra(matrix, indices=self.source, return_predecessors=True)
        backward = [self.target]
        while backward[-1] != self.source:
            backward.append(before[backward[-1]])
        nodes = np.array(backward[::-1], dtype=np.int64)
        links = self._links.searchsorted(nodes[:-1] * len(self.nodes) + nodes[1:])
        arcs = self._first_arcs[links]
        for step in np.flatnonzero(self._parallels[links] > 1):
            parallel = self.edges[arcs[step] : arcs[step] + self._parallels[links[step]]]
            arcs[step] += lengths[parallel].argmin()
        return arcs, float(distances[self.target])

    def _matrix(self, arc_lengths: Floats) -> csr_array:
        shortest = np.minimum.reduceat(arc_lengths, self._first_arcs)
        return csr_array((shortest, self._columns, self._starts), shape=(len(self.nodes),) * 2)

"""The graph, and its shortest paths.

A path's length is always added up from the source on, as Dijkstra's algorithm does. Rounding then
never makes a shortest path look longer than another.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra, maximum_flow

from stackga.arrays import Flags, Floats, Ints

_CLOSED = 1e12
"""An infinite delay counts as this many times the longest path, because payoffs must be finite."""


class Graph:
    """An edge is what the leader delays. An arc is a way along it: two, if it is undirected.

    ``directed`` holds for all edges or for each. No arc leads into a zone, unless it is the target.
    """

    def __init__(
        self,
        nodes: Sequence[str],
        labels: Sequence[str],
        ends: Ints,
        lengths: Floats,
        delays: Floats,
        directed: bool | Flags,
        source: int,
        target: int,
        zones: Flags | None = None,
    ) -> None:
        self.nodes, self.labels, self.ends = nodes, labels, ends
        self.lengths, self.source, self.target = lengths, source, target
        self.closable: Flags = np.isinf(delays)
        self.longest = float(lengths.sum() + delays[~self.closable].sum()) or 1.0
        """No path is longer than this, unless it has a closed edge."""
        self.delays = np.where(self.closable, _CLOSED * self.longest, delays)
        self.zones = np.flatnonzero([] if zones is None else zones)
        arcs = np.vstack([ends, ends[:, ::-1]])
        usable = ~np.isin(arcs[:, 1], self.zones[self.zones != target])
        usable[len(ends) :] &= np.logical_not(directed)
        order = np.flatnonzero(usable)[np.lexsort(arcs[usable].T[::-1])]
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

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An older pickle has no zones and no closed edges."""
        closable, zones = np.zeros(len(state["labels"]), dtype=bool), np.empty(0, dtype=np.int64)
        vars(self).update({"closable": closable, "zones": zones, "longest": np.inf} | state)

    def delayed(self, shares: Floats | Ints | float) -> Floats:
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
        return self.shortest_by_arc(lengths[self.edges])

    def shortest_by_arc(self, arc_lengths: Floats) -> tuple[Ints, float]:
        matrix = self._matrix(arc_lengths)
        distances, before = dijkstra(matrix, indices=self.source, return_predecessors=True)
        backward = [self.target]
        while backward[-1] != self.source:
            backward.append(before[backward[-1]])
        nodes = np.array(backward[::-1], dtype=np.int64)
        links = self._links.searchsorted(nodes[:-1] * len(self.nodes) + nodes[1:])
        arcs = self._first_arcs[links]
        for step in np.flatnonzero(self._parallels[links] > 1):
            parallel = arc_lengths[arcs[step] : arcs[step] + self._parallels[links[step]]]
            arcs[step] += parallel.argmin()
        return arcs, float(distances[self.target])

    def closing_cut(self, most: int) -> list[int]:
        """The fewest edges whose closing leaves no path; none if that takes more than ``most``."""
        most = min(most, int(self.closable.sum()))
        if not most:
            return []
        by_arc = np.where(self.closable[self.edges], 1, most + 1)
        by_link = np.minimum(np.add.reduceat(by_arc, self._first_arcs), most + 1)
        capacities = self._by_link(by_link.astype(np.int32))
        found = maximum_flow(capacities, self.source, self.target)
        if found.flow_value > most:
            return []
        near = breadth_first_order(capacities > found.flow, self.source, return_predecessors=False)
        crossing = np.isin(self.tails, near) & ~np.isin(self.heads, near)
        return sorted(self.edges[crossing].tolist())

    def _matrix(self, arc_lengths: Floats) -> csr_array:
        return self._by_link(np.minimum.reduceat(arc_lengths, self._first_arcs))

    def _by_link(self, values: np.ndarray) -> csr_array:
        return csr_array((values, self._columns, self._starts), shape=(len(self.nodes),) * 2)

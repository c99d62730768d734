"""The follower, whose strategies are the paths from the source to the target."""

import heapq
import math
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from stackga import InputError, Player, ties
from stackga.arrays import Flags, Floats, Ints, Row, Rows
from stackga.errors import listing
from stackga.optimise.compiled import compiled
from stackga_path_interdiction.graph import Graph

_MOST_LISTED_LEVELS = 1 << 24
_MOST_LISTING_STEPS = 20_000_000
_ASTRONOMICAL = 1e300


class Traveller(Player):
    """A variable for each node: which exit to take, counted from the best one without delays.

    An exit that leads into a loop gives way to the next, so every row spells a path and any GA
    operator keeps it feasible. A path's own row has 0 at the nodes that it does not visit.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        tails, heads = graph.tails, graph.heads
        onward = graph.lengths[graph.edges] + graph.distances_to_target()[heads]
        useful = np.isfinite(onward + graph.distances(graph.lengths)[tails])
        useful &= (tails != heads) & (tails != graph.target) & (heads != graph.source)
        arcs = np.flatnonzero(useful)
        self._exits = arcs[np.lexsort([onward[arcs], tails[arcs]])]
        nodes, self._first, levels = np.unique(
            tails[self._exits], return_index=True, return_counts=True
        )
        super().__init__([graph.nodes[node] for node in nodes], levels)
        self._variables = np.full(len(graph.nodes), len(nodes))
        """By node. The target comes after the last variable; so do the nodes of no use."""
        self._variables[nodes] = np.arange(len(nodes))
        self._levels_of = np.zeros(len(tails), dtype=np.int64)
        self._levels_of[self._exits] = np.arange(len(arcs)) - np.repeat(self._first, levels)
        next_variables = self._variables[heads[self._exits]]
        self._map = self._first, self.levels, next_variables, self._variables[graph.source]

    def cost(self, rows: Rows) -> Floats:
        return np.zeros(np.shape(rows)[:-1])

    def count(self) -> float:
        """Exact when the paths are few enough to list, and else an upper bound."""
        if self._listed is not None:
            return float(len(self._listed))
        return math.exp(min(np.log(self.levels).sum(), math.log(_ASTRONOMICAL)))

    def sample(self, rng: np.random.Generator, count: int) -> Rows:
        """The shortest paths under random delays, since most paths are absurd detours."""
        graph, rows = self._graph, np.empty((count, len(self.labels)), dtype=np.int64)
        for row in rows:
            delayed = rng.random(len(graph.labels)) < rng.random() / 2
            row[:] = self.spell(graph.shortest(graph.delayed(delayed.astype(float)))[0])
        return rows

    def random_neighbours(self, rows: Rows, rng: np.random.Generator) -> Rows:
        """Each path takes another exit at one of its nodes, and follows itself if it comes back."""
        rows, visited = self._respelt(rows)
        variables = (rng.random(rows.shape) + visited * (self.levels > 1)).argmax(axis=1)
        lines, counts = np.arange(len(rows)), self.levels[variables]
        moved = rows[lines, variables] + rng.integers(1, np.maximum(counts, 2))
        rows[lines, variables] = moved % counts
        return self._respelt(rows)[0]

    def strategies(self, batch: int | None = None) -> Iterator[Rows]:
        if self._listed is None:
            raise InputError("The graph has too many paths to list. Use solver 'exact'.")
        size = self.batch_size(batch)
        for start in range(0, len(self._listed), size):
            yield self._listed[start : start + size].astype(np.int64)

    def describe(self, row: Row) -> dict[str, float]:
        """The path's edges, in order."""
        return {self._graph.labels[edge]: 1.0 for edge in self.edges(row[None])[0]}

    def row(self, strategy: Mapping[str, float]) -> Row:
        graph = self._graph
        wanted = np.array([strategy.get(label) == 1 for label in graph.labels])
        row = self.spell(graph.shortest(1.0 - wanted)[0])
        if self.describe(row) != dict(strategy):
            raise InputError(f"'{listing(strategy)}' is not a path from the source to the target.")
        return row

    def spell(self, arcs: Ints) -> Row:
        """The row of a path."""
        row = np.zeros(len(self.labels), dtype=np.int64)
        row[self._variables[self._graph.tails[arcs]]] = self._levels_of[arcs]
        return row

    def edges(self, rows: Rows) -> Ints:
        """The edges of each row's path, in order. Shorter paths end in -1s."""
        exits = _follow(np.ascontiguousarray(rows, dtype=np.int64), *self._map)
        return np.where(exits < 0, -1, self._graph.edges[self._exits[exits]])

    def first_shortest(self, lengths: Floats) -> Row:
        """The lexicographically first row among the shortest paths."""
        graph, exits = self._graph, self._exits
        distances = graph.distances(lengths)
        arrival = distances[graph.tails[exits]] + lengths[graph.edges[exits]]
        tight = arrival <= distances[graph.heads[exits]] + ties.TOLERANCE
        first, levels, next_variables, start = self._map
        # A row ranks as the list of its turns, each a (-variable, level) where the level is not 0.
        queue: list[tuple[list[tuple[int, int]], float, int]] = [([], 0.0, start)]
        done = set()
        while queue[0][2] < len(levels):
            turns, length, at = heapq.heappop(queue)
            if at not in done:
                done.add(at)
                for level in np.flatnonzero(tight[first[at] : first[at] + levels[at]]).tolist():
                    taken = first[at] + level
                    more = sorted([*turns, (-at, level)], reverse=True) if level else turns
                    farther = length + lengths[graph.edges[exits[taken]]]
                    heapq.heappush(queue, (more, farther, next_variables[taken]))
        turns, length, _ = queue[0]
        if length > distances[graph.target] + ties.TOLERANCE:  # Near ties have added up.
            return self.spell(graph.shortest(lengths)[0])
        row = np.zeros(len(levels), dtype=np.int64)
        for variable, level in turns:
            row[-variable] = level
        return row

    def _respelt(self, rows: Rows) -> tuple[Rows, Flags]:
        """The own row of each row's path, and which variables that path visits."""
        exits = _follow(np.ascontiguousarray(rows, dtype=np.int64), *self._map)
        lines, arcs = (exits >= 0).nonzero()[0], self._exits[exits[exits >= 0]]
        spelt = np.full(rows.shape, -1)
        spelt[lines, self._variables[self._graph.tails[arcs]]] = self._levels_of[arcs]
        return np.maximum(spelt, 0), spelt >= 0

    @cached_property
    def _listed(self) -> Rows | None:
        shape = _MOST_LISTED_LEVELS // len(self.labels), len(self.labels)
        rows: Rows = np.empty(shape, dtype=np.int32)  # type: ignore[assignment]
        count = _list_paths(rows, _MOST_LISTING_STEPS, *self._map)
        return None if count < 0 else rows[np.lexsort(rows[:count].T[::-1])]


@compiled(nogil=True)
def _follow(rows: Rows, first: Ints, levels: Ints, next_variables: Ints, start: int) -> Ints:
    """The exits that each row takes, by a depth-first search that tries the row's own first."""
    target, longest = len(levels), 0
    exits = np.full((len(rows), target), -1)
    trail, tried = np.zeros(target + 1, np.int64), np.zeros(target + 1, np.int64)
    visitor = np.full(target + 1, -1)
    for i in range(len(rows)):
        depth, trail[0], tried[0], visitor[start] = 0, start, 0, i
        while trail[depth] != target:
            at = trail[depth]
            if tried[depth] == levels[at]:
                exits[i, depth] = -1
                depth -= 1
                continue
            exits[i, depth] = first[at] + (rows[i, at] + tried[depth]) % levels[at]
            tried[depth] += 1
            onward = next_variables[exits[i, depth]]
            if visitor[onward] != i:
                depth += 1
                trail[depth], tried[depth], visitor[onward] = onward, 0, i
        longest = max(longest, depth)
    return exits[:, :longest]


@compiled(nogil=True)
def _list_paths(
    rows: Rows, steps: int, first: Ints, levels: Ints, next_variables: Ints, start: int
) -> int:
    """Fills ``rows`` and says how far; -1 when they or the steps run out."""
    target, count, depth = len(levels), 0, 0
    trail, tried = np.full(target, start), np.zeros(target, np.int64)
    for _ in range(steps):
        at = trail[depth]
        if tried[at] == levels[at]:
            if depth == 0:
                return count
            tried[at], depth = 0, depth - 1
            continue
        onward = next_variables[first[at] + tried[at]]
        tried[at] += 1
        if onward == target:
            if count == len(rows):
                break
            for variable in range(target):
                rows[count, variable] = max(tried[variable] - 1, 0)
            count += 1
        elif not tried[onward]:
            depth += 1
            trail[depth] = onward
    return -1

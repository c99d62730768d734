"""The leader's problem, by branch and bound over which edges to delay.

To secure a length, the leader must make up the shortfall of every path that is shorter. Weigh the
shortfalls in any way: if the edges that make up the most still fall short of the weighted sum, no
choice does. Paths join the pool as the search meets them. There is no big-M and no tolerance.
"""

import math
from collections.abc import Iterator

import numpy as np

from stackga.abilities import Proposal, Stop
from stackga.arrays import Flags, Floats, Ints, Row
from stackga_path_interdiction.graph import Graph

_MIXING_ROUNDS = 60
_WEIGHING_ROUNDS = 12
_MOST_WEIGHED = 400
_LEAST_WEIGHT = 0.01
_ROUNDING = 1e-11
"""More than a sum's relative rounding error. It always counts against pruning."""


class PathMaster:
    """Finds the paths that it needs by itself, so it rates every strategy exactly."""

    def __init__(self, graph: Graph, budget: int) -> None:
        self._graph, self._budget = graph, min(budget, len(graph.labels))
        self._paths = np.empty((0, 1), dtype=np.int64)
        """The edges of each path in the pool. Shorter ones end in -1s."""
        self._weights = np.empty(0)
        self._known: set[bytes] = set()
        self._grain = _grain(np.concatenate([graph.lengths, graph.delays[~graph.closable]]))
        self._goal = -math.inf
        self._row, self._length = np.zeros(len(graph.labels), dtype=np.int64), -math.inf
        self._ceiling = math.inf
        self._finds = self._search(self._budget)

    def add(self, leader_row: Row, follower_row: Row) -> None:
        pass

    def best(self, stop: Stop) -> Proposal:
        """A search that was stopped goes on where it was.

        So when a rough answer will do, each better strategy is handed over at once.
        """
        known = self._length
        if self._ceiling == math.inf:
            self._mix(stop)
        steps = 0
        while self._length < self._ceiling:
            steps += 1
            close = self._ceiling - self._length < stop.gap * self._length
            news = stop.gap and self._length > known
            if close or news or steps > stop.work or not stop.seconds_left():
                return Proposal(self._row, self._ceiling, complete=False)
            self._goal = max(self._length + 0.999 * self._grain, np.nextafter(self._length, np.inf))
            found = next(self._finds, False) if self._goal <= self._ceiling else False
            if found is False:
                self._ceiling = self._length
        return Proposal(self._row, self._length)

    def cheapest(self, utility: float, rival: Row, stop: Stop) -> Proposal:
        self._goal = utility
        for steps, row in enumerate(self._search(min(rival.sum() - 1, self._budget))):
            if row is not None:
                return Proposal(row, self._ceiling)
            if steps > stop.work or not stop.seconds_left():
                return Proposal(None, self._ceiling, complete=False)
        return Proposal(None, -math.inf)

    def _mix(self, stop: Stop) -> None:
        """Fictitious play, for a first strategy. The best reply to a mix of paths is a ceiling."""
        graph = self._graph
        delayed, used = np.zeros((2, len(graph.labels)))
        self._rate(self._row)
        for rounds in range(1, _MIXING_ROUNDS + 1):
            used[graph.edges[graph.shortest(graph.delayed(delayed / rounds))[0]]] += 1
            row = most_delaying(used * graph.delays, self._budget)
            delayed += row
            length = float(graph.delayed(row) @ used) / rounds
            self._ceiling = min(self._ceiling, length * (1 + _ROUNDING))
            self._rate(row)
            if not stop.seconds_left():
                return

    def _search(self, budget: int) -> Iterator[Row | None]:
        """For each node, its strategy if that secures the goal. The goal may rise in between."""
        delays = self._graph.delays
        pending = [(np.zeros(len(delays), dtype=bool), delays > 0)] if budget >= 0 else []
        while pending:
            chosen, free = pending.pop()
            row, left = chosen.astype(np.int64), budget - chosen.sum()
            short, shortfalls = self._short_paths(row)
            if not len(short):
                pending.append((chosen, free))
                yield row if self._rate(row) >= self._goal else None
                continue
            if left and (edge := self._most_needed(short, shortfalls, free, left)) is not None:
                free[edge], more = False, chosen.copy()
                more[edge] = True
                pending += [(chosen, free), (more, free.copy())]
                self._rate(more.astype(np.int64))
            yield None

    def _rate(self, row: Row) -> float:
        """The length that ``row`` secures. Its path joins the pool, and it is kept if best."""
        arcs, length = self._graph.shortest(self._graph.delayed(row))
        if length > self._length:
            self._row, self._length = row, length
        if arcs.tobytes() not in self._known:
            self._known.add(arcs.tobytes())
            count, width = self._paths.shape
            paths = np.full((count + 1, max(width, len(arcs))), -1)
            paths[:count, :width], paths[count, : len(arcs)] = self._paths, self._graph.edges[arcs]
            self._paths, self._weights = paths, np.append(self._weights, 1.0)
        return length

    def _short_paths(self, row: Row) -> tuple[Ints, Floats]:
        """The pool's paths that are short of the goal, and by how much at least."""
        lengths = np.append(self._graph.delayed(row), 0.0)[self._paths].cumsum(axis=1)[:, -1]
        short = np.flatnonzero(lengths < self._goal)
        if len(short) > _MOST_WEIGHED:
            short = short[np.argsort(lengths[short], kind="stable")[:_MOST_WEIGHED]]
        return short, np.maximum(self._goal * (1 - _ROUNDING) - lengths[short], 1e-320)

    def _most_needed(self, short: Ints, shortfalls: Floats, free: Flags, left: int) -> int | None:
        """The edge to branch on, unless the goal is out of reach. Hopeless edges leave ``free``."""
        paths = self._paths[short]
        met = np.zeros(len(free) + 1, dtype=bool)
        met[paths] = True
        edges = np.flatnonzero(met[:-1] & free)
        columns = np.full(len(met), len(edges))
        columns[edges] = np.arange(len(edges))
        on_path = np.zeros((len(paths), len(edges) + 1))
        on_path[np.arange(len(paths))[:, None], columns[paths]] = 1
        needs = shortfalls[:, None]
        shares = on_path[:, :-1] * np.minimum(self._graph.delays[edges], needs) / needs
        if (shares.sum(axis=1) < 1 - _ROUNDING).any():
            return None
        weights, merits = self._weights[short], np.zeros(len(edges))
        hopeful, left = np.ones(len(edges), dtype=bool), min(left, len(edges))
        for turn in range(_WEIGHING_ROUNDS):
            weights /= weights.sum()
            scores = (weights @ shares) * hopeful
            top = np.argpartition(-scores, left - 1)[:left]
            spare = scores[top].sum() - 1 + _ROUNDING
            if spare < 0:
                return None
            hopeful &= scores >= scores[top[-1]] - spare
            merits += scores
            made_up = np.minimum(shares[:, top].sum(axis=1), 3)
            weights *= np.exp(-2 * made_up / math.sqrt(1 + turn))
        self._weights[short] = np.maximum(weights / weights.max(), _LEAST_WEIGHT)
        free[edges[~hopeful]] = False
        return int(edges[(merits * hopeful).argmax()])


def most_delaying(gains: Floats, budget: int) -> Row:
    """The strategy that takes the largest gains, and no edge that gains nothing."""
    row = np.zeros(len(gains), dtype=np.int64)
    row[np.argsort(-gains, kind="stable")[:budget]] = 1
    return row * (gains > 0)


def _grain(numbers: Floats) -> float:
    """A step of which every path's length is a multiple, or 0."""
    for scale in 10.0 ** np.arange(7):
        whole = (numbers * scale).round()
        # Decimals add up with rounding errors, which must stay under the tie rule's tolerance.
        if (whole / scale == numbers).all() and numbers.sum() < (2**52 if scale == 1 else 1e5):
            return float(np.gcd.reduce(whole.astype(np.int64)) / scale)
    return 0.0

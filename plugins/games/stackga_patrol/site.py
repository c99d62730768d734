"""The place that is patrolled: its graph, its payoffs, and where everyone starts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from stackga.arrays import Flags, Floats, Ints

DEFENDER, ATTACKER = 0, 1


@dataclass(frozen=True)
class Site:
    """Nodes are given by their positions in ``nodes``."""

    nodes: Sequence[str]
    arcs: Ints
    """A line for each way that an edge can be walked, with its tail and its head."""
    caught: Floats
    """A line for each player, the defender first, with the payoff of a capture at each node."""
    attacked: Floats
    """The like for an attack, with 0 at a node that is no target."""
    is_target: Flags
    guards: Ints
    entries: Ints
    steps: int
    positions: Mapping[str, tuple[float, float]] | None = None

    @cached_property
    def moves(self) -> sparse.csr_array:
        """A line for each node, with an entry for each node where one can be a step later."""
        count = len(self.nodes)
        stays = np.repeat(np.arange(count), 2).reshape(-1, 2)
        arcs = np.vstack([stays, self.arcs])
        moves = sparse.csr_array((np.ones(len(arcs)), tuple(arcs.T)), shape=(count, count))
        moves.sum_duplicates()
        return moves

    @cached_property
    def watched(self) -> Flags:
        """By step and node: whether a guard can be there."""
        return self.distances(self.guards) <= np.arange(self.steps + 1)[:, None]

    def distances(self, origins: Ints) -> Floats:
        """The fewest steps to each node from any of ``origins``."""
        return dijkstra(self.moves, indices=origins, unweighted=True, min_only=True)

    def successors(self, node: int) -> Ints:
        """Where one can be a step after being at ``node``, in rising order."""
        return self.moves.indices[self.moves.indptr[node] : self.moves.indptr[node + 1]]

    def arc_numbers(self, tails: Ints, heads: Ints) -> Ints:
        """The position of each move among the entries of ``moves``."""
        return self._arc_keys.searchsorted(tails * len(self.nodes) + heads)

    def until_attack(self, walks: Ints) -> tuple[Ints, Floats]:
        """The attacker's walks with -1 after the first target, and what each pays if not caught."""
        arrives = self.is_target[walks]
        arrives[:, 0] = False  # Nothing happens before the first step.
        over = arrives.cumsum(axis=1) > arrives
        struck = walks[np.arange(len(walks)), arrives.argmax(axis=1)]
        return np.where(over, -1, walks), np.where(arrives.any(axis=1), self.attacked[:, struck], 0)

    def captures(self, patrols: Ints, routes: Ints) -> NDArray[np.int16]:
        """The step at which each patrol catches each route of ``until_attack``, or else 0.

        ``patrols`` is shaped (patrols, guards, steps + 1).
        """
        captures = np.zeros((len(patrols), len(routes)), dtype=np.int16)
        guards_at = patrols.T.astype(np.int32, order="C")
        attacker_at = routes.T.astype(np.int32, order="C")
        for step in range(self.steps, 0, -1):
            for guard_at in guards_at[step]:
                np.copyto(captures, step, where=guard_at[:, None] == attacker_at[step])
        return captures

    def payoffs(self, patrols: Ints, walks: Ints) -> tuple[Floats, Floats]:
        """Both players' payoffs, for each patrol against each of the attacker's walks."""
        routes, uncaught = self.until_attack(walks)
        by_capture = self.caught[:, routes]
        by_capture[:, :, 0] = uncaught
        places = self.captures(patrols, routes) + np.arange(len(walks)) * (self.steps + 1)
        return by_capture[DEFENDER].take(places), by_capture[ATTACKER].take(places)

    @cached_property
    def _arc_keys(self) -> Ints:
        tails, heads = self.moves.nonzero()
        return tails.astype(np.int64) * len(self.nodes) + heads

"""Branch and bound on the attacks, with the linear relaxation. It suits many targets."""

import heapq
import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from stackga.arrays import Flags, Floats
from stackga_sse.bayesian.incumbent import Incumbent
from stackga_sse.bayesian.relaxation import Mixture, Relaxation

_HOPE = 0.5
"""A point is polished when it falls short of the best by less than this share of the gap."""
_FRACTIONAL = 1e-6


@dataclass(order=True)
class _Node:
    rank: float
    """Its bound, negated for the heap."""
    allowed: Flags | None = field(default=None, compare=False)
    branch: tuple[int, int, float] | None = field(default=None, compare=False)
    """Whether an attack was made or barred, which one, and how far its share had to move."""


class AttackTree:
    """Takes the node with the highest bound, and dives from it by making attacks."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._waiting: list[_Node] = []
        self._dive: _Node | None = _Node(-math.inf)
        self._closed = -math.inf
        """The highest bound of the parts that need no more search, or can get none."""

    @property
    def done(self) -> bool:
        return self._highest_open() <= self._incumbent.bar

    @property
    def ceiling(self) -> float:
        return max(self._highest_open(), self._closed)

    def step(self) -> None:
        incumbent, relaxation = self._incumbent, self._relaxation
        node, self._dive = self._dive or heapq.heappop(self._waiting), None
        allowed = np.ones(len(relaxation.kinds), bool) if node.allowed is None else node.allowed
        bound, mixture = relaxation.solve(allowed, incumbent.stop)
        incumbent.count_program()
        bound = min(bound, -node.rank)
        self._learn(node, bound)
        if mixture and bound > incumbent.bar:
            incumbent.offer(mixture.coverage, _HOPE * (bound - incumbent.bar))
            hopeless = allowed & (mixture.bounds_if_made <= incumbent.bar)
            self._closed = mixture.bounds_if_made[hopeless].max(initial=self._closed)
            allowed = allowed & ~hopeless
        choices = np.bincount(relaxation.kinds, allowed, len(incumbent.game.priors))
        if bound <= incumbent.bar:
            self._closed = max(self._closed, bound)
        elif (choices == 1).all():
            settled = incumbent.settle(relaxation.targets[allowed])
            self._closed = max(self._closed, min(bound, settled))
        elif choices.all():
            self._branch(allowed, allowed & (choices[relaxation.kinds] > 1), bound, mixture)

    def _branch(self, allowed: Flags, open_: Flags, bound: float, mixture: Mixture | None) -> None:
        """On the attack whose two branches promise to lower the bound most (pseudo-costs)."""
        kinds = self._relaxation.kinds
        shares = mixture.shares if mixture else np.zeros(len(kinds))
        moves = np.array([shares, 1 - shares])
        falls, tries = self._history
        typical = falls.sum(axis=1, keepdims=True) / tries.sum(axis=1, keepdims=True).clip(min=1)
        rates = (falls + typical) / (tries + 1) / (typical.max() or 1.0) + _FRACTIONAL
        scores = np.where(moves.min(axis=0) > _FRACTIONAL, 1 + (rates * moves).prod(axis=0), shares)
        attack = int(np.where(open_, scores, -1).argmax())
        itself = np.arange(len(kinds)) == attack
        barred = _Node(-bound, allowed & ~itself, (0, attack, moves[0, attack]))
        heapq.heappush(self._waiting, barred)
        made = allowed & (kinds != kinds[attack]) | itself
        self._dive = _Node(-bound, made, (1, attack, moves[1, attack]))

    def _learn(self, node: _Node, bound: float) -> None:
        if node.branch and node.branch[2] > _FRACTIONAL:
            side, attack, move = node.branch
            gap = -node.rank - self._incumbent.bar
            if 0 < gap < math.inf:
                self._history[:, side, attack] += min(-node.rank - bound, 2 * gap) / move, 1

    def _highest_open(self) -> float:
        nodes = [*self._waiting[:1], *filter(None, [self._dive])]
        return max((-node.rank for node in nodes), default=-math.inf)

    @cached_property
    def _relaxation(self) -> Relaxation:
        return Relaxation(self._incumbent.game)

    @cached_property
    def _history(self) -> Floats:
        """By side and attack: the falls in the bound for a whole move, summed, and their count."""
        return np.zeros((2, 2, len(self._relaxation.kinds)))

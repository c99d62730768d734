"""The operator's branch and cut: one search tree that lives on as attacks are added.

An attack only raises bounds, so no node is solved twice. The open node with the lowest bound goes
to the compiled search, which works through a part of its subtree.
"""

import heapq
import itertools
import math

import numpy as np
from numpy.typing import NDArray

from stackga import BudgetPlayer
from stackga.arrays import Ints, Rows
from stackga_cbsg.master import branching, simplex
from stackga_cbsg.master.envelope import Envelope
from stackga_cbsg.stress import StressModel

_NODES_AT_ONCE = 200
_SPARE_CUTS = 100
_ROUNDING = 1e-13


class DefenceTree:
    def __init__(self, model: StressModel, defender: BudgetPlayer) -> None:
        buses, top = len(defender.labels), defender.levels - 1
        self._lp = simplex.new_simplex(
            defender.step_efforts, model.nominal_index, buses + _SPARE_CUTS
        )
        # Until a bus has been branched on, its largest effect stands in for its pseudocosts.
        self._gains = np.full((2, buses, 2), 1e-2)
        self._gains[0] *= (abs(model.relief).max(axis=1) / top)[:, None]
        self._pending = branching.new_nodes(_NODES_AT_ONCE + 2, buses)
        self._set_aside = branching.new_nodes(2 * _NODES_AT_ONCE, buses)
        self._step_efforts = defender.step_efforts
        self._order = itertools.count()
        self._open: list[tuple[float, int, NDArray[np.int16]]] = []
        self._keep(model.nominal_index, np.array([0 * top, top]))
        self.nodes = 0

    @property
    def bound(self) -> float:
        """The least utility among the defences that were neither handed out nor cut off."""
        return self._open[0][0] if self._open else math.inf

    def grow(self, function: Envelope, effort: float, bar: float, cutoff: float) -> Rows:
        """Works on the nodes under ``bar``, and gives the defences that it meets."""
        pending, set_aside = self._pending, self._set_aside
        pending.bounds[0], _, pending.boxes[0] = heapq.heappop(self._open)
        pending.size[0], pending.moves[0], set_aside.size[0] = 1, 0.0, 0
        steps = self._step_efforts  # If they are equal, a fraction of one buys nothing.
        if steps[0] and (steps == steps[0]).all():
            effort = (effort * (1 + _ROUNDING)) // steps[0] * steps[0]
        self._lp.sides[simplex.BUDGET] = -effort * (1 + _ROUNDING)
        defences = np.empty((4, pending.boxes.shape[2]), np.int64)
        solved, found = branching.explore(
            function, self._lp, self._gains, pending, set_aside, defences, bar, cutoff
        )
        self.nodes += solved
        for nodes in (pending, set_aside):
            for bound, box in zip(
                nodes.bounds[: nodes.size[0]].tolist(), nodes.boxes, strict=False
            ):
                self._keep(bound, box)
        return defences[:found]

    def _keep(self, bound: float, box: Ints) -> None:
        # Among equal bounds the newest node comes first, which dives to a whole defence.
        heapq.heappush(self._open, (bound, -next(self._order), box.astype(np.int16)))

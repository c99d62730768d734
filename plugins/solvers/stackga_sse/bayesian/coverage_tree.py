"""Branch and bound on boxes of coverage. It suits few targets, and a very few types."""

import math

import numpy as np

from stackga_sse.bayesian.incumbent import Incumbent

_LEAVES_AT_ONCE = 4
_CELLS_AT_ONCE = 1_000_000
_WORK_PER_CELL = 3e-8


class CoverageTree:
    def __init__(self, incumbent: Incumbent, splits: int = 200) -> None:
        """Beyond a depth of ``splits``, a box is divided only by its attacks."""
        self._incumbent, game = incumbent, incumbent.game
        (types, size), priors, change = game.attacker.covered.shape, game.priors, game.attacker.gain
        rate = np.divide(-1, change, out=np.zeros(change.shape), where=change != 0)
        defender = priors[:, None] * np.array([game.defender.uncovered, game.defender.gain])
        self._stakes = np.array([game.attacker.uncovered, change, rate, *defender])
        most = splits + types + 2
        self._covers, self._payoffs = np.zeros((most, 2, size)), np.zeros((most, 2, types))
        self._allowed, self._bounds = np.zeros((most, types, size), bool), np.full(most, np.inf)
        self._covers[0, 1], self._allowed[0] = 1.0, True
        self._payoffs[0] = [[-np.inf], [np.inf]]
        self._depth, self._closed = 1, -math.inf

    @property
    def done(self) -> bool:
        return not self._depth

    @property
    def ceiling(self) -> float:
        return float(self._bounds[: self._depth].max(initial=self._closed))

    def step(self) -> None:
        try:
            self._explore()
        except BaseException:
            # Compiling cannot heed an interrupt, so it is cut off. What was found must survive.
            if not self._incumbent.stop.interrupted():
                raise
            self._closed = math.inf

    def _explore(self) -> None:
        from stackga_sse.bayesian.boxes import explore  # Small games end before they need Numba.

        incumbent, (types, size) = self._incumbent, self._allowed.shape[1:]
        leaves, point = np.empty((_LEAVES_AT_ONCE, types), np.int64), np.empty(size)
        before, bar = self.ceiling, incumbent.bar
        self._depth, nodes, filled, promising = explore(
            self._stakes,
            float(incumbent.game.resources),
            bar,
            self._covers,
            self._payoffs,
            self._allowed,
            self._bounds,
            self._depth,
            _CELLS_AT_ONCE // (types * size) + 1,
            leaves,
            point,
        )
        incumbent.work += 1e-4 + nodes * types * size * _WORK_PER_CELL
        if promising:
            incumbent.offer(point)
        settled = [min(incumbent.settle(each), before) for each in leaves[:filled]]
        self._closed = max(self._closed, bar, *settled)

"""The tie rule, and the tolerances that every game and solver shares.

Utilities within ``TOLERANCE`` of the best are equal. Then the cheaper strategy wins; then, for
the follower, the one better for the leader; then the lexicographically first. "Cheaper" compares
``Player.effort``, which ranks as the cost does and still ranks when the unit cost is 0.
"""

import numpy as np

from stackga.core.basics.arrays import Flags, Floats, Ints, Row, Rows

TOLERANCE = 1e-9
BUDGET = 1.0 + TOLERANCE
"""A strategy is affordable when its cost is at most this."""


def near_best(values: Floats) -> Flags:
    """Which values tie with the largest, along the last axis."""
    return values >= values.max(axis=-1, keepdims=True) - TOLERANCE


def choose(rows: Rows, utility: Floats, effort: Floats, favour: Floats | None = None) -> int:
    """The index of the winning strategy. For a follower, ``favour`` is the leader's utility."""
    favours = None if favour is None else favour[None]
    return int(choose_each(rows, utility[None], effort, favours)[0])


def choose_each(rows: Rows, utility: Floats, effort: Floats, favour: Floats | None = None) -> Ints:
    """``choose`` for each line of a table whose columns belong to ``rows``."""
    tied = near_best(utility)
    tied &= near_best(np.where(tied, -effort, -np.inf))
    if favour is not None:
        tied &= near_best(np.where(tied, favour, -np.inf))
    finalists = np.flatnonzero(tied.any(axis=0))
    ordered = finalists[np.lexsort(rows[finalists].T[::-1])]
    return ordered[tied[:, ordered].argmax(axis=1)]


class Contest:
    """Applies the rule to strategies that arrive in batches, in lexicographic order.

    Only strategies that could still win are kept, so memory stays flat however many tie.
    """

    def __init__(self, width: int, *, follower: bool) -> None:
        self._follower = follower
        self._rows = np.empty((0, width), dtype=np.int64)
        self._scores = np.empty((3, 0))

    def enter(self, rows: Rows, utility: Floats, effort: Floats, opponent_utility: Floats) -> None:
        scores = np.hstack([self._scores, [utility, effort, opponent_utility]])
        alive = np.flatnonzero(near_best(scores[0]))
        # A strategy is out when one that is at least as useful is also clearly cheaper.
        alive = alive[np.argsort(-scores[0, alive], kind="stable")]
        efforts = scores[1, alive]
        alive = np.sort(alive[efforts <= np.minimum.accumulate(efforts) + TOLERANCE])
        # Of strategies with the very same scores, only the first can win.
        deciding = scores[: 3 if self._follower else 2, alive]
        alive = alive[np.sort(np.unique(deciding, axis=1, return_index=True)[1])]
        self._rows = np.vstack([self._rows, rows])[alive]
        self._scores = scores[:, alive]

    def winner(self) -> tuple[Row, float, float]:
        """The winning row, with its utility and its opponent's."""
        utility, effort, opponent = self._scores
        best = choose(self._rows, utility, effort, opponent if self._follower else None)
        return self._rows[best], float(utility[best]), float(opponent[best])

"""Covert caps for many buses from one factorisation, that of the nominal Jacobian.

The extra demand is an unknown beside the voltages, and one more equation holds the lowest watched
voltage at the floor. Each iteration is a step of the chord method, plus as much of the state's
response to the demand as brings the first voltage down to the floor. No bus needs a bisection or a
factorisation of its own. The few buses that this cannot vouch for are left to continuation.
"""

import numpy as np

from stackga.arrays import Flags, Floats, Ints
from stackga_grid.continuation import FLOOR
from stackga_grid.jacobian import Solve
from stackga_grid.powerflow import PowerFlow

_CELLS_AT_ONCE = 1 << 16
_MOST_ITERATIONS = 60
_SETTLED = 1e-10
"""The last change of the state. That of the demand may be ten times as large."""
_LIFT = 1e-3


def direct_caps(flow: PowerFlow, nominal: Floats, places: Ints, watched: Ints) -> Floats:
    """The cap at each of ``places``, or NaN where the floor may not be what limits it."""
    caps = np.full(len(places), np.nan)
    solve = flow.factorise(nominal)
    if solve is None or not len(watched):
        return caps
    batch = max(_CELLS_AT_ONCE // flow.size, 4)
    with np.errstate(all="ignore"):
        for start in range(0, len(places), batch):
            some = slice(start, start + batch)
            caps[some] = _Batch(flow, solve, nominal, places[some], watched).caps()
    return caps


class _Batch:
    """Several buses at once, each with its own column of states."""

    def __init__(
        self, flow: PowerFlow, solve: Solve, nominal: Floats, places: Ints, watched: Ints
    ) -> None:
        self._flow, self._solve, self._places, self._watched = flow, solve, places, watched
        self._nominal = nominal
        units = np.zeros((flow.size, len(places)))
        units[places, np.arange(len(places))] = 1.0
        self._response = -solve(units)
        fall = -self._response[watched]
        self._demand_per_fall = np.where(fall > 1e-9 * np.abs(fall).max(axis=0), 1 / fall, np.nan)
        self._state = np.repeat(nominal[:, None], len(places), axis=1)
        self._demand = np.zeros(len(places))

    def caps(self) -> Floats:
        settled = self._settle(np.arange(len(self._places)), FLOOR, _SETTLED)
        caps = self._demand.copy()
        # Past the nose the equations hold too, but there a higher floor allows more demand.
        lift = min(_LIFT, (self._nominal[self._watched].min() - FLOOR) / 2)
        settled = self._settle(np.flatnonzero(settled), FLOOR + lift, lift / 100)
        before_nose = self._demand < caps * (1 - lift / 2)
        return np.where(settled & before_nose & (caps > 0), caps, np.nan)

    def _settle(self, columns: Ints, floor: float, tolerance: float) -> Flags:
        """Iterates these columns; which of all columns came to rest."""
        settled = np.zeros(len(self._places), dtype=bool)
        for _ in range(_MOST_ITERATIONS):
            if not len(columns):
                break
            change = self._iterate(columns, floor)
            settled[columns[change < tolerance]] = True
            columns = columns[(change >= tolerance) & (change < 10)]
        return settled

    def _iterate(self, columns: Ints, floor: float) -> Floats:
        state, places, each = self._state[:, columns], self._places[columns], range(len(columns))
        mismatch = self._flow.mismatch(state)
        mismatch[places, each] += self._demand[columns]
        step = -self._solve(mismatch)
        room = state[self._watched] + step[self._watched] - floor
        growth = np.fmin.reduce(room * self._demand_per_fall[:, columns], axis=0)
        step += growth * self._response[:, columns]
        self._state[:, columns] = state = state + step
        self._demand[columns] += growth
        change = np.maximum(np.abs(step).max(axis=0), np.minimum(np.abs(growth) / 10, 1))
        # A voltage that rose at first may have fallen since, unseen by the step above.
        return np.where(state[self._watched].min(axis=0) > floor - 1e-9, change, change + 1)

"""Follows the operating point as demand grows, so it never lands on a low-voltage solution."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from stackga.arrays import Floats, Ints
from stackga_grid.powerflow import PowerFlow

FLOOR = 0.9
"""The lowest voltage that goes unnoticed."""

_FIRST_STEP = 0.04
_SHORTEST_STEP = 1e-9
_MOST_STEPS = 400
_MOST_CORRECTIONS = 12
_STRAIGHT_ENOUGH = 0.9
"""The cosine of the sharpest turn in one step."""
_FARTHEST = 10.0
"""Behind a series capacitor, demand can raise a voltage without end. The path stops at this one."""


@dataclass(frozen=True)
class Limit:
    """How far demand can grow. ``state`` is the power flow's solution there."""

    factor: float
    state: Floats
    found: bool = True
    """False when the path ended before a low voltage or the nose, so more may be possible."""


@dataclass(frozen=True)
class _Point:
    state: Floats
    factor: float
    tangent: Floats
    """The path's direction among states, of length 1."""
    slope: float
    """The factor's growth along the tangent. It turns negative at the nose."""


class _LostPathError(Exception):
    pass


def follow(
    flow: PowerFlow, start: Floats, direction: Floats, watched: Ints, most: float = np.inf
) -> Limit:
    """The largest multiple of ``direction`` that can be added to the demand at ``start``.

    The limit is the nose of the voltage curve, the point where a ``watched`` place of the state
    falls to ``FLOOR``, or ``most``, whichever comes first.
    """
    with np.errstate(all="ignore"):
        try:
            return _Path(flow, start, direction, watched, most).limit()
        except _LostPathError:
            return Limit(0.0, start, found=False)


def solve_with(flow: PowerFlow, extra: Floats) -> Floats | None:
    """The operating point with ``extra`` demand; None if the grid collapses on the way there."""
    if flow.nominal is None:
        return flow.solve_afresh(extra)
    if not extra.any():
        return flow.nominal
    state = flow.solve(flow.nominal, extra, steadily=True)
    if state is not None:
        return state
    limit = follow(flow, flow.nominal, extra, np.empty(0, dtype=np.int64), most=1.0)
    return limit.state if limit.factor > 1 - 1e-9 else None


class _Path:
    """Pseudo-arclength continuation."""

    def __init__(
        self, flow: PowerFlow, start: Floats, direction: Floats, watched: Ints, most: float
    ) -> None:
        self._flow, self._direction, self._watched, self._most = flow, direction, watched, most
        self._origin = self._point(start, 0.0, self._solutions(start, 0.0)[1], None)

    def limit(self) -> Limit:
        here, step = self._origin, _FIRST_STEP
        for _ in range(_MOST_STEPS):
            length = step / np.abs(here.tangent).max()
            try:
                ahead = self._advance(here, length)
                if self._room(ahead) < 0:
                    return self._limit_within(here, length)
                here, step = ahead, step * 1.5
            except _LostPathError:
                step /= 3
            if step < _SHORTEST_STEP or np.abs(here.state - self._origin.state).max() > _FARTHEST:
                break
        return Limit(here.factor, here.state, found=False)

    def _limit_within(self, here: _Point, length: float) -> Limit:
        def point_at(distance: float) -> _Point:
            return self._advance(here, distance) if distance else here

        last = point_at(brentq(lambda at: self._room(point_at(at)), 0.0, length, xtol=1e-13))
        # Past ``most`` and back under it, around the nose, all in one step.
        if last.factor > self._most * (1 + 1e-9):
            raise _LostPathError
        return Limit(last.factor, last.state)

    def _room(self, point: _Point) -> float:
        """Positive before the limit, and negative just past it."""
        above_floor = point.state[self._watched].min(initial=np.inf) - FLOOR
        return min(above_floor, point.slope / self._origin.slope, 1 - point.factor / self._most)

    def _advance(self, here: _Point, length: float) -> _Point:
        """Steps along the tangent, then returns to the path at right angles to it."""
        state, factor = here.state + length * here.tangent, here.factor + length * here.slope
        previous = np.inf
        for _ in range(_MOST_CORRECTIONS):
            correction, response = self._solutions(state, factor)
            growth = -float((here.tangent @ correction) / (here.tangent @ response))
            step = correction + growth * response
            state, factor, size = state + step, factor + growth, np.abs(step).max()
            if size < 1e-9:
                return self._point(state, factor, response, here)
            if not size < previous:
                break
            previous = size
        raise _LostPathError

    def _solutions(self, state: Floats, factor: float) -> tuple[Floats, Floats]:
        """Newton's step at a fixed factor, and the state's response to the factor."""
        solve = self._flow.factorise(state)
        if solve is None:
            raise _LostPathError
        mismatch = self._flow.mismatch(state) + factor * self._direction
        return -solve(mismatch), -solve(self._direction)

    @staticmethod
    def _point(state: Floats, factor: float, response: Floats, behind: _Point | None) -> _Point:
        slope = float(1 / np.linalg.norm(response))
        turn = 1.0 if behind is None else float(behind.tangent @ response) * slope
        if not (abs(turn) > _STRAIGHT_ENOUGH and np.isfinite(slope)):
            raise _LostPathError
        slope *= np.sign(turn)
        return _Point(state, float(factor), response * slope, slope)

"""The rule by which generators reach and leave their reactive limits.

Beside its angle, a row has one free quantity: its generators' output while they hold their
set-point, and otherwise its voltage. Its mode lasts while that quantity is in a range.
"""

import math

from stackga.arrays import Floats
from stackga_grid.powerflow.arrays import (
    AT_LEAST,
    AT_MOST,
    FLOOR,
    HOLDING,
    LEAST,
    LOAD,
    MAGNITUDE,
    MODE,
    MOST,
    REACTIVE,
    SET_POINT,
    Flag,
    inner,
)

TOLERANCE = 1e-9
"""How far a quantity may be out of its range, so that rounding switches nothing."""


@inner
def free_range(bounds: Floats, state: Floats, row: int) -> tuple[int, float, float]:
    """The column of the row's free quantity, and the least and the most that it may be."""
    mode = state[row, MODE]
    if mode == LOAD:
        return MAGNITUDE, bounds[row, FLOOR], math.inf
    if mode == HOLDING:
        return REACTIVE, bounds[row, LEAST], bounds[row, MOST]
    low = bounds[row, SET_POINT] if mode == AT_LEAST else -math.inf
    high = bounds[row, SET_POINT] if mode == AT_MOST else math.inf
    return MAGNITUDE, low, high


@inner
def switch(bounds: Floats, state: Floats, row: int, rising: bool) -> None:
    """Puts generators at the limit that their output has reached, or back on their set-point."""
    if state[row, MODE] == HOLDING:
        state[row, MODE] = AT_MOST if rising else AT_LEAST
        state[row, REACTIVE] = bounds[row, MOST] if rising else bounds[row, LEAST]
    else:
        state[row, MODE], state[row, MAGNITUDE] = HOLDING, bounds[row, SET_POINT]


@inner
def out_of_range(bounds: Floats, state: Floats, switching: Flag) -> int:
    """How many rows are. With ``switching``, only generators count, and they are switched."""
    count = 0
    for row in range(len(state)):
        column, low, high = free_range(bounds, state, row)
        value = state[row, column]
        if value < low - TOLERANCE or value > high + TOLERANCE:
            if switching:
                if state[row, MODE] == LOAD:
                    continue
                switch(bounds, state, row, value > high)
            count += 1
    return count

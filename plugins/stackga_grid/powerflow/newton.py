"""Newton's method in polar form, for an injection of ``base + factor * direction``."""

import math

from stackga.arrays import Floats
from stackga_grid.network import Complexes
from stackga_grid.powerflow.arrays import (
    ANGLE,
    HOLDING,
    MAGNITUDE,
    MODE,
    REACTIVE,
    REFERENCE,
    Flag,
    System,
    Work,
    entry,
    inner,
)
from stackga_grid.powerflow.sparse_lu import factorise, solve
from stackga_grid.powerflow.switching import out_of_range

FACTOR = -1
"""In place of a row: what is held fixed is the factor."""

_MOST_ITERATIONS = 12
_LONGEST_STEP = 0.5


@entry
def linearise(
    system: System,
    work: Work,
    state: Floats,
    base: Complexes,
    direction: Complexes,
    factor: float,
    sides: Floats,
) -> int:
    """Fills ``sides`` as a ``Work.solution``. Gives the number of the Jacobian's negative pivots.

    Its parity is the determinant's sign, which changes where a curve turns back. The number itself
    also tells the upper branch from one on which two areas have collapsed.
    """
    blocks, voltage = work.blocks, work.voltage
    for row in range(len(state)):
        angle, magnitude = state[row, ANGLE], state[row, MAGNITUDE]
        voltage[row] = complex(magnitude * math.cos(angle), magnitude * math.sin(angle))
    for row in range(len(state)):
        mode, power, own = state[row, MODE], 0j, system.diagonal[row]
        for at in range(system.starts[row], system.starts[row + 1]):
            other = system.columns[at]
            flow = voltage[row] * (system.admittance[at] * voltage[other]).conjugate()
            if mode == REFERENCE:
                flow = 0j
            per_volt = 0.0 if state[other, MODE] == HOLDING else 1 / state[other, MAGNITUDE]
            blocks[at, 0], blocks[at, 1] = flow.imag, flow.real * per_volt
            blocks[at, 2], blocks[at, 3] = -flow.real, flow.imag * per_volt
            power += flow
        blocks[own, 0] -= power.imag
        blocks[own, 2] += power.real
        rate = direction[row]
        sides[row, 0] = base[row].real + factor * rate.real - power.real
        sides[row, 1] = base[row].imag + factor * rate.imag - power.imag + state[row, REACTIVE]
        sides[row, 2], sides[row, 3] = rate.real, rate.imag
        if mode == REFERENCE:
            blocks[own, 0] = blocks[own, 3] = 1.0
            sides[row, 0] = sides[row, 1] = sides[row, 2] = sides[row, 3] = 0.0
        elif mode == HOLDING:
            blocks[own, 3] = -1.0
        else:
            blocks[own, 1] += power.real / state[row, MAGNITUDE]
            blocks[own, 3] += power.imag / state[row, MAGNITUDE]
    factorise(system, blocks, work.entry_of_column)
    solve(system, blocks, sides)
    negative = 0
    for row in range(len(state)):
        own = system.diagonal[row]
        reverses = blocks[own, 0] * blocks[own, 3] < blocks[own, 1] * blocks[own, 2]
        negative += reverses != (state[row, MODE] == HOLDING)
    return negative


@inner
def move(state: Floats, solution: Floats, steps: float, growth: float) -> float:
    """Adds Newton's step, so many times, and the effect of a growth of the factor.

    Gives the largest change of an angle or a voltage; infinite if that leaves no valid state.
    """
    largest = 0.0
    for row in range(len(state)):
        turn = steps * solution[row, 0] + growth * solution[row, 2]
        change = steps * solution[row, 1] + growth * solution[row, 3]
        state[row, ANGLE] += turn
        if state[row, MODE] == HOLDING:
            state[row, REACTIVE] += change
        else:
            state[row, MAGNITUDE] += change
            largest = max(largest, abs(change))
        largest = max(largest, abs(turn))
        if not (state[row, MAGNITUDE] > 0 and abs(turn + change) < math.inf):
            return math.inf
    return largest


@inner
def correct(
    system: System,
    work: Work,
    base: Complexes,
    direction: Complexes,
    factor: float,
    row: int,
    unknown: int,
    switching: Flag,
    tolerance: float,
) -> tuple[float, int]:
    """Takes ``work.trial`` to the curve, while one of a row's two unknowns keeps its value.

    Gives the factor there and the number of negative pivots. The factor is NaN if it fails, as it
    does unless each step is shorter than the last: one that wanders may end on another branch.
    """
    state, solution, previous = work.trial, work.solution, _LONGEST_STEP
    mode = state[row, MODE]
    if switching:
        out_of_range(system.bounds, state, switching)
    for _ in range(_MOST_ITERATIONS):
        if row != FACTOR and unknown and state[row, MODE] != mode:
            break
        negative = linearise(system, work, state, base, direction, factor, solution)
        growth = 0.0 if row == FACTOR else -solution[row, unknown] / solution[row, 2 + unknown]
        factor += growth
        length = move(state, solution, 1.0, growth)
        if not length < previous:
            break
        previous = length
        if switching and out_of_range(system.bounds, state, switching):
            previous = _LONGEST_STEP
        elif length < tolerance:
            return factor, negative
    return math.nan, 0

"""How much of a change a grid bears, and how far its load can grow after that."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from stackga.arrays import Flags, Floats, Ints
from stackga_grid.powerflow.flow import Ending, PowerFlow

_POINTS = 30


@dataclass(frozen=True, eq=False)
class Margins:
    """For each of some changes to the grid."""

    share_borne: Floats
    """How far the solution goes as the change rises from nothing to its full size, which is 1."""
    borne: Floats
    """The state there."""
    loadability: Floats
    """The largest factor on all load and active generation; NaN unless the change is borne."""
    last: Floats
    """The state where the last curve ended."""
    endings: Ints
    """Why it did. If it was lost, its figure is only a lower bound."""

    @property
    def solves(self) -> Flags:
        return ~np.isnan(self.loadability)

    @property
    def lost(self) -> Flags:
        return self.endings == Ending.LOST


def margins(flow: PowerFlow, load: Floats, support: Floats) -> Margins:
    """Each has a line for each change: reactive ``load`` grows with the rest, ``support`` not."""
    assert flow.nominal is not None
    change = 1j * (support - load)
    rising = flow.follow(flow.nominal, change, most=1.0)
    solves = rising.endings == Ending.REACHED
    growing = flow.follow(rising.states[solves], flow.growth - 1j * load[solves], change[solves])
    loadability, last, endings = np.full(len(load), np.nan), rising.states.copy(), rising.endings
    loadability[solves] = np.where(growing.endings == Ending.ENDLESS, np.inf, 1 + growing.factors)
    last[solves], endings[solves] = growing.states, growing.endings
    return Margins(rising.factors, rising.states, loadability, last, endings)


def pv_curve(
    flow: PowerFlow, load: Floats, support: Floats, first: float = 1.0
) -> tuple[Floats, Floats] | None:
    """Load factors from ``first`` to the end of one change's curve, and the voltages at each.

    None if the change has no solution at ``first``, or the curve has no end.
    """
    assert flow.nominal is not None
    growth = flow.growth - 1j * load
    added = 1j * (support - load) + (first - 1) * growth
    start = flow.follow(flow.nominal, added[None], most=1.0)
    if start.endings[0] != Ending.REACHED:
        return None
    end = flow.follow(start.states, growth[None], added)
    if end.endings[0] == Ending.ENDLESS:
        return None
    # Closer together toward the nose, where the voltage falls as a square root.
    rises = end.factors[0] * (1 - np.linspace(1, 0, _POINTS) ** 2)
    states = [start.states]
    for here, ahead in pairwise(rises[:-1]):
        step = flow.follow(states[-1], growth[None], added + here * growth, ahead - here)
        states.append(step.states)
    return first + rises, flow.magnitude(np.concatenate([*states, end.states]))

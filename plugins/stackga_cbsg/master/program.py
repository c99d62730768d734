"""The mixed-integer programme over a defence's switches and the attacker's utility."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from stackga.abilities import Stop
from stackga.arrays import Floats
from stackga.highs import silenced
from stackga_cbsg.master.cuts import Cuts
from stackga_cbsg.master.switches import Switches

_SCALE = 1e3
"""Brings HiGHS's tolerances, which are absolute, well under that of the tie rule."""
_SOLVED, _STOPPED, _INFEASIBLE = 0, 1, 2
_ATTEMPTS = (
    {"mip_feasibility_tolerance": 1e-9},
    {"mip_feasibility_tolerance": 1e-8, "presolve": False},
    {"mip_feasibility_tolerance": 3e-7},
)
"""HiGHS sometimes rejects its own answer for missing the tolerance by a rounding error."""


@dataclass(frozen=True)
class Solution:
    switches: Floats | None
    bound: float
    """The objective is nowhere lower; infinite when nothing is feasible."""
    complete: bool


def minimise(
    switches: Switches,
    cuts: Cuts,
    utilities: tuple[float, float],
    most_effort: float,
    stop: Stop,
    *,
    effort: bool = False,
) -> Solution:
    """The least utility within the range ``utilities``, or else the least ``effort``."""
    constants, slopes = cuts
    order = switches.in_order()
    constraints = [
        LinearConstraint(_with_utility(-_SCALE * slopes, 1.0), lb=_SCALE * constants),
        LinearConstraint(_with_utility(order, 0.0), lb=0.0),
        LinearConstraint(
            _with_utility(_SCALE * switches.efforts[None], 0.0), ub=_SCALE * most_effort
        ),
    ]
    ones = np.ones(switches.count)
    objective = np.append(_SCALE * switches.efforts, 0) if effort else np.append(0 * ones, 1)
    lowest, highest = _SCALE * np.array(utilities)
    for settings in _ATTEMPTS:
        options = {"mip_rel_gap": stop.gap, "mip_abs_gap": 1e-8, **settings}
        if math.isfinite(stop.deadline):
            options["time_limit"] = stop.seconds_left()
        with silenced():
            found = milp(
                objective,
                constraints=[each for each in constraints if each.A.shape[0]],
                integrality=np.append(ones, 0),
                bounds=Bounds(np.append(0 * ones, lowest), np.append(ones, highest)),
                options=options,
            )
        if found.status in (_SOLVED, _STOPPED, _INFEASIBLE):
            break
    if found.status == _INFEASIBLE:
        return Solution(None, math.inf, complete=True)
    if found.status not in (_SOLVED, _STOPPED) or found.x is None:
        return Solution(None, -math.inf, complete=False)
    return Solution(found.x[:-1], found.mip_dual_bound / _SCALE, found.status == _SOLVED)


def _with_utility(matrix: Floats | sparse.csr_array, coefficient: float) -> sparse.csr_array:
    column = sparse.csr_array(np.full((matrix.shape[0], 1), coefficient))
    return sparse.hstack([sparse.csr_array(matrix), column], format="csr")

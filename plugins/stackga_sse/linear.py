"""Linear programs over probabilities, solved more tightly than HiGHS does by default."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from stackga import ties
from stackga.abilities import Stop
from stackga.arrays import Floats
from stackga.highs import silenced

_TIGHT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_WIDEST_ROW = 1e6
_MAGNIFICATION = 1e5
_SOLVED, _OUT_OF_TIME, _INFEASIBLE = 0, 1, 2


class Unsolved(Exception):
    """HiGHS ran out of time or precision, so the program proves nothing."""


@dataclass(frozen=True)
class Optimum:
    point: Floats
    prices: Floats
    """The dual value of each inequality."""


def maximise(
    gains: Floats, rows: Any, limits: Floats, stop: Stop, *, sum_to_one: bool = False
) -> Optimum | None:
    """The best point in [0, 1]ⁿ with ``rows @ point <= limits``; None when there is none.

    HiGHS accepts small violations, which here could make the follower prefer another reply. When
    it does, the program is solved again, magnified about the first answer.
    """
    rows = sparse.csr_array(rows)
    row_units, gain_unit = _units(rows), _units(sparse.csr_array(gains[None]))[0]
    scaled = sparse.diags_array(1 / row_units) @ rows
    ones = np.ones((int(sum_to_one), len(gains)))
    point = np.zeros(len(gains))
    for zoom in (1.0, _MAGNIFICATION):
        found = _solve(
            stop,
            c=-gains / gain_unit,
            A_ub=scaled,
            b_ub=zoom * (limits - rows @ point) / row_units,
            A_eq=ones,
            b_eq=zoom * (1 - ones @ point),
            bounds=zoom * np.column_stack([-point, 1 - point]),
        )
        if found is None:
            return None
        point = np.clip(point + found.x / zoom, 0, 1)
        if (rows @ point <= limits + ties.TOLERANCE / 100).all():
            break
    return Optimum(point, np.maximum(-found.ineqlin.marginals, 0) * gain_unit / row_units)


def _solve(stop: Stop, **program: Any) -> Any:
    for method in ("highs-ds", "highs-ipm"):
        options = {**_TIGHT, "presolve": False, "time_limit": stop.seconds_left()}
        with silenced():
            found = linprog(**program, method=method, options=options)
        if found.status == _SOLVED:
            return found
        # SciPy gives a model that HiGHS refuses the same status as an infeasible one.
        if found.status == _INFEASIBLE and "infeasible" in found.message.lower():
            return None
        if found.status == _OUT_OF_TIME:
            break
    raise Unsolved(found.message)


def _units(rows: Any) -> Floats:
    """Midway between each row's smallest and largest entries, as HiGHS drops very small ones."""
    sizes = abs(rows)
    sizes.eliminate_zeros()
    largest = sizes.max(axis=1).toarray().ravel()
    sizes.data = 1 / sizes.data
    spread = largest * sizes.max(axis=1).toarray().ravel()
    return np.where(largest > 0, largest / np.sqrt(np.clip(spread, 1, _WIDEST_ROW**2)), 1.0)

"""Linear programs over probabilities, solved more tightly than HiGHS does by itself."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from stackga import ties
from stackga.abilities import Stop
from stackga.arrays import Floats
from stackga.optimise.program import Program, Solution
from stackga_sse.commitment import ROUNDING

_NEIGHBOURHOOD = 1e-6


def maximise(
    gains: Floats, rows: Any, limits: Floats, stop: Stop, *, sum_to_one: bool = False
) -> Solution:
    """The best point in [0, 1]ⁿ with ``rows @ point <= limits``. Its bound allows for rounding.

    HiGHS accepts small violations, which here could make the follower prefer another reply. When
    it does, the program is solved again, magnified about the first answer.
    """
    rows = sparse.csr_array(rows)

    def about(centre: Floats, reach: float) -> Solution:
        program = Program(maximise=True)
        program.add_columns(gains, np.maximum(-centre, -reach), np.minimum(1 - centre, reach))
        program.add_rows(rows, upper=limits - rows @ centre)
        if sum_to_one:
            program.add_rows(np.ones(len(gains)), 1 - centre.sum(), 1 - centre.sum())
        return program.solve(stop)

    found = about(np.zeros(len(gains)), 1.0)
    point = found.point
    if point is not None:
        allowed = ties.TOLERANCE / 100 + ROUNDING / 10 * (abs(rows) @ point)
        if (rows @ point > limits + allowed).any():
            step = about(point, _NEIGHBOURHOOD).point
            point = point if step is None else np.clip(point + step, 0, 1)
    return replace(found, point=point, bound=found.bound + found.error)

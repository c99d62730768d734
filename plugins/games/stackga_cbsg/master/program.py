"""The mixed-integer programme over a defence's switches and the attacker's utility."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stackga.abilities import Stop
from stackga.arrays import Floats, Ints, Row
from stackga.optimise.program import Program
from stackga_cbsg.master.cuts import Cuts
from stackga_cbsg.master.switches import Switches

_ROUNDING = 1e-14
_MOST_COVERS = 50


@dataclass(frozen=True)
class ProgramSolution:
    defence: Row | None
    bound: float
    """The objective is nowhere lower; infinite when nothing is feasible."""
    complete: bool


class DefenceProgram:
    """HiGHS may overspend by its tolerance, so ``affordable`` has the last word on effort."""

    def __init__(
        self,
        switches: Switches,
        cuts: Cuts,
        utilities: tuple[float, float],
        most_effort: float,
        affordable: Callable[[Row], bool],
    ) -> None:
        self._switches, self._affordable, (constants, slopes) = switches, affordable, cuts
        self._program = program = Program(settings={"mip_heuristic_run_feasibility_jump": False})
        self._on = program.add_columns(np.zeros(switches.count), 0, 1, integer=True)
        self._utility = program.add_columns(0.0, *utilities)
        # Huge caps make a cut the small difference of huge terms.
        rounding = _ROUNDING * (abs(constants) + abs(slopes).sum(axis=1))
        program.add_rows(np.column_stack([-slopes, np.ones(len(slopes))]), constants - rounding)
        program.add_rows(switches.in_order(), lower=0, columns=self._on)
        program.add_rows(switches.efforts, upper=most_effort, columns=self._on)

    def least_utility(self, stop: Stop) -> ProgramSolution:
        self._program.set_costs(self._utility, 1.0)
        return self._solve(stop)

    def least_effort(self, stop: Stop) -> ProgramSolution:
        self._program.set_costs(self._on, self._switches.efforts)
        return self._solve(stop)

    def _solve(self, stop: Stop) -> ProgramSolution:
        bound = -math.inf
        for _ in range(_MOST_COVERS):
            found = self._program.solve(stop)
            bound = max(bound, found.bound - found.error)
            if found.point is None:
                return ProgramSolution(None, bound, found.proven)
            on = found.point[self._on]
            if self._affordable(defence := self._switches.defence(on)):
                is_close = found.value - bound <= stop.gap * abs(found.value) + 2 * found.error
                return ProgramSolution(defence, bound, found.proven or is_close)
            cover = self._cover(on)
            self._program.add_rows(np.ones(len(cover)), upper=len(cover) - 1, columns=cover)
        return ProgramSolution(None, bound, complete=False)

    def _cover(self, on: Floats) -> Ints:
        """The fewest of these switches that are still too dear together."""
        for switch in np.argsort(self._switches.efforts, kind="stable"):
            fewer = np.where(self._on == switch, 0.0, on)
            if on[switch] and not self._affordable(self._switches.defence(fewer)):
                on = fewer
        return np.flatnonzero(on)

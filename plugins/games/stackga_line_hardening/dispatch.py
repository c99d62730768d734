"""The operator's linear programs. A dispatch is the net MW that each bus injects."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from stackga import InputError
from stackga.abilities import Stop
from stackga.arrays import Floats
from stackga.errors import listing
from stackga.optimise.program import Program
from stackga_line_hardening.grid import Cuts, DcGrid

Band = tuple[float, float, float]
"""A part of a branch's flow: its least and most as shares of the limit, and its price."""

_FREE: Sequence[Band] = [(-1, 1, 0)]
_DEARER_NEAR_LIMITS: Sequence[Band] = [
    (-0.4, 0.4, 0),
    (0, 0.3, 1),
    (-0.3, 0, -1),
    (0, 0.3, 5),
    (-0.3, 0, -5),
]
_SHED_PRICE_BESIDE_BANDS = 0.05


class _ToTheEnd(Stop):
    """A payoff has no partial answer, so it is finished even after an interrupt."""

    def seconds_left(self) -> float:
        return math.inf


class _PowerFlow:
    """Columns: generation, shed load and angles by bus, then each band of flow by branch."""

    def __init__(self, grid: DcGrid, bands: Sequence[Band], shed_price: float) -> None:
        self._grid = grid
        self._cuts: Cuts = ()
        buses, incidence, self.program = len(grid.buses), grid.incidence(), Program()
        self._made = self.program.add_columns(np.zeros(buses), upper=grid.supply)
        self.shed = self.program.add_columns(np.full(buses, shed_price), upper=grid.load)
        self.program.add_columns(np.zeros(buses), -math.inf)
        least, most, prices = np.array(bands, dtype=float).T[:, :, None]
        rated = np.isfinite(grid.limit)
        unlimited = np.where(prices == 0, math.inf, 0)
        limit = np.where(rated, grid.limit, 0)
        self._least = np.where(rated, least * limit, -unlimited)
        self._most = np.where(rated, most * limit, unlimited)
        costs = np.broadcast_to(prices, self._most.shape)
        flows = self.program.add_columns(costs, self._least.ravel(), self._most.ravel())
        self._flows = flows.reshape(costs.shape)
        each, drops = sparse.eye_array(buses), sparse.diags_array(grid.reactance)
        laws = sparse.block_array(
            [
                [each, each, None, *[-incidence] * len(bands)],
                [None, None, -incidence.T, *[drops] * len(bands)],
            ]
        )
        sums = np.concatenate([grid.load, np.zeros(len(grid.branches))])
        self._angle_laws = self.program.add_rows(laws, sums, sums)[buses:]

    def solve(self, cuts: Cuts) -> Floats | None:
        """The best point."""
        program, changed, self._cuts = self.program, [*{*self._cuts, *cuts}], cuts
        cut = np.array([branch in cuts for branch in changed], dtype=bool)
        least, most = (np.where(cut, 0, each[:, changed]) for each in (self._least, self._most))
        program.set_bounds(self._flows[:, changed], least, most)
        slack = np.where(cut, math.inf, 0)
        program.set_row_bounds(self._angle_laws[changed], -slack, slack)
        solution = program.solve(_ToTheEnd())
        return solution.point if solution.status == "optimal" else None

    def dispatch(self, point: Floats) -> Floats:
        return point[self._made] + point[self.shed] - self._grid.load


class LeastShedding(_PowerFlow):
    def __init__(self, grid: DcGrid) -> None:
        super().__init__(grid, _FREE, 1.0)

    def by_bus(self, cuts: Cuts) -> Floats:
        """The MW shed."""
        if (point := self.solve(cuts)) is None:
            grid = self._grid
            raise InputError(
                f"{grid.name}: HiGHS cannot solve the DC power flow with "
                f"{listing(grid.branches[cut] for cut in cuts) or 'no branch'} cut. Look for "
                "reactances or ratings of very different sizes."
            )
        return point[self.shed]


class HeadroomDispatch(_PowerFlow):
    """Keeps flows far from their limits, so that the dispatch survives other cuts too."""

    def __init__(self, grid: DcGrid) -> None:
        super().__init__(grid, _DEARER_NEAR_LIMITS, _SHED_PRICE_BESIDE_BANDS)
        total = np.ones(len(grid.buses))
        self._total = self.program.add_rows(total, upper=grid.load.sum(), columns=self.shed)

    def within(self, most_shed: float, cuts: Cuts) -> Floats | None:
        self.program.set_row_bounds(self._total, -math.inf, most_shed)
        point = self.solve(cuts)
        return None if point is None else self.dispatch(point)

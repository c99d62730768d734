"""The load that each attack sheds: one attack at a time, or all that beat an incumbent."""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from stackga.abilities import Stop
from stackga.arrays import Flags, Floats
from stackga_line_hardening import screening
from stackga_line_hardening.dispatch import HeadroomDispatch, LeastShedding
from stackga_line_hardening.grid import Cuts, DcGrid
from stackga_line_hardening.screening import HALF_WATT, Contingency, DcNetwork, Pool

_MOST_FACTORS = 1 << 26
_LARGEST_FACTOR = 100
_POOL_NUMBERS = 1 << 24
_MOST_POOLED = 1 << 17
_MOST_REMEMBERED = 1 << 20
_FLOWS_BETWEEN_LOOKS = 1 << 21
_SHARE_OF_ROOM = 0.6


@dataclass
class Incumbent:
    """An attack passes if it sheds more, or as much while it wins the tie against ``rival``."""

    shed: float
    rival: Cuts = ()

    def passed_by(self, shed: float, cuts: Cuts) -> bool:
        return (shed, -len(cuts), cuts) > (self.shed, -len(self.rival), self.rival)


class Operator(threading.local):
    """What it remembers saves time, and changes no answer. Each thread has its own memory."""

    def __init__(self, grid: DcGrid) -> None:
        self.grid = grid
        self._known: dict[Cuts, float] = {}

    def __reduce__(self) -> tuple[type, tuple[DcGrid]]:
        return Operator, (self.grid,)

    def shed(self, cuts: Cuts) -> float:
        """The least MW, to the watt, so that equal outcomes tie in spite of rounding."""
        if (shed := self._known.get(cuts)) is None:
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            least = self._begin(cuts, len(cuts))[1] if cuts else -1
            least = least if least >= 0 else float(self._least.by_bus(cuts).sum())
            self._known[cuts] = shed = round(least, 6)
        return shed

    def shed_by_bus(self, cuts: Cuts) -> Floats:
        """One of the ways to shed the least, and always the same one."""
        return LeastShedding(self.grid).by_bus(cuts).round(6)

    def attacks_past(
        self, incumbent: Incumbent, fixed: Cuts, free: Flags, most: int, stop: Stop
    ) -> Iterator[tuple[Cuts, float] | None]:
        """Those that add free branches to ``fixed``, up to ``most`` cuts, with what they shed.

        The caller may raise the incumbent in between. A None comes last if the time runs out.
        """
        choices = np.flatnonzero(free)
        after = np.full(len(free) + 1, -1)
        after[np.append(-1, choices)] = np.append(choices, -1)
        network, pool, outage = self._network, self._pool, self._begin(fixed, most)[0]
        depths, steps = np.array([len(fixed), len(fixed), most]), _FLOWS_BETWEEN_LOOKS // len(free)
        state = screening.DOUBTFUL
        while state != screening.DONE:
            if state == screening.DOUBTFUL:
                cuts = tuple(sorted(outage.cuts[1 : depths[0] + 1].tolist()))
                if incumbent.passed_by(shed := self.shed(cuts), cuts):
                    yield cuts, shed
                if shed <= incumbent.shed and outage.trust[len(cuts)]:
                    self._pool_a_dispatch(
                        outage, cuts, shed + _SHARE_OF_ROOM * (incumbent.shed - shed)
                    )
            if not stop.seconds_left():
                yield None
                return
            rival = np.array(incumbent.rival, dtype=np.int64)
            state = screening.advance(
                network, outage, pool, after, depths, incumbent.shed, rival, steps
            )

    def _pool_a_dispatch(self, outage: Contingency, cuts: Cuts, most_shed: float) -> None:
        pool = self._pool
        if (dispatch := self._headroom.within(most_shed + HALF_WATT / 2, cuts)) is not None:
            pool.dispatches[pool.size[0]] = dispatch
            screening.keep(self._network, outage, pool, len(cuts), math.inf)

    def _begin(self, cuts: Cuts, most: int) -> tuple[Contingency, float]:
        network, places = self._network, most + 1
        cut, buckets, kept = np.zeros((3, places), dtype=np.int64)
        shifts, flows = np.empty((2, places, len(network.limit)))
        islands = np.empty((places, len(network.load)), dtype=np.int64)
        trust, shed = np.full(places, float(network.factors.size > 0)), np.full(places, np.inf)
        sums = np.empty((4, len(network.load)))
        outage = Contingency(cut, shifts, trust, islands, buckets, kept, flows, shed, sums)
        cut[1 : len(cuts) + 1] = cuts
        return outage, screening.begin(network, outage, self._pool, len(cuts))

    @cached_property
    def _least(self) -> LeastShedding:
        return LeastShedding(self.grid)

    @cached_property
    def _headroom(self) -> HeadroomDispatch:
        return HeadroomDispatch(self.grid)

    @cached_property
    def _network(self) -> DcNetwork:
        grid = self.grid
        return DcNetwork(grid.ends, grid.limit, grid.load, grid.supply, _transfer_factors(grid))

    @cached_property
    def _pool(self) -> Pool:
        """Its first entry, which is in no list, is the dispatch that drafts start from."""
        buses, branches = len(self.grid.buses), len(self.grid.branches)
        size = min(_POOL_NUMBERS // (buses + branches), _MOST_POOLED)
        dispatches, flows = np.zeros((size, buses)), np.zeros((size, branches))
        least = self.shed(()) + HALF_WATT
        if (dispatch := self._headroom.within(least, ())) is not None:
            dispatches[0] = dispatch
        following, heads = np.full((2, size), -1)
        return Pool(dispatches, flows, np.zeros(size), following, heads, np.ones(1, dtype=np.int64))


def _transfer_factors(grid: DcGrid) -> Floats:
    """Empty if they are too many, or unsound, as with a loop whose reactances sum to 0."""
    buses, branches = len(grid.buses), len(grid.branches)
    if buses * branches > _MOST_FACTORS:
        return np.empty((0, 0))
    others = np.delete(np.arange(buses), np.unique(grid.islands(()), return_index=True)[1])
    incidence = grid.incidence()[others]
    laws = [[sparse.diags_array(grid.reactance), -incidence.T], [incidence, None]]
    try:
        solve = splu(sparse.block_array(laws, format="csc")).solve
    except RuntimeError:
        return np.empty((0, 0))
    factors = np.zeros((buses, branches))
    for place, bus in enumerate(others, branches):
        factors[bus] = solve(np.eye(1, branches + len(others), place)[0])[:branches]
    return factors if abs(factors).max() < _LARGEST_FACTOR else np.empty((0, 0))


Bar = Incumbent  # Its former name, which pickles hold.

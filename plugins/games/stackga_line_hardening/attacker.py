"""The worst attack on a hardened grid: a good guess, and then a proof that none is worse."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import sparse

from stackga.abilities import Stop
from stackga.arrays import Flags
from stackga.optimise.program import Program
from stackga_line_hardening.grid import Cuts, DcGrid
from stackga_line_hardening.operator import Incumbent, Operator

_FLOWS_A_STEP = 10_000
_QUICK_STEPS = 5_000
"""A proof this short takes no longer than a guess."""
_NODES_OF_A_GUESS = 500
_PLAIN_BRANCHING = {
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_MOST_GUESSES_KEPT = 1 << 12


def attack_count(branches: int, most: int) -> int:
    return sum(math.comb(branches, size) for size in range(min(most, branches) + 1))


class Attacker:
    def __init__(self, operator: Operator) -> None:
        self._operator = operator
        self._guesses: dict[tuple[bytes, int], Incumbent] = {}

    def worst(self, free: Flags, most: int, stop: Stop) -> tuple[Incumbent, bool]:
        """The worst attack found on the free branches, and whether the tie rule prefers none."""
        steps = attack_count(int(free.sum()), most) * len(free) // _FLOWS_A_STEP
        worst = Incumbent(self._operator.shed(()))
        if steps > _QUICK_STEPS:
            worst = replace(self.guess(free, most, stop))
            # Half a proof bounds nothing.
            if steps > stop.work or worst.shed > stop.enough:
                return worst, False
        for found in self._operator.attacks_past(worst, (), free, most, stop):
            if found:
                worst.rival, worst.shed = found
            if not found or (worst.shed > stop.enough and steps > _QUICK_STEPS):
                return worst, False
        return worst, True

    def guess(self, free: Flags, most: int, stop: Stop) -> Incumbent:
        key = free.tobytes(), most
        if key in self._guesses:
            return self._guesses[key]
        cuts = _worst_bottleneck(self._operator.grid, free, most, stop)
        worst = Incumbent(self._operator.shed(cuts), cuts)
        while self._swap(worst, free, most, stop):
            pass
        if stop.seconds_left() and len(self._guesses) < _MOST_GUESSES_KEPT:
            self._guesses[key] = worst
        return worst

    def _swap(self, worst: Incumbent, free: Flags, most: int, stop: Stop) -> bool:
        """Whether it made the attack worse by adding, moving or dropping one cut."""
        cuts = worst.rival
        starts = [cuts] * (len(cuts) < most) + [*combinations(cuts, max(len(cuts) - 1, 0))]
        for fixed in starts:
            if worst.passed_by(self._operator.shed(fixed), fixed):
                worst.rival, worst.shed = fixed, self._operator.shed(fixed)
            others, incumbent = free.copy(), Incumbent(worst.shed)
            others[list(fixed)] = False
            for found in self._operator.attacks_past(
                incumbent, fixed, others, len(fixed) + 1, stop
            ):
                if not found:
                    return False
                worst.rival, worst.shed = _, incumbent.shed = found
        return worst.rival != cuts


def _worst_bottleneck(grid: DcGrid, free: Flags, most: int, stop: Stop) -> Cuts:
    """The worst attack if power could take any route: it cuts into an area that lacks supply."""
    program, incidence = Program(maximise=True, settings=_PLAIN_BRANCHING), grid.incidence().T
    program.add_columns(grid.load - grid.supply, upper=1)
    program.add_columns(-np.minimum(grid.limit, grid.load.sum()), upper=1)
    cut = program.add_columns(np.zeros(len(free)), upper=free, integer=True)
    each = sparse.eye_array(len(free))
    program.add_rows(sparse.block_array([[incidence, each, each], [-incidence, each, each]]), 0)
    program.add_rows(np.ones(len(free)), upper=most, columns=cut)
    point = program.solve(replace(stop, work=_NODES_OF_A_GUESS, gap=0.0)).point
    return () if point is None else tuple(np.flatnonzero(point[cut])[:most].tolist())

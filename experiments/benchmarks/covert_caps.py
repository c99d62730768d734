"""Covert caps by continuation, against a bisection on pandapower's power flow.

The product computes the cap of every load bus with an empty cache, and then reads them back from
the disk. The bisection, to the same 1e-7 pu, runs on a few evenly spaced buses, and its time is
scaled to all of them. It gets pandapower at its best: compiled, with the matrices recycled, and
starting from the last solution. Times are CPU seconds on one thread.
"""

import os
import tempfile
import time
import warnings
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandapower
from threadpoolctl import threadpool_limits

from experiments.benchmarks.common import print_table, print_target, timed
from stackga_cbsg.covert import FLOOR, covert_caps
from stackga_grid import BASE_MVA, load_grid
from stackga_grid.readers.samples import sample_net

BISECTED_BUSES = {"ieee39": 8, "case118": 8, "case300": 8, "case2869pegase": 6}
ACCURACY = 1e-7
RECYCLED = {"bus_pq": True, "trafo": False, "gen": False}

cpu_timed = partial(timed, clock=time.process_time)


class Comparison(NamedTuple):
    name: str
    buses: int
    cold: float
    cached: float
    bisection: float
    difference: float


class Bisection:
    def __init__(self, net: Any, load_buses: list[int]) -> None:
        self._net = net
        self._attack = pandapower.create_load(net, load_buses[0], p_mw=0)
        pandapower.runpp(net, tolerance_mva=1e-9)  # Also compiles it, off the clock.
        nominal = net.res_bus.vm_pu[load_buses]
        self._watched = nominal.index[nominal >= FLOOR]

    def cap(self, bus: int) -> float:
        self._net.load.loc[self._attack, ["bus", "q_mvar"]] = bus, 0.0
        pandapower.runpp(self._net)
        low, high = 0.0, 1.0
        while self._is_covert(high):
            low, high = high, 2 * high
        while high - low > ACCURACY:
            middle = (low + high) / 2
            low, high = (middle, high) if self._is_covert(middle) else (low, middle)
        return (low + high) / 2

    def _is_covert(self, demand: float) -> bool:
        net = self._net
        net.load.loc[self._attack, "q_mvar"] = demand * BASE_MVA
        try:
            recycle = RECYCLED if net.converged else None
            pandapower.runpp(net, recycle=recycle, tolerance_mva=1e-9, max_iteration=30)
        except pandapower.LoadflowNotConverged:
            net.converged = False
            return False
        return net.res_bus.vm_pu[self._watched].min() >= FLOOR


def compared(name: str, sampled: int) -> Comparison:
    net = sample_net(name)
    grid, twin = load_grid(net), load_grid(net)
    positions = np.arange(len(grid.load_buses))
    caps, cold = cpu_timed(lambda: covert_caps(grid, positions))
    _, cached = cpu_timed(lambda: covert_caps(twin, positions))
    index = dict(zip(map(str, grid.network.numbers), net.bus.index, strict=True))
    buses = [index[label] for label in grid.load_buses]
    bisection, some = Bisection(net, buses), np.linspace(0, len(buses) - 1, sampled).astype(int)
    theirs, seconds = cpu_timed(lambda: [bisection.cap(buses[position]) for position in some])
    difference = np.abs(caps[some] - theirs).max()
    return Comparison(name, len(buses), cold, cached, seconds * len(buses) / sampled, difference)


def main() -> None:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        os.environ["STACKGA_CACHE_DIR"] = folder
        found = [compared(name, sampled) for name, sampled in BISECTED_BUSES.items()]
    print_table(
        "Covert caps of every load bus, in CPU seconds",
        ["Grid", "Buses", "Cold", "Cached", "Bisection (scaled)", "Ratio", "Difference (pu)"],
        (
            [
                each.name,
                f"{each.buses:,}",
                f"{each.cold:.3f}",
                f"{each.cached:.3f}",
                f"{each.bisection:,.1f}",
                f"{each.bisection / each.cold:,.0f}",
                f"{each.difference:.1e}",
            ]
            for each in found
        ),
    )
    worst, largest = max(each.difference for each in found), found[-1]
    print_target(f"caps within {ACCURACY} pu of pandapower's", f"{worst:.1e} pu", worst <= ACCURACY)
    print_target(f"{largest.name} within 3 minutes", f"{largest.cold:.0f} s", largest.cold <= 180)


if __name__ == "__main__":
    main()

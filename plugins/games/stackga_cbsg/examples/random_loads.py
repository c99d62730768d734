"""A game that is only a simulator: pandapower's AC power flow, under loads that vary at random.

The attacker trips lines of the IEEE 14-bus grid, and cannot trip one that the operator guards. The
operator loses the load that is cut off, and pays for the load that is served at a low voltage.
"""

from functools import cache
from typing import Any

import numpy as np

from stackga import BudgetPlayer, FunctionGame
from stackga.arrays import Row

LINES = ("2-3", "3-4", "6-11", "6-12", "6-13", "9-10", "9-14", "13-14")
"""Those that can be attacked, by the buses at their ends."""
GOOD_VOLTAGE, USELESS_VOLTAGE = 1.02, 0.9


def make_game(guards: int = 2, trips: int = 2, spread: float = 0.15) -> FunctionGame:
    """``spread`` is the standard deviation of each load, as a share of its usual size."""

    def utility(guarded: Row, attacked: Row, rng: np.random.Generator) -> float:
        tripped = [line for line, hit in zip(LINES, attacked > guarded, strict=True) if hit]
        return -megawatts_lost(tripped, spread, rng)

    operator = BudgetPlayer(LINES, levels=2, unit_cost=1 / guards)
    attacker = BudgetPlayer(LINES, levels=2, unit_cost=1 / trips)
    return FunctionGame(utility, operator, attacker, zero_sum=True, noisy=True)


def megawatts_lost(tripped: list[str], spread: float, rng: np.random.Generator) -> float:
    import pandapower

    net = _grid()
    net.line["in_service"] = ~net.line["name"].isin(tripped)
    net.load["scaling"] = rng.normal(1, spread, len(net.load)).clip(0)
    demand = (net.load["p_mw"] * net.load["scaling"]).to_numpy()
    try:
        pandapower.runpp(net, numba=False)
    except pandapower.LoadflowNotConverged:
        return float(demand.sum())
    voltage = net.res_bus["vm_pu"][net.load["bus"]].fillna(0).to_numpy()  # NaN where cut off.
    lost = (GOOD_VOLTAGE - voltage) / (GOOD_VOLTAGE - USELESS_VOLTAGE)
    return float(demand @ lost.clip(0, 1))


@cache
def _grid() -> Any:
    """Each process loads its own, when it is first asked for a payoff."""
    from pandapower.networks import case14

    net = case14()
    ends = zip(net.line["from_bus"], net.line["to_bus"], strict=True)
    net.line["name"] = [f"{start + 1}-{end + 1}" for start, end in ends]
    return net

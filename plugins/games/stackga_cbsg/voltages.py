"""A solution's voltages at the load buses, against the band that they should stay in."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from stackga.arrays import Floats
from stackga.errors import listing
from stackga_cbsg.covert import FLOOR
from stackga_grid import Grid
from stackga_grid.powerflow import PowerFlow

CEILING = 1.1

_ROUNDING = 1e-6
"""A covert attack leaves a voltage exactly on the floor."""


def voltages(grid: Grid, flow: PowerFlow, state: Floats | None) -> dict[str, Any]:
    found: dict[str, Any] = {
        **dict.fromkeys(("min_voltage", "min_bus", "max_voltage", "max_bus")),
        "below_band": [],
        "above_band": [],
    }
    if state is not None:
        voltage, buses = flow.magnitude(state)[grid.load_rows], grid.load_buses
        for end, position in (("min", int(voltage.argmin())), ("max", int(voltage.argmax()))):
            found |= {f"{end}_voltage": float(voltage[position]), f"{end}_bus": buses[position]}
        for key, excess in (("below_band", FLOOR - voltage), ("above_band", voltage - CEILING)):
            found[key] = [buses[at] for at in np.flatnonzero(excess > _ROUNDING).tolist()]
    return found


def extreme(case: Mapping[str, Any], end: str) -> str:
    """The "min" or "max" voltage, for a table."""
    return f"{case[f'{end}_voltage']:.3f} pu, bus {case[f'{end}_bus']}" if case["solves"] else "-"


def out_of_band(title: str, case: Mapping[str, Any]) -> Iterator[str]:
    for key, side in (("below_band", f"below {FLOOR}"), ("above_band", f"above {CEILING}")):
        if case[key]:
            yield f"{title}, {side} pu: bus {listing(case[key])}."

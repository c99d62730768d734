"""Values by bus: from a number, a mapping or a table."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np

from stackga import InputError
from stackga.arrays import Floats, Ints
from stackga_cbsg.grid.grid import Grid


def bus_values(
    source: Any,
    grid: Grid,
    positions: Ints,
    key: str,
    *,
    unit: Literal["power", "weight"],
    default: float | None,
) -> Floats:
    """A value for each of ``positions``. Buses that are not listed get ``default``."""
    if isinstance(source, int | float):
        return np.full(len(positions), float(source))
    if not isinstance(source, Mapping):
        raise NotImplementedError
    values = np.full(len(grid.load_buses), np.nan if default is None else default)
    values[grid.positions(source, key)] = list(source.values())
    if np.isnan(values[positions]).any():
        raise InputError(f"{key}: a bus has no value.")
    return values[positions]


def load_scenarios(path: Any, grid: Grid) -> dict[str, Floats]:
    raise NotImplementedError

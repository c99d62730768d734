"""The matrices of a MATPOWER case, checked, with their columns by name."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from stackga import InputError
from stackga.arrays import Flags, Floats, Ints
from stackga.errors import listing
from stackga_grid.network import check_bus_count

NETWORK_FIELDS = ("baseMVA", "bus", "gen", "branch")

# The columns that the power flow reads, counted from 1 as in MATPOWER's manual.
_USED = {
    "bus": {"BUS_I": 1, "BUS_TYPE": 2, "PD": 3, "QD": 4, "GS": 5, "BS": 6, "VM": 8, "VA": 9},
    "gen": {"GEN_BUS": 1, "PG": 2, "QG": 3, "VG": 6, "GEN_STATUS": 8},
    "branch": {"F_BUS": 1, "T_BUS": 2, "BR_R": 3, "BR_X": 4, "BR_B": 5}
    | {"TAP": 9, "SHIFT": 10, "BR_STATUS": 11},
}
# Limits may be absent, infinite or NaN.
_LIMITS = {"gen": {"QMAX": 4, "QMIN": 5, "PMAX": 9}, "branch": {"RATE_A": 6}}
_NOT_MODELLED = {
    "DC lines": ("dcline",),
    "DC grids": ("busdc", "convdc", "branchdc", "bus_dc", "branch_dc", "vsc"),
    "three-phase elements": ("bus3p", "line3p", "xfmr3p", "load3p", "gen3p", "buslink"),
    "FACTS devices": ("svc", "tcsc", "ssc"),
    "pandapower's extra branch data": tuple(
        f"branch_{part}" for part in ("g", "r_asym", "x_asym", "g_asym", "b_asym")
    ),
}


class Table(dict[str, Floats]):
    """Columns by MATPOWER's names."""

    def where(self, kept: Flags) -> "Table":
        return Table({name: column[kept] for name, column in self.items()})


@dataclass(frozen=True)
class Case:
    base_mva: float
    bus: Table
    gen: Table
    branch: Table
    numbers: Ints
    gen_bus: Ints
    """By generator: its bus, as a row of ``bus``."""
    branch_ends: Ints


def find_case(variables: dict[str, Any]) -> dict[str, Any]:
    """Among a file's variables: ``mpc``, else the one struct with buses, else they themselves."""
    structs = {name: value for name, value in variables.items() if isinstance(value, dict)}
    with_buses = [name for name in structs if not isinstance(structs[name].get("bus", {}), dict)]
    cases = ["mpc"] if "mpc" in structs else with_buses
    if len(cases) > 1:
        raise InputError(f"it holds several cases ({listing(cases)}). Call one of them mpc.")
    return structs[cases[0]] if cases else variables


def read_case(given: Mapping[str, Any]) -> Case:
    if missing := [field for field in NETWORK_FIELDS if field not in given]:
        raise InputError(f"it is not a whole MATPOWER case: it has no {listing(missing)}.")
    if isinstance(order := given.get("order"), Mapping) and str(order.get("state")) == "i":
        raise InputError("its buses have the internal numbers of ext2int. Apply int2ext first.")
    base = _numbers(given, "baseMVA")
    if base.size != 1 or not 0 < base.item() < np.inf:
        raise InputError("baseMVA must be one positive number.")
    bus, gen, branch = (_table(given, field) for field in ("bus", "gen", "branch"))
    check_bus_count(len(bus["BUS_I"]))
    numbers = _bus_numbers(bus)
    _require("bus", "BUS_TYPE", bus, np.isin(bus["BUS_TYPE"], (1, 2, 3, 4)), "1, 2, 3 or 4")
    _require("branch", "BR_STATUS", branch, np.isin(branch["BR_STATUS"], (0, 1)), "0 or 1")
    ends = [_bus_rows("branch", column, branch, numbers) for column in ("F_BUS", "T_BUS")]
    gen_bus = _bus_rows("gen", "GEN_BUS", gen, numbers)
    return Case(base.item(), bus, gen, branch, numbers, gen_bus, np.column_stack(ends))


def left_out(given: Mapping[str, Any]) -> list[str]:
    """A note for each kind of data in the case that the model does not use."""
    notes = []
    for what, fields in _NOT_MODELLED.items():
        if present := [field for field in fields if _holds_data(given.get(field))]:
            notes.append(
                f"{what} ({listing(present)}) are left out, as in MATPOWER's default power flow."
            )
    return notes


def _holds_data(value: Any) -> bool:
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
        return bool(value.any())
    return bool(len(value)) if hasattr(value, "__len__") else value is not None


def _numbers(given: Mapping[str, Any], field: str) -> Floats:
    try:
        values = np.atleast_2d(given[field])
        if values.dtype.kind == "c" and not values.imag.any():
            values = values.real
        if values.ndim == 2 and values.dtype.kind in "biufO":
            return values.astype(float)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{field} must be a matrix of real numbers, with rows of equal length.")


def _table(given: Mapping[str, Any], field: str) -> Table:
    matrix, width = _numbers(given, field), max(_USED[field].values())
    if not matrix.size:
        raise InputError(f"its {field} matrix is empty.")
    if matrix.shape[1] < width:
        raise InputError(f"{field} has {matrix.shape[1]} columns; it needs at least {width}.")
    table = Table({name: matrix[:, number - 1] for name, number in _USED[field].items()})
    for name, column in table.items():
        _require(field, name, table, np.isfinite(column), "a finite number")
    for name, number in _LIMITS.get(field, {}).items():
        stated = number <= matrix.shape[1]
        table[name] = matrix[:, number - 1] if stated else np.full(len(matrix), np.nan)
    return table


def _bus_numbers(bus: Table) -> Ints:
    given = bus["BUS_I"]
    whole = (given >= 0) & (given < 2**53) & (given == np.round(given))
    _require("bus", "BUS_I", bus, whole, "a whole number, not negative")
    distinct, counts = np.unique(given, return_counts=True)
    if (counts > 1).any():
        raise InputError(f"bus {distinct[counts > 1][0]:.0f} appears twice in the bus matrix.")
    return given.astype(np.int64)


def _bus_rows(field: str, name: str, table: Table, numbers: Ints) -> Ints:
    _require(field, name, table, np.isin(table[name], numbers), "a bus of the bus matrix")
    order = np.argsort(numbers)
    return order[np.searchsorted(numbers[order], table[name])]


def _require(field: str, name: str, table: Table, good: Flags, wanted: str) -> None:
    if not good.all():
        row = int(np.argmin(good))
        raise InputError(
            f"row {row + 1} of {field} has {table[name][row]:.15g} in column "
            f"{_USED[field][name]} ({name}); it must be {wanted}."
        )

"""Builds a pandapower net from plain cells.

pandapower's own readers import the modules that a file names and rebuild its objects. Here a file
supplies only numbers and text, and only to the tables that the power flow reads.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandapower.convert_format import convert_format
from pandapower.create import create_empty_network

from stackga import InputError
from stackga.files.numerals import parse_number
from stackga_grid.network import Network, check_bus_count
from stackga_grid.readers.pandapower_net import from_net, pandapower_at_work

TABLES = (
    *("bus", "ext_grid", "gen", "sgen", "load", "motor", "storage", "shunt", "ward", "xward"),
    *("asymmetric_load", "asymmetric_sgen", "line", "trafo", "trafo3w", "impedance", "switch"),
    *("dcline", "svc", "tcsc", "ssc", "vsc", "vsc_stacked", "vsc_bipolar", "controller"),
    *("trafo_characteristic_table", "shunt_characteristic_table", "q_capability_curve_table"),
)
_PARAMETERS = ("version", "format_version", "f_hz", "sn_mva", "sn_kva")
_UNUSED_COLUMNS = ("geo", "coords", "geometry", "object", "recycle")
_KEYWORD_COLUMNS = ("et", "tap_side", "tap2_side")
_TRUTH = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}


class Cells(NamedTuple):
    """One table. An empty cell is None."""

    columns: Sequence[str]
    labels: Sequence[Any]
    rows: Sequence[Sequence[Any]]


def from_tables(
    tables: Mapping[str, Cells], parameters: Mapping[str, Any], options: Mapping[str, Any]
) -> Network:
    if "bus" not in tables:
        raise InputError("it is not a pandapower network: it has no bus table.")
    check_bus_count(len(tables["bus"].labels))
    with pandapower_at_work():
        net = create_empty_network(add_stdtypes=False)
        frames = {name: _frame(name, cells, net.get(name)) for name, cells in tables.items()}
        controllers = frames.pop("controller", net.controller)
        net.update(frames)
        for name in parameters.keys() & _PARAMETERS:
            is_version = name.endswith("version")
            net[name] = str(parameters[name]) if is_version else _number(parameters[name], name)
        net.user_pf_options = {name: _inferred(value) for name, value in options.items()}
        _refuse_characteristic_objects(net)
        convert_format(net)
        net.controller = controllers
    return from_net(net)


def _refuse_characteristic_objects(net: Any) -> None:
    for name in ("trafo", "trafo3w"):
        if np.any(net[name].get("tap_dependent_impedance", False)):
            raise InputError(
                f"table '{name}' has a tap_dependent_impedance, which is stored as Python objects. "
                "Use tap_dependency_table, or load the net yourself and pass it from Python."
            )


def _frame(name: str, cells: Cells, template: pd.DataFrame | None) -> pd.DataFrame:
    index = [_number(label, f"an index of table '{name}'") for label in cells.labels]
    if not all(label.is_integer() for label in index):
        raise InputError(f"each row of table '{name}' needs a whole number as its index.")
    if len(cells.rows) != len(index) or any(len(row) != len(cells.columns) for row in cells.rows):
        raise InputError(f"the rows of table '{name}' do not fit its columns and index.")
    if len(set(cells.columns)) < len(cells.columns):
        raise InputError(f"table '{name}' has a column twice.")
    types = {} if template is None else template.dtypes.to_dict()
    rows = pd.Index(index, dtype=np.int64)
    columns = {
        column: _column(name, column, pd.Series([r[i] for r in cells.rows], rows, object), types)
        for i, column in enumerate(cells.columns)
        if column not in _UNUSED_COLUMNS
    }
    return pd.DataFrame(columns, index=rows)


def _column(table: str, name: str, cells: pd.Series, types: Mapping[str, Any]) -> pd.Series:
    """The cells in the type that pandapower gives this column, or else that they show."""
    kind = types[name].kind if name in types else None
    if name == "name" or name in _KEYWORD_COLUMNS or kind == "O":
        return cells.map(lambda cell: _text(cell, lower=name in _KEYWORD_COLUMNS)).astype(object)
    if kind is None:
        values = cells.map(_inferred)
        if cells.map(lambda cell: isinstance(_inferred(cell), bool)).any():
            return values.map(lambda value: value is True).astype(bool)
        return values if values.notna().any() else values.astype(float)
    read = _truth if kind == "b" else _number
    needed = name in ("in_service", "closed")
    values = [
        read(cell, f"{name} of {table} {row}") if needed or cell is not None else None
        for row, cell in cells.items()
    ]
    series = pd.Series(values, cells.index, dtype=bool if kind == "b" else float)
    return series.astype(np.int64) if kind in "iu" and (series % 1 == 0).all() else series


def _text(cell: Any, lower: bool) -> Any:
    if isinstance(cell, dict | list):
        return None
    return cell.lower() if lower and isinstance(cell, str) else cell


def _inferred(cell: Any) -> Any:
    if not isinstance(cell, str):
        return _text(cell, lower=False)
    try:
        return _TRUTH[cell.lower()] if cell.isalpha() else parse_number(cell, ())
    except (KeyError, ValueError):
        return cell


def _truth(cell: Any, what: str) -> bool:
    if str(cell).lower() not in _TRUTH:
        raise InputError(f"{what} is {_shown(cell)}; it must be true or false.")
    return _TRUTH[str(cell).lower()]


def _number(cell: Any, what: str) -> float:
    try:
        return parse_number(cell, ()) if isinstance(cell, str) else float(cell)
    except (TypeError, ValueError, OverflowError) as fault:
        cause = fault if isinstance(cell, str) else "is not a number"
        raise InputError(f"{what}: {_shown(cell)} {cause}.") from None


def _shown(cell: Any) -> str:
    return "an empty cell" if cell is None else repr(cell)[:40]

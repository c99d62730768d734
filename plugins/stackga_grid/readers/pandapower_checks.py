"""Faults in a pandapower net, named before pandapower trips over them, and what is left out."""

from typing import Any

import numpy as np
import pandas as pd

from stackga import InputError
from stackga.arrays import Ints
from stackga.errors import listing

_HIGHEST_INDEX = 50_000_000
"""pandapower sizes its look-up tables by the highest index."""
_CONTROLLED_DEVICES = ("svc", "tcsc", "ssc", "vsc", "vsc_stacked", "vsc_bipolar")
_POWER = ("p_mw", "q_mvar", "scaling")
_WARD = ("ps_mw", "qs_mvar", "pz_mw", "qz_mvar")
_NEEDED = {
    "bus": ("vn_kv",),
    "ext_grid": ("vm_pu", "va_degree"),
    "gen": ("p_mw", "vm_pu", "scaling"),
    "load": _POWER,
    "sgen": _POWER,
    "storage": _POWER,
    "ward": _WARD,
    "xward": (*_WARD, "r_ohm", "x_ohm", "vm_pu"),
    "line": ("length_km", "r_ohm_per_km", "x_ohm_per_km", "c_nf_per_km", "parallel"),
    "trafo": ("sn_mva", "vn_hv_kv", "vn_lv_kv", "vk_percent", "vkr_percent", "parallel"),
    "impedance": ("rft_pu", "xft_pu", "rtf_pu", "xtf_pu", "sn_mva"),
    "trafo3w": (),
    "shunt": (),
    "motor": (),
    "dcline": (),
    "switch": (),
}
_BUS_COLUMNS = ("bus", "from_bus", "to_bus", "hv_bus", "mv_bus", "lv_bus")


def check_net(net: Any) -> None:
    for name in ("sn_mva", "f_hz"):
        if not 0 < float(net[name]) < np.inf:
            raise InputError(f"{name} is {net[name]}; it must be a positive number.")
    for name, columns in _NEEDED.items():
        _check_index(name, net[name])
        _check_buses(name, net[name], net.bus.index)
        _check_values(name, _in_service(net, name), columns)
    if devices := [name for name in _CONTROLLED_DEVICES if len(_in_service(net, name))]:
        raise InputError(
            f"the model has no FACTS devices or converters ({listing(devices)}). Take them out of "
            "service, or replace each by a generator, shunt or impedance at its operating point."
        )
    if _in_service(net, "ext_grid").empty and not _in_service(net, "gen")["slack"].any():
        raise InputError("it has no slack bus: no ext_grid or slack generator is in service.")
    for switch in net.switch.index[~net.switch.et.isin(("b", "l", "t", "t3"))]:
        raise InputError(f"switch {switch} needs b, l, t or t3 as its element type (et).")
    lines = _in_service(net, "line")
    short = (lines.length_km == 0) | ((lines.r_ohm_per_km == 0) & (lines.x_ohm_per_km == 0))
    if short.any():
        raise InputError(f"line {lines.index[short][0]} has no impedance; use a bus-bus switch.")


def left_out(net: Any, unsupplied: Ints) -> list[str]:
    """A note for each thing in the net that the model drops or simplifies."""
    notes = []
    if len(unsupplied):
        notes.append(f"left out as out of service or without supply: bus {listing(unsupplied)}.")
    if len(dc_lines := _in_service(net, "dcline")):
        notes.append(
            f"DC lines (dcline {listing(dc_lines.index)}) are not modelled as branches; as in "
            "pandapower, each end is a generator that holds its voltage."
        )
    shares = _in_service(net, "load").filter(regex=r"^const_[zi]_").astype(float).fillna(0)
    if len(varying := shares.index[shares.any(axis=1)]):
        notes.append(f"voltage-dependent loads count as constant power: load {listing(varying)}.")
    if len(_in_service(net, "controller")):
        notes.append("controllers are not run; taps and set-points stay as they are.")
    return notes


def _in_service(net: Any, name: str) -> pd.DataFrame:
    table = net.get(name, pd.DataFrame())
    return table[table["in_service"].astype(bool)] if "in_service" in table else table


def _check_index(name: str, table: pd.DataFrame) -> None:
    if not table.index.is_unique:
        raise InputError(f"{name} {table.index[table.index.duplicated()][0]} appears twice.")
    if len(table) and not 0 <= table.index.min() <= table.index.max() <= _HIGHEST_INDEX:
        raise InputError(f"the indices of table '{name}' must lie in 0 to {_HIGHEST_INDEX:,}.")


def _check_buses(name: str, table: pd.DataFrame, buses: pd.Index) -> None:
    for column in table.columns.intersection(_BUS_COLUMNS):
        unknown = table[column][~table[column].isin(buses)]
        if len(unknown):
            raise InputError(
                f"{name} {unknown.index[0]} is connected to bus index {unknown.iloc[0]}, "
                "which does not exist."
            )


def _check_values(name: str, table: pd.DataFrame, columns: tuple[str, ...]) -> None:
    for column in columns if len(table) else ():
        if column not in table:
            raise InputError(f"table '{name}' has no column '{column}'.")
        values = pd.to_numeric(table[column], errors="coerce").to_numpy(dtype=float)
        if len(wrong := table[column][~np.isfinite(values)]):
            raise InputError(
                f"{name} {wrong.index[0]} has {column} = {wrong.iloc[0]}, which is not a number."
            )

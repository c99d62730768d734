"""Covert caps: the most reactive demand an attacker can add before a voltage gives it away."""

import hashlib
from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from stackga import InputError
from stackga.arrays import Floats, Ints
from stackga.errors import listing, warn
from stackga_grid import Grid, cache
from stackga_grid.powerflow import Ending, PowerFlow

FLOOR = 0.9
"""The lowest voltage that goes unnoticed."""

_Entry = tuple[float, bool]
"""A limit, and whether a low voltage or a collapse was found to set it."""

_KNOWN: WeakKeyDictionary[PowerFlow, dict[str, _Entry]] = WeakKeyDictionary()
_SAVE_EVERY = 500


def covert_caps(grid: Grid, positions: Ints, *, limits: bool = False) -> Floats:
    """For each bus, the most demand there alone that leaves every load bus at 0.9 pu or more."""
    flow, floors = _test(grid, limits)

    def compute(keys: Sequence[str]) -> list[_Entry]:
        entries = []
        for start in range(0, len(keys), flow.curves_at_once):
            some = grid.positions(keys[start : start + flow.curves_at_once], "attack_caps")
            entries += _followed(flow, grid.by_row(np.eye(len(some)), some), floors)
        return entries

    buses = [grid.load_buses[position] for position in positions]
    entries = _remembered(flow, buses, compute)
    if endless := [bus for bus, (_, found) in zip(buses, entries, strict=True) if not found]:
        warn(
            f"{grid.name}: no limit was found to the covert demand at bus {listing(endless)}, as "
            "happens behind a series capacitor. The cap there is the most that was tried."
        )
    return np.array([cap for cap, _ in entries], dtype=float)


def joint_factor(grid: Grid, positions: Ints, caps: Floats, *, limits: bool = False) -> float:
    """The largest common factor on ``caps`` with which all attacks together stay covert."""
    flow, floors = _test(grid, limits)
    demand = grid.by_row(caps, positions)
    if not demand.any():
        return 1.0
    key = "joint " + hashlib.sha256(demand.tobytes()).hexdigest()[:32]
    [(factor, found)] = _remembered(flow, [key], lambda _: _followed(flow, demand[None], floors))
    if not found:
        warn(f"{grid.name}: no limit was found to the joint attack; it is the most that was tried.")
    return factor


def _test(grid: Grid, limits: bool) -> tuple[PowerFlow, Floats]:
    """The power flow, and by row the voltage under which an attack is noticed."""
    flow = grid.limited_flow if limits else grid.power_flow
    if flow.nominal is None:
        raise InputError(
            f"{grid.name}: the AC power flow does not solve even without an attack, so there are "
            "no covert caps. Check the grid, or give attack_caps as a number or a table."
        )
    low = flow.magnitude(flow.nominal)[grid.load_rows] < FLOOR
    if low.any():
        buses = listing(grid.load_buses[position] for position in np.flatnonzero(low))
        warn(
            f"{grid.name}: already below {FLOOR} pu without an attack, and so left out of the "
            f"covertness test: bus {buses}."
        )
    return flow, grid.by_row(np.where(low, 0.0, FLOOR))


def _followed(flow: PowerFlow, demands: Floats, floors: Floats) -> list[_Entry]:
    assert flow.nominal is not None
    ends = flow.follow(flow.nominal, -1j * demands, floors=floors)
    found = ~np.isin(ends.endings, (Ending.ENDLESS, Ending.LOST))
    return list(zip(ends.factors.clip(min=0).tolist(), found.tolist(), strict=True))


def _remembered(
    flow: PowerFlow, keys: Sequence[str], compute: Callable[[Sequence[str]], list[_Entry]]
) -> list[_Entry]:
    """The entries, from memory, else from the disk, else computed and saved as they come."""
    known, network = _KNOWN.setdefault(flow, {}), flow.network
    if any(key not in known for key in keys):
        name = f"caps-{network.full_fingerprint() if flow.limits else network.fingerprint()}"
        known.update(cache.fetch(name) or {})
        missing = [key for key in dict.fromkeys(keys) if key not in known]
        for start in range(0, len(missing), _SAVE_EVERY):
            some = missing[start : start + _SAVE_EVERY]
            for key, (value, found) in zip(some, compute(some), strict=True):
                known[key] = float(f"{value:.11g}"), found  # The digits beyond are noise.
            cache.store(name, (cache.fetch(name) or {}) | known)
    return [known[key] for key in keys]

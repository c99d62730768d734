"""Covert caps: the most reactive demand an attacker can add before a voltage gives it away."""

import hashlib
from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from stackga import InputError
from stackga.arrays import Floats, Ints
from stackga.errors import listing, warn
from stackga_grid import cache
from stackga_grid.continuation import FLOOR, follow
from stackga_grid.direct_caps import direct_caps
from stackga_grid.grid import Grid

_Entry = tuple[float, bool]
"""A limit, and whether a low voltage or the nose was found to set it."""

_KNOWN: WeakKeyDictionary[Grid, dict[str, _Entry]] = WeakKeyDictionary()
_SAVE_EVERY = 500


def covert_caps(grid: Grid, positions: Ints) -> Floats:
    """For each bus, the most demand there alone that leaves every load bus at 0.9 pu or more."""
    nominal, watched = _test(grid)
    flow = grid.power_flow

    def compute(keys: Sequence[str]) -> list[_Entry]:
        places = flow.places(grid.load_rows[grid.positions(keys, "attack_caps")])
        caps = direct_caps(flow, nominal, places, watched)
        return [
            _followed(grid, np.array([place]), np.ones(1), watched)
            if np.isnan(cap)
            else (cap, True)
            for place, cap in zip(places, caps, strict=True)
        ]

    buses = [grid.load_buses[position] for position in positions]
    entries = _remembered(grid, buses, compute)
    if endless := [bus for bus, (_, found) in zip(buses, entries, strict=True) if not found]:
        warn(
            f"{grid.name}: no limit was found to the covert demand at bus {listing(endless)}, as "
            "happens behind a series capacitor. The cap there is the most that was tried."
        )
    return np.array([cap for cap, _ in entries], dtype=float)


def joint_factor(grid: Grid, positions: Ints, caps: Floats) -> float:
    """The largest common factor on ``caps`` with which all attacks together stay covert."""
    _, watched = _test(grid)
    caps = np.asarray(caps, dtype=float)
    if not caps.any():
        return 1.0
    places = grid.power_flow.places(grid.load_rows[positions])
    key = "joint " + hashlib.sha256(places.tobytes() + caps.tobytes()).hexdigest()[:32]
    [(factor, found)] = _remembered(grid, [key], lambda _: [_followed(grid, places, caps, watched)])
    if not found:
        warn(f"{grid.name}: no limit was found to the joint attack; it is the most that was tried.")
    return factor


def _test(grid: Grid) -> tuple[Floats, Ints]:
    """The nominal state, and the places in it of the voltages that must stay above the floor."""
    nominal = grid.power_flow.nominal
    if nominal is None:
        raise InputError(
            f"{grid.name}: the AC power flow does not solve even without an attack, so there are "
            "no covert caps. Check the grid, or give attack_caps as a number or a table."
        )
    places = grid.power_flow.places(grid.load_rows)
    low = nominal[places] < FLOOR
    if low.any():
        buses = listing(grid.load_buses[position] for position in np.flatnonzero(low))
        warn(
            f"{grid.name}: already below {FLOOR} pu without an attack, and so left out of the "
            f"covertness test: bus {buses}."
        )
    return nominal, places[~low]


def _followed(grid: Grid, places: Ints, demand: Floats, watched: Ints) -> _Entry:
    flow = grid.power_flow
    assert flow.nominal is not None
    limit = follow(flow, flow.nominal, flow.reactive(places, demand), watched)
    return limit.factor, limit.found


def _remembered(
    grid: Grid, keys: Sequence[str], compute: Callable[[Sequence[str]], list[_Entry]]
) -> list[_Entry]:
    """The entries, from memory, else from the disk, else computed and saved as they come."""
    known, name = _KNOWN.setdefault(grid, {}), f"caps-{grid.fingerprint}"
    if any(key not in known for key in keys):
        known.update(cache.fetch(name) or {})
    missing = [key for key in dict.fromkeys(keys) if key not in known]
    for start in range(0, len(missing), _SAVE_EVERY):
        some = missing[start : start + _SAVE_EVERY]
        for key, (value, found) in zip(some, compute(some), strict=True):
            # The last digits depend on which buses were computed together.
            known[key] = float(f"{value:.11g}"), found
        cache.store(name, (cache.fetch(name) or {}) | known)
    return [known[key] for key in keys]

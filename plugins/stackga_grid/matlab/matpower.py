"""MATPOWER's own functions that case files call."""

from collections.abc import Callable

import numpy as np

from stackga.arrays import Flags, Floats
from stackga_grid.matlab.values import Matrix, Meter, UnsupportedError, Value, floats, known

# Columns, from 0.
_PD, _QD, _AREA = 2, 3, 6
_PG, _QG, _QMAX, _QMIN, _STATUS, _PMAX, _PMIN = 1, 2, 3, 4, 7, 8, 9
_EMPTY = np.empty((0, 0))


def scale_load(meter: Meter, load: Value, case: Value, *rest: Value) -> list[Value]:
    """``[mpc]`` for a struct, and ``[bus, gen, gencost]`` for matrices. Costs are not scaled."""
    if isinstance(case, dict):
        bus, gen = _scaled(meter, load, known(case.get("bus")), known(case.get("gen")), *rest[:2])
        return [case | {"bus": bus, "gen": gen}]
    return [*_scaled(meter, load, case, *rest[:3]), *rest[3:4]]


def _scaled(
    meter: Meter,
    load: Value,
    bus: Value,
    gen: Value = _EMPTY,
    zones: Value = _EMPTY,
    options: Value = _EMPTY,
) -> tuple[Matrix, Matrix]:
    load, bus, gen = floats(load).ravel(), meter.copy(floats(bus)), meter.copy(floats(gen))
    if bus.shape[1] <= _AREA or (gen.size and gen.shape[1] <= _PMIN):
        raise UnsupportedError("'scale_load' needs whole bus and gen matrices")
    reactive = _choice(options, "pq", "PQ", "P") == "PQ"
    which = _choice(options, "which", "BOTH", "FIXED", "DISPATCHABLE") if gen.size else "FIXED"
    zone = floats(zones).ravel()
    if not len(zone):
        zone = np.ones(len(bus)) if len(load) == 1 else bus[:, _AREA]
    if len(zone) != len(bus) or not np.isin(zone, np.arange(len(load) + 1)).all():
        raise UnsupportedError("'scale_load' needs a zone for each bus, and a load for each zone")
    zone, all_gens = zone.astype(np.int64), gen if gen.size else np.empty((0, _PMIN + 1))
    loads = np.flatnonzero(_is_load(all_gens) & (all_gens[:, _STATUS] > 0))
    zone_of = dict(zip(bus[:, 0].tolist(), zone.tolist(), strict=True))
    load_zone = np.array([zone_of.get(at, 0) for at in all_gens[loads, 0]], dtype=np.int64)
    if _choice(options, "scale", "FACTOR", "QUANTITY") == "QUANTITY":
        fixed = np.bincount(zone, bus[:, _PD], len(load) + 1)[1:]
        flexible = np.bincount(load_zone, -all_gens[loads, _PMIN], len(load) + 1)[1:]
        kept = {"BOTH": 0 * fixed, "FIXED": flexible, "DISPATCHABLE": fixed}[which]
        load = _factors(load - kept, fixed + flexible - kept)
    factor = np.append(1.0, load)[:, None]
    if which != "DISPATCHABLE":
        bus[:, [_PD, _QD] if reactive else [_PD]] *= factor[zone]
    if which != "FIXED":
        columns = [_PG, _PMIN, _QG, _QMIN, _QMAX] if reactive else [_PG, _PMIN]
        gen[loads[:, None], columns] *= factor[load_zone]
    return bus, gen


def _factors(wanted: Floats, present: Floats) -> Floats:
    if wanted[present == 0].any():
        raise UnsupportedError("'scale_load' cannot scale a zone without load to a quantity")
    return np.where(present == 0, 1.0, wanted / present)


def _choice(options: Value, name: str, *choices: str) -> str:
    """The first choice is the default. MATPOWER tells most of them by their first letter."""
    given = known(options.get(name, choices[0])) if isinstance(options, dict) else choices[0]
    for choice in choices if isinstance(given, str) else ():
        if given == choice or (name != "pq" and given[:1] == choice[0]):
            return choice
    raise UnsupportedError(f"the option '{name}' of 'scale_load' must be {' or '.join(choices)}")


def _is_load(gen: Matrix) -> Flags:
    if gen.shape[1] <= _PMIN:
        raise UnsupportedError("'isload' needs a whole gen matrix")
    return (gen[:, _PMIN] < 0) & (gen[:, _PMAX] == 0)


def _same_case(_: Meter, case: Value, _switch: Value = None) -> Value:
    if not isinstance(case, dict):
        raise UnsupportedError("a case in another file cannot be loaded")
    return case


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "scale_load": lambda meter, load, case, *rest: scale_load(meter, load, case, *rest)[0],
    "isload": lambda _, gen: _is_load(floats(gen))[:, None],
    "loadcase": _same_case,
    # These only set up an optimal power flow.
    **dict.fromkeys(("toggle_reserves", "toggle_iflims", "toggle_softlims"), _same_case),
}

"""A MATPOWER or PYPOWER case as the ``Network`` that MATPOWER's power flow would solve."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from stackga import InputError
from stackga.arrays import Flags, Floats, Ints
from stackga.errors import listing
from stackga_grid.equipment import Branches, Equipment, Generators
from stackga_grid.network import BASE_MVA, NO_ROW, PQ, PV, SLACK, Complexes, Network
from stackga_grid.readers.matpower_tables import Case, Table, left_out, read_case

_ISOLATED = 4


def from_case(given: Mapping[str, Any]) -> Network:
    case = read_case(given)
    live = case.bus["BUS_TYPE"] != _ISOLATED
    if not _generators(case, live).size:
        raise InputError("it has no generator in service on a slack or PV bus.")
    kinds, island = _kinds(case, live), _islands(case, live)
    supplied = np.isin(island, island[kinds != PQ])
    notes = left_out(given) + _choose_slacks(case, kinds, island)
    if not supplied.all():
        buses = listing(case.numbers[~supplied])
        notes.append(f"left out as isolated or without supply: bus {buses}.")
    rows = np.where(supplied, np.cumsum(supplied) - 1, NO_ROW)
    closed = _closed(case, supplied)
    branch, ends = case.branch.where(closed), rows[case.branch_ends[closed]]
    _check_impedances(branch, case.numbers[case.branch_ends[closed]])
    scale = case.base_mva / BASE_MVA
    with np.errstate(all="ignore"):
        shunts = (case.bus["GS"] + 1j * case.bus["BS"])[supplied] / case.base_mva
        admittance = _admittance(branch, ends, shunts) * scale
        power, impedance = _power(case)[supplied], (branch["BR_R"] + 1j * branch["BR_X"]) / scale
    if not all(np.isfinite(part).all() for part in (admittance.data, power, impedance)):
        raise InputError("a power, impedance or tap ratio is too large or small to compute with.")
    voltage = _voltage(case, live, notes)
    if ((branch["SHIFT"] % 30 == 0) & (branch["SHIFT"] % 360 != 0)).any():
        notes.append(
            "a phase shift by a multiple of 30° distorts the index. If it is a vector "
            "group, set it to 0: that changes no voltage magnitude."
        )
    return Network(
        numbers=case.numbers,
        rows=rows,
        kinds=kinds[supplied],
        power=power,
        voltage=voltage[supplied],
        admittance=admittance,
        susceptance=admittance.imag.copy(),
        ends=ends,
        impedance=impedance,
        shift=np.deg2rad(branch["SHIFT"]),
        notes=tuple(notes),
        known_equipment=_equipment(case, rows, kinds, closed),
    )


def _generators(case: Case, live: Flags) -> Ints:
    """The generators that hold a voltage. One on a PQ bus only injects its power."""
    holds = live & (case.bus["BUS_TYPE"] != PQ)
    return np.flatnonzero((case.gen["GEN_STATUS"] > 0) & holds[case.gen_bus])


def _closed(case: Case, live: Flags) -> Flags:
    return (case.branch["BR_STATUS"] != 0) & live[case.branch_ends].all(axis=1)


def _kinds(case: Case, live: Flags) -> Ints:
    kinds = np.full(len(live), PQ, dtype=np.int64)
    held = case.gen_bus[_generators(case, live)]
    kinds[held] = case.bus["BUS_TYPE"][held]
    return kinds


def _islands(case: Case, live: Flags) -> Ints:
    start, end = case.branch_ends[_closed(case, live)].T
    graph = sparse.csr_array((np.ones(len(start)), (start, end)), shape=(len(live),) * 2)
    return connected_components(graph, directed=False)[1]


def _choose_slacks(case: Case, kinds: Ints, island: Ints) -> list[str]:
    """Makes the first PV bus the slack of each island that has none."""
    candidates = np.flatnonzero((kinds == PV) & ~np.isin(island, island[kinds == SLACK]))
    chosen = candidates[np.unique(island[candidates], return_index=True)[1]]
    kinds[chosen] = SLACK
    buses = listing(case.numbers[chosen])
    return [f"taken as slack bus where none is in service: bus {buses}."] if buses else []


def _check_impedances(branch: Table, buses: Ints) -> None:
    for start, end in buses[(branch["BR_R"] == 0) & (branch["BR_X"] == 0)]:
        raise InputError(f"the branch from bus {start} to bus {end} has no impedance.")


def _admittance(branch: Table, ends: Ints, shunts: Complexes) -> sparse.csr_array:
    """Each branch is a π section with an ideal transformer at its "from" end."""
    series = 1 / (branch["BR_R"] + 1j * branch["BR_X"])
    own = series + 0.5j * branch["BR_B"]
    ratio = np.where(branch["TAP"] == 0, 1.0, branch["TAP"])
    tap = ratio * np.exp(1j * np.deg2rad(branch["SHIFT"]))
    (start, end), each = ends.T, np.arange(len(shunts))
    values = np.concatenate([own / ratio**2, -series / tap.conj(), -series / tap, own, shunts])
    rows = np.concatenate([start, start, end, end, each])
    columns = np.concatenate([start, end, start, end, each])
    return sparse.csr_array((values, (rows, columns)), shape=(len(shunts),) * 2)


def _power(case: Case) -> Complexes:
    running = case.gen["GEN_STATUS"] > 0

    def net(generation: str, demand: str) -> Floats:
        made = np.bincount(case.gen_bus[running], case.gen[generation][running], len(case.numbers))
        return (made - case.bus[demand]) / BASE_MVA

    return net("PG", "PD") + 1j * net("QG", "QD")


def _equipment(case: Case, rows: Ints, kinds: Ints, closed: Flags) -> Equipment:
    running = (case.gen["GEN_STATUS"] > 0) & (rows[case.gen_bus] != NO_ROW)
    gen, buses, branch = case.gen.where(running), case.gen_bus[running], case.branch.where(closed)
    labels = map("generator {} at bus {}".format, np.flatnonzero(running) + 1, case.numbers[buses])
    gen["QG"] = np.where(kinds[buses] == PQ, gen["QG"], 0.0)
    limits = (gen[column] / BASE_MVA for column in ("PG", "QG", "PMAX", "QMIN", "QMAX"))
    ratio, rating = np.where(branch["TAP"] == 0, 1.0, branch["TAP"]), branch["RATE_A"] / BASE_MVA
    return Equipment(
        demand=(case.bus["PD"] + 1j * case.bus["QD"])[rows != NO_ROW] / BASE_MVA,
        generators=Generators(tuple(labels), rows[buses], kinds[buses] != PQ, *limits),
        branches=Branches(
            labels=tuple(map(str, (np.flatnonzero(closed) + 1).tolist())),
            reactance=branch["BR_X"] * ratio * BASE_MVA / case.base_mva,
            rating=np.where((rating == 0) | np.isnan(rating), np.inf, rating),
        ),
    )


def _voltage(case: Case, live: Flags, notes: list[str]) -> Complexes:
    """The saved voltages, with the set-points in place. A bus takes that of its last generator."""
    generators = _generators(case, live)
    buses, set_points = case.gen_bus[generators], case.gen["VG"][generators]
    for bus in case.numbers[buses[set_points <= 0]]:
        raise InputError(f"the generator at bus {bus} needs a positive voltage set-point (VG).")
    magnitude = np.where(case.bus["VM"] > 0, case.bus["VM"], 1.0)
    magnitude[buses] = set_points
    if len(torn := np.unique(buses[np.abs(magnitude[buses] - set_points) > 1e-9])):
        notes.append(
            f"generators disagree on the voltage of bus {listing(case.numbers[torn])}; "
            "as in MATPOWER, the last one decides."
        )
    return magnitude * np.exp(1j * np.deg2rad(case.bus["VA"]))

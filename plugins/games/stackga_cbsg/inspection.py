"""What ``stackga inspect`` says about a grid."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from stackga import InputError, Observer
from stackga.errors import warn
from stackga.presentation import Inspection, Section
from stackga_cbsg import importance
from stackga_cbsg.limits_check import loadability_text
from stackga_grid import BASE_MVA, Grid, load_grid, resistance
from stackga_grid.powerflow import PowerFlow, margins

MOST_BUSES_UNASKED = 10_000
_MARGINS = ("loadability", "loadability_without_limits")
_RANKED = 10


def inspect_grid(
    source: Any, loadability: bool = False, observer: Observer | None = None
) -> Inspection:
    """The nominal index and loadability, and the buses that matter to each player.

    A grid of more than ``MOST_BUSES_UNASKED`` buses gets its loadability only if that is asked for.
    """
    grid = load_grid(source)
    buses = len(grid.load_buses) + len(grid.generator_buses)
    followed = loadability or buses <= MOST_BUSES_UNASKED
    if not followed:
        warn(
            f"{grid.name} has more than {MOST_BUSES_UNASKED:,} buses, so its loadability, which "
            "can take minutes, is left out. Add --loadability to compute it."
        )
    resistance.warn_if_high(grid.name, grid.network)
    data = {
        "grid": grid.name,
        "fingerprint": grid.fingerprint,
        "nominal_index": grid.stiffness.nominal_index,
        "stability_margin": 1 - grid.stiffness.nominal_index,
        **(_loadabilities(grid, observer or Observer()) if followed else dict.fromkeys(_MARGINS)),
        "load_buses": [int(bus) for bus in grid.load_buses],
        "generator_buses": [int(bus) for bus in grid.generator_buses],
        "branches": len(grid.network.ends),
        "median_r_over_x": float(np.median(resistance.r_over_x(grid.network))),
        "most_stressed": _most_stressed(grid),
        "attacker_ranking": _attacker_ranking(grid),
        "defender_ranking": _defender_ranking(grid),
    }
    return Inspection(data, _sections(data, followed))


def _loadabilities(grid: Grid, observer: Observer) -> dict[str, Any]:
    """A figure that cannot be had is None, with a warning that says why."""
    free, limited = _loadability(grid, grid.power_flow, observer), None
    try:
        flow = grid.limited_flow
    except InputError as error:
        warn(str(error))
    else:
        if flow.limits and flow.limits.caveat:
            warn(f"{grid.name}: {flow.limits.caveat}")
        if grid.power_flow.nominal is not None:
            limited = _loadability(grid, flow, observer)
    return dict(zip(_MARGINS, (limited, free), strict=True))


def _loadability(grid: Grid, flow: PowerFlow, observer: Observer) -> float | None:
    done, kind = (2, "with") if flow.limits else (0, "without")
    observer.on_progress(done, 4, f"stages done; now the base case {kind} limits")
    if cause := grid.why_unsolved(flow):
        warn(f"{grid.name}: {cause}")
        return None
    observer.on_progress(done + 1, 4, f"stages done; now the loadability {kind} limits")
    nothing = np.zeros((1, len(grid.network.kinds)))
    found = margins(flow, nothing, nothing)
    if found.lost[0]:
        warn(
            f"{grid.name}: the continuation failed numerically, so the loadability "
            f"{kind} limits is only known to be at least "
            f"{found.loadability[0]:.4f}."
        )
        return None
    return float(found.loadability[0])


def _most_stressed(grid: Grid) -> list[dict[str, Any]]:
    stiffness = grid.stiffness
    return [
        {
            "bus": int(grid.load_buses[position]),
            "stress": float(stiffness.nominal_stress[position]),
            "demand_mvar": float(stiffness.demand[position] * BASE_MVA),
            "open_circuit_voltage": float(stiffness.open_circuit_voltage[position]),
        }
        for position in np.argsort(-np.abs(stiffness.nominal_stress), kind="stable")[:_RANKED]
    ]


def _attacker_ranking(grid: Grid) -> list[dict[str, Any]]:
    positions, demand = importance.demand_to_collapse(grid.stiffness)
    return [
        {"bus": int(grid.load_buses[position]), "mvar_to_collapse": float(extra * BASE_MVA)}
        for position, extra in zip(positions[:_RANKED], demand, strict=False)
    ]


def _defender_ranking(grid: Grid) -> list[dict[str, Any]]:
    relief = importance.relief(grid.stiffness) / BASE_MVA
    return [
        {"bus": int(grid.load_buses[position]), "relief_per_mvar": float(relief[position])}
        for position in np.argsort(-np.abs(relief), kind="stable")[:_RANKED]
        if relief[position]
    ]


def _sections(data: dict[str, Any], followed: bool) -> list[Section]:
    loads, worst = len(data["load_buses"]), data["most_stressed"][0]
    summary = [
        f"Load buses: {loads:,}. Generator buses: {len(data['generator_buses']):,}. "
        f"Branches: {data['branches']:,}, with a median R/X of {data['median_r_over_x']:.2f}.",
        f"Nominal instability index: {data['nominal_index']:.6f}, at bus {worst['bus']}.",
        f"Stability margin: {data['stability_margin']:.6f}. Collapse is at an index of 1.",
        f"Loadability by AC power flow: {loadability_text(data['loadability'])} with the "
        f"generators' reactive limits, {loadability_text(data['loadability_without_limits'])} "
        "without. It is the most by which all load and generation can be multiplied."
        if followed
        else "Loadability by AC power flow: not computed without --loadability.",
    ]
    attack = ["Extra reactive demand at this bus alone that takes the index to 1."]
    if loads > importance.EXACT_UP_TO:
        attack.append("The figures are exact; the buses come from a shortlist of likely ones.")
    defence = ["How far 1 Mvar of compensation here lowers the nominal index, at the margin."]
    stress_columns = ["Stress", "Demand (Mvar)", "Open-circuit voltage (pu)"]
    return [
        Section(f"Grid {data['grid']}", summary),
        _ranking("Most stressed buses", stress_columns, data["most_stressed"], []),
        _ranking(
            "Most important to the attacker", ["Mvar to collapse"], data["attacker_ranking"], attack
        ),
        _ranking(
            "Most important to the defender", ["Relief per Mvar"], data["defender_ranking"], defence
        ),
    ]


def _ranking(
    title: str, columns: Sequence[str], entries: Sequence[dict[str, Any]], lines: Sequence[str]
) -> Section:
    buses, *figures = zip(*(entry.values() for entry in entries), strict=True)
    rows = zip(map(str, buses), *map(_aligned, figures), strict=True)
    return Section(title, lines, ["Bus", *columns], list(rows))


def _aligned(values: Sequence[float]) -> list[str]:
    """With as many decimals each as give the largest four digits."""
    decimals = max(3 - math.floor(math.log10(max(map(abs, values)) or 1)), 0)
    return [f"{value:z.{min(decimals, 9)}f}" for value in values]

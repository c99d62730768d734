"""An answer on the AC power flow with generators' reactive limits: ``ac_check.with_limits``."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from stackga import InputError
from stackga.arrays import Floats
from stackga.errors import listing
from stackga.presentation import Section
from stackga_cbsg.voltages import extreme, out_of_band, voltages
from stackga_grid import Grid
from stackga_grid.powerflow import Ending, Margins, margins

STATES = {
    "nominal": "Nominal",
    "compensated": "Compensated, no attack",
    "attacked_undefended": "Attack succeeds, no compensation",
    "attacked": "Attack succeeds, compensated",
}


def changes(grid: Grid, compensation: Floats, attack: Floats) -> tuple[Floats, Floats]:
    """The added load and the support in each of ``STATES``, by row."""
    load, support = np.outer([0, 0, 1, 1], attack), np.outer([0, 1, 0, 1], compensation)
    return grid.by_row(load), grid.by_row(support)


def limits_check(grid: Grid, compensation: Floats, attack: Floats) -> dict[str, Any]:
    """The findings for the attacked and compensated grid, and under ``states`` for each state."""
    unknown = dict.fromkeys(("solves", "share_borne", "loadability", "generators_at_limits"))
    try:
        flow = grid.limited_flow
    except InputError as error:
        return unknown | {"states": {}, "problem": str(error)}
    if cause := grid.why_unsolved(flow):
        solves = flow.solve_afresh(1j * grid.by_row(compensation - attack)) is not None
        return unknown | {"solves": solves, "states": {}, "problem": f"{grid.name}: {cause}"}
    found = margins(flow, *changes(grid, compensation, attack))
    states = {state: _state(grid, found, at) for at, state in enumerate(STATES)}
    caveat = flow.limits and flow.limits.caveat
    return {key: states["attacked"][key] for key in unknown} | {
        "states": states,
        "problem": caveat and f"{grid.name}: {caveat}",
    }


def _state(grid: Grid, found: Margins, at: int) -> dict[str, Any]:
    flow, solves, lost = grid.limited_flow, bool(found.solves[at]), bool(found.lost[at])
    assert flow.nominal is not None
    lower, upper = flow.at_limits(found.borne[at])
    fall = (flow.magnitude(flow.nominal) - flow.magnitude(found.last[at]))[grid.load_rows]
    return {
        "solves": None if lost and not solves else solves,
        "share_borne": None if lost and not solves else float(found.share_borne[at]),
        "loadability": float(found.loadability[at]) if solves and not lost else None,
        "generators_at_limits": {"upper": grid.buses(upper), "lower": grid.buses(lower)},
        "ended_by": Ending(found.endings[at]).name.lower(),
        "weakest_bus": grid.load_buses[fall.argmax()],
        **voltages(grid, flow, found.borne[at] if solves else None),
    }


def loadability_text(loadability: float | None) -> str:
    if loadability is None:
        return "unknown"
    return f"{loadability:.4f}" if loadability < math.inf else "unbounded"


def share_text(share: float) -> str:
    """Never 100% for a change that is not borne."""
    return f"{min(share, 0.999):.1%}"


def limits_section(data: Mapping[str, Any], attacked: bool) -> Section:
    title, states = "AC power flow check with generator limits", data["states"]
    problem = [data["problem"]] if data["problem"] else []
    if not states:
        return Section(title, problem)
    shown = list(STATES)[: 4 if attacked else 2]
    rows = [(STATES[state], *_cells(states[state])) for state in shown]
    lines = ["Loadability is the most by which all load and generation can be multiplied."]
    for state in ("compensated", "attacked") if attacked else ("compensated",):
        case = states[state]
        lines += out_of_band(STATES[state], case)
        spent = [
            f"at their {side} limit at bus {listing(buses)}"
            for side, buses in case["generators_at_limits"].items()
            if buses
        ]
        if spent:
            when = "generators are" if case["solves"] else "at the last solution, generators are"
            lines.append(f"{STATES[state]}: {when} {', and '.join(spent)}.")
    if any(states[state]["ended_by"] == "lost" for state in shown):
        lines.append("Where a figure is unknown, the continuation failed numerically.")
    return Section(
        title, lines + problem, ("State", "Solves", "Loadability", "Lowest voltage"), rows
    )


def _cells(case: Mapping[str, Any]) -> tuple[str, str, str]:
    if case["solves"] is None:
        return "unknown", "unknown", "-"
    if not case["solves"]:
        return f"no, {share_text(case['share_borne'])} borne", "-", "-"
    # A stored result holds no infinity.
    loadability = math.inf if case["ended_by"] == "endless" else case["loadability"]
    return "yes", loadability_text(loadability), extreme(case, "min")

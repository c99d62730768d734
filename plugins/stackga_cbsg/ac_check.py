"""Checks an answer against the AC power flow, which the index only approximates."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from stackga.arrays import Floats
from stackga.errors import listing
from stackga.presentation import Section
from stackga_grid import Grid, resistance
from stackga_grid.continuation import FLOOR, solve_with

CEILING = 1.1

_ROUNDING = 1e-6
"""A covert attack leaves a voltage exactly on the floor."""
_NOTABLE = 0.01
"""The least difference of voltages, in pu, that counts as a disagreement."""
_CASES = {"without_attack": "Without the attack", "with_attack": "With the attack"}


def ac_check(
    grid: Grid, compensation: Floats, attack: Floats, *, two_sided: bool = True
) -> dict[str, Any]:
    """The power flow with the compensation in place, without and with the attack succeeding.

    Both are in pu for each load bus: compensation is injected, and the attack is drawn. Unless
    ``two_sided``, the index that it is compared with counts positive stress only.
    """
    attacked = bool(np.any(attack))
    extras = {"without_attack": -np.asarray(compensation), "with_attack": attack - compensation}
    cases = {name: _case(grid, extras[name], two_sided) for name in _distinct_cases(attacked)}
    return {
        "band": [FLOOR, CEILING],
        "nominal_solves": grid.power_flow.nominal is not None,
        "attacked": attacked,
        "without_attack": cases["without_attack"],
        "with_attack": dict(cases["with_attack" if attacked else "without_attack"]),
        "disagreements": [
            f"{_CASES[name]}, {sentence}"
            for name, case in cases.items()
            if (sentence := _disagreement(grid, case))
        ],
        "strain": resistance.high_r_over_x(grid.network),
    }


def ac_section(data: Mapping[str, Any]) -> Section:
    """``ac_check``'s findings, for the report."""
    floor, ceiling = data["band"]
    rows, lines = [], []
    for name in _distinct_cases(data["attacked"]):
        case, title = data[name], _CASES[name]
        ends = [
            f"{case[f'{end}_voltage']:.3f} pu, bus {case[f'{end}_bus']}" if case["solves"] else "-"
            for end in ("min", "max")
        ]
        rows.append([title, f"{case['index']:.4f}", "yes" if case["solves"] else "no", *ends])
        for key, side in (("below_band", f"below {floor}"), ("above_band", f"above {ceiling}")):
            if case[key]:
                lines.append(f"{title}, {side} pu: bus {listing(case[key])}.")
    if not lines and all(data[name]["solves"] for name in _CASES):
        lines.append(f"Every load bus stays between {floor} and {ceiling} pu.")
    if not data["nominal_solves"]:
        lines.append("The power flow of this grid does not solve even as it was given.")
    lines += [f"AC disagrees with the index. {each}" for each in data["disagreements"]] or [
        "AC agrees with the index, which is an approximation, on whether the grid collapses."
    ]
    if data["strain"]:
        lines.append(f"The index ignores resistance, and this grid has {data['strain']}.")
    return Section(
        "AC power flow check (compensation in place, every attempt succeeding)",
        lines,
        ["", "Index", "Solves", "Lowest voltage", "Highest voltage"],
        rows,
    )


def _distinct_cases(attacked: bool) -> list[str]:
    return list(_CASES)[: 2 if attacked else 1]


def _case(grid: Grid, extra: Floats, two_sided: bool) -> dict[str, Any]:
    flow, stiffness = grid.power_flow, grid.stiffness
    places = flow.places(grid.load_rows)
    state = solve_with(flow, flow.reactive(places, extra))
    stress = stiffness.stress(stiffness.demand + extra)
    case: dict[str, Any] = {
        "index": float((np.abs(stress) if two_sided else stress).max(initial=0.0)),
        "solves": state is not None,
        **dict.fromkeys(("min_voltage", "min_bus", "max_voltage", "max_bus")),
        "below_band": [],
        "above_band": [],
    }
    if state is not None:
        voltage, buses = state[places], grid.load_buses
        for end, position in (("min", int(voltage.argmin())), ("max", int(voltage.argmax()))):
            case |= {f"{end}_voltage": float(voltage[position]), f"{end}_bus": buses[position]}
        outside = {"below_band": FLOOR - voltage, "above_band": voltage - CEILING}
        for key, excess in outside.items():
            case[key] = [
                buses[position] for position in np.flatnonzero(excess > _ROUNDING).tolist()
            ]
    return case


def _disagreement(grid: Grid, case: Mapping[str, Any]) -> str | None:
    index = f"{case['index']:.4f}"
    if case["index"] < 1 and not case["solves"]:
        return f"an index of {index} predicts a stable grid, but the power flow has no solution."
    if case["index"] >= 1 and case["solves"]:
        return (
            f"an index of {index} predicts collapse, but the power flow solves, with voltages "
            f"from {case['min_voltage']:.3f} to {case['max_voltage']:.3f} pu."
        )
    return _unforeseen_low_voltage(grid, case) if case["below_band"] else None


def _unforeseen_low_voltage(grid: Grid, case: Mapping[str, Any]) -> str | None:
    # Behind one lossless line, this share of the open-circuit voltage is exactly what is left.
    share = (1 + math.sqrt(1 - case["index"])) / 2
    bus = case["min_bus"]
    implied = share * grid.stiffness.open_circuit_voltage[grid.position(bus, "AC check")]
    if implied < FLOOR or implied - case["min_voltage"] < _NOTABLE:
        return None
    return (
        f"an index of {case['index']:.4f} implies at least {implied:.3f} pu at bus {bus}, but the "
        f"power flow gives {case['min_voltage']:.3f} pu."
    )

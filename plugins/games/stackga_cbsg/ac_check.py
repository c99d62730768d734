"""Checks an answer against the AC power flow, which the paper's index only approximates."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from stackga.arrays import Floats
from stackga.presentation import Section
from stackga_cbsg.covert import FLOOR
from stackga_cbsg.limits_check import limits_check, share_text
from stackga_cbsg.voltages import CEILING, extreme, out_of_band, voltages
from stackga_grid import Grid, resistance
from stackga_grid.powerflow import Ending

_NOTABLE = 0.01
"""The least difference of voltages, in pu, that counts as a disagreement."""
_CASES = {"without_attack": "Without the attack", "with_attack": "With the attack"}
_STATE_OF_CASE = {"without_attack": "compensated", "with_attack": "attacked"}


def ac_check(
    grid: Grid, compensation: Floats, attack: Floats, *, two_sided: bool = True
) -> dict[str, Any]:
    """The power flow with the compensation in place, without and with the attack succeeding.

    Both are in pu for each load bus: compensation is injected, and the attack is drawn. Unless
    ``two_sided``, the index that it is compared with counts positive stress only.
    """
    attacked, limited = bool(np.any(attack)), limits_check(grid, compensation, attack)
    extras = {"without_attack": -np.asarray(compensation), "with_attack": attack - compensation}
    cases = {name: _case(grid, extras[name], two_sided) for name in _distinct_cases(attacked)}
    return {
        "band": [FLOOR, CEILING],
        "nominal_solves": grid.power_flow.nominal is not None,
        "attacked": attacked,
        "without_attack": cases["without_attack"],
        "with_attack": dict(cases["with_attack" if attacked else "without_attack"]),
        "with_limits": limited,
        "disagreements": [
            f"{_CASES[name]}, {sentence}"
            for name, case in cases.items()
            if (sentence := _verdict(grid, case, _limited_case(limited, name, attacked)))
        ],
        "strain": resistance.high_r_over_x(grid.network),
    }


def alerts(data: Mapping[str, Any]) -> list[str]:
    return [f"AC disagrees with the index. {each}" for each in data["disagreements"]]


def ac_section(data: Mapping[str, Any]) -> Section:
    """``ac_check``'s findings without limits, and its verdict, for the report."""
    rows = []
    lines: list[str] = []
    for name in _distinct_cases(data["attacked"]):
        case, title = data[name], _CASES[name]
        solves = {True: "yes", False: "no", None: "unknown"}[case["solves"]]
        ends = extreme(case, "min"), extreme(case, "max")
        rows.append([title, f"{case['index']:.4f}", solves, *ends])
        lines += out_of_band(title, case)
    if not lines and all(data[name]["solves"] for name in _CASES):
        lines.append(f"Every load bus stays between {FLOOR} and {CEILING} pu.")
    if not data["nominal_solves"]:
        lines.append("The power flow of this grid does not solve even as it was given.")
    agreement = "AC agrees with the index, which is an approximation, on whether the grid collapses"
    if data.get("with_limits", {}).get("solves") is None:
        agreement = "With generator limits, AC could not tell whether the grid collapses"
    lines += alerts(data) or [f"{agreement}."]
    if data["strain"]:
        lines.append(f"The index ignores resistance, and this grid has {data['strain']}.")
    return Section(
        "AC power flow check without limits (compensation in place, every attempt succeeding)",
        lines,
        ["", "Index", "Solves", "Lowest voltage", "Highest voltage"],
        rows,
    )


def _distinct_cases(attacked: bool) -> list[str]:
    return list(_CASES)[: 2 if attacked else 1]


def _case(grid: Grid, extra: Floats, two_sided: bool) -> dict[str, Any]:
    flow, stiffness, added = grid.power_flow, grid.stiffness, -1j * grid.by_row(extra)
    lost = False
    if flow.nominal is None:
        state = flow.solve_afresh(added)
    else:
        ends = flow.follow(flow.nominal, added[None], most=1.0)
        state = ends.states[0] if ends.endings[0] == Ending.REACHED else None
        lost = ends.endings[0] == Ending.LOST
    stress = stiffness.stress(stiffness.demand + extra)
    return {
        "index": float((np.abs(stress) if two_sided else stress).max(initial=0.0)),
        "solves": None if lost else state is not None,
        **voltages(grid, flow, state),
    }


def _limited_case(limited: Mapping[str, Any], name: str, attacked: bool) -> Mapping[str, Any]:
    if limited["states"]:
        return limited["states"][_STATE_OF_CASE[name]]
    # The grid does not solve as it was given, and only the last case was tried afresh.
    failed = limited["solves"] is False and name == _distinct_cases(attacked)[-1]
    return {"solves": False if failed else None, "share_borne": None, "below_band": []}


def _verdict(grid: Grid, case: Mapping[str, Any], limited: Mapping[str, Any]) -> str | None:
    """Where the two power flows differ, the one with limits decides."""
    plain = _disagreement(grid, case["index"], case, "the power flow")
    if limited["solves"] is None or (plain and limited["solves"] == case["solves"]):
        return plain
    return _disagreement(grid, case["index"], limited, "the power flow with generator limits")


def _disagreement(grid: Grid, index: float, case: Mapping[str, Any], flow: str) -> str | None:
    claim = f"an index of {index:.4f}"
    if index < 1 and case["solves"] is False:
        share = case.get("share_borne")
        borne = "" if share is None else f": the grid bears {share_text(share)} of the change"
        return f"{claim} predicts a stable grid, but {flow} has no solution{borne}."
    if index >= 1 and case["solves"]:
        return (
            f"{claim} predicts collapse, but {flow} solves, with voltages from "
            f"{case['min_voltage']:.3f} to {case['max_voltage']:.3f} pu."
        )
    if not case["below_band"]:
        return None
    # Behind one lossless line, this share of the open-circuit voltage is exactly what is left.
    share, bus = (1 + math.sqrt(1 - index)) / 2, case["min_bus"]
    implied = share * grid.stiffness.open_circuit_voltage[grid.position(bus, "AC check")]
    if implied < FLOOR or implied - case["min_voltage"] < _NOTABLE:
        return None
    return (
        f"{claim} implies at least {implied:.3f} pu at bus {bus}, but {flow} gives "
        f"{case['min_voltage']:.3f} pu."
    )

"""The data behind a run's plots."""

import numpy as np

from stackga import Result
from stackga.arrays import Floats
from stackga.presentation import Bars, Boxes, Chart, Curve, Lines, Network
from stackga_cbsg.analysis import stress_states
from stackga_cbsg.covert import FLOOR
from stackga_cbsg.instance import Instance
from stackga_cbsg.limits_check import STATES, changes
from stackga_cbsg.stress import COLLAPSE
from stackga_grid.powerflow import pv_curve

_MOST_BUSES = 30
_FIRST_FACTORS = (1.0, 0.8, 0.6, 0.4, 0.2)
"""PV curves start at the highest of these loads at which each has a solution."""


def charts(
    instance: Instance, result: Result, shares: Floats, chances: Floats, linear: bool
) -> list[Chart]:
    """``linear`` says that the index is the paper's, which has a stress for each bus."""
    drawn = [
        _strategies(instance, shares, chances),
        *([_stress(instance, shares, chances)] if linear else []),
        _network(instance, result),
    ]
    if states := result.details["ac_check"].get("with_limits", {}).get("states"):
        drawn += _pv_curves(instance, states["attacked"]["weakest_bus"], shares, chances)
    study = result.details.get("uncertainty")
    if study and study["mu_max_percent"] is not None:
        samples = {f"{len(study['models'])} load models": study["mu_percent"]}
        title = "Change in the attacker's utility under other loads"
        drawn.append(Boxes("uncertainty", title, "", "μ (%)", samples))
    return drawn


def _strategies(instance: Instance, shares: Floats, chances: Floats) -> Chart:
    series = {
        "Compensation (share of cap)": instance.by_bus(instance.controls, shares).tolist(),
        "Attack (chance of success)": instance.by_bus(instance.targets, chances).tolist(),
    }
    title = f"Strategies on {instance.grid.name}"
    return Bars("strategies", title, "Load bus", "Effort", instance.grid.load_buses, series)


def _stress(instance: Instance, shares: Floats, chances: Floats) -> Chart:
    stresses = stress_states(instance.model, shares, chances)
    after = ("attacked", "attacked_undefended") if chances.any() else ("compensated",)
    worst = np.abs([stresses[state] for state in ("nominal", *after)]).max(axis=0)
    buses = np.sort(np.argsort(-worst, kind="stable")[:_MOST_BUSES])
    series = {STATES[state]: stresses[state][buses].tolist() for state in ("nominal", *after)}
    thresholds = {"Nominal index": instance.model.nominal_index}
    if np.max(list(series.values())) > COLLAPSE / 2:
        thresholds["Collapse"] = COLLAPSE
    title = f"Stress by bus on {instance.grid.name}"
    axis = "Load bus"
    if len(buses) < len(worst):
        axis += f" (the {len(buses)} most stressed of {len(worst):,})"
    return Bars(
        "stress",
        title,
        axis,
        "Stress",
        instance.labels(buses),
        series,
        thresholds,
        STATES["nominal"],
    )


def _pv_curves(instance: Instance, bus: str, shares: Floats, chances: Floats) -> list[Chart]:
    grid = instance.grid
    row = grid.load_rows[grid.position(bus, "PV curves")]
    shown = ["nominal", *(["attacked_undefended"] if chances.any() else [])]
    if shares.any():
        shown.append("attacked" if chances.any() else "compensated")
    loads, supports = changes(grid, *instance.powers(shares, chances))
    for first in _FIRST_FACTORS:
        found = {
            STATES[state]: pv_curve(grid.limited_flow, load, support, first)
            for state, load, support in zip(STATES, loads, supports, strict=True)
            if state in shown
        }
        if all(found.values()):
            break
    if not any(found.values()):
        return []
    curves = {}
    for label, curve in found.items():
        if curve is None:
            curves[f"{label} (no curve)"] = Curve([], [])
        else:
            factors, voltages = curve
            curves[f"{label}: to {factors[-1]:.3f}"] = Curve(
                factors.tolist(), voltages[:, row].tolist()
            )
    title = f"PV curves of bus {bus} on {grid.name}, with generator limits"
    axes = "Load factor (1 is the base load)", "Voltage (pu)"
    return [Lines("pv_curves", title, *axes, curves, {f"{FLOOR} pu": FLOOR})]


def _network(instance: Instance, result: Result) -> Chart:
    grid = instance.grid
    return Network(
        "network",
        f"Compensated and attacked buses on {grid.name}",
        nodes=grid.load_buses + grid.generator_buses,
        edges=grid.edges,
        leader=dict(result.leader.strategy),
        follower=dict(result.follower.strategy),
        landmarks=grid.generator_buses,
        legend=("Compensated", "Attacked", "Generator"),
    )

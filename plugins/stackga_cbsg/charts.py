"""The data behind a run's plots."""

import numpy as np

from stackga import Result
from stackga.arrays import Floats
from stackga.presentation import Bars, Boxes, Chart, Network
from stackga_cbsg.analysis import stress_states
from stackga_cbsg.arena import Arena
from stackga_cbsg.report import STATES
from stackga_cbsg.stress import COLLAPSE

_MOST_BUSES = 30


def charts(arena: Arena, result: Result, shares: Floats, chances: Floats) -> list[Chart]:
    drawn = [
        _strategies(arena, shares, chances),
        _stress(arena, shares, chances),
        _network(arena, result),
    ]
    study = result.details.get("uncertainty")
    if study and study["mu_max_percent"] is not None:
        samples = {f"{len(study['models'])} load models": study["mu_percent"]}
        title = "Change in the attacker's utility under other loads"
        drawn.append(Boxes("uncertainty", title, "", "μ (%)", samples))
    return drawn


def _strategies(arena: Arena, shares: Floats, chances: Floats) -> Chart:
    series = {
        "Compensation (share of cap)": arena.by_bus(arena.controls, shares).tolist(),
        "Attack (chance of success)": arena.by_bus(arena.targets, chances).tolist(),
    }
    title = f"Strategies on {arena.grid.name}"
    return Bars("strategies", title, "Load bus", "Effort", arena.grid.load_buses, series)


def _stress(arena: Arena, shares: Floats, chances: Floats) -> Chart:
    stresses = stress_states(arena.model, shares, chances)
    after = ("attacked", "attacked_undefended") if chances.any() else ("compensated",)
    worst = np.abs([stresses[state] for state in ("nominal", *after)]).max(axis=0)
    buses = np.sort(np.argsort(-worst, kind="stable")[:_MOST_BUSES])
    series = {STATES[state]: stresses[state][buses].tolist() for state in ("nominal", *after)}
    thresholds = {"Nominal index": arena.model.nominal_index}
    if np.max(list(series.values())) > COLLAPSE / 2:
        thresholds["Collapse"] = COLLAPSE
    title = f"Stress by bus on {arena.grid.name}"
    axis = "Load bus"
    if len(buses) < len(worst):
        axis += f" (the {len(buses)} most stressed of {len(worst):,})"
    return Bars(
        "stress", title, axis, "Stress", arena.labels(buses), series, thresholds, STATES["nominal"]
    )


def _network(arena: Arena, result: Result) -> Chart:
    grid = arena.grid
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

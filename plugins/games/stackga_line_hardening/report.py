"""An answer in terms of branches, buses and MW."""

from typing import Any

import numpy as np

from stackga import Result
from stackga.abilities import Response
from stackga.arrays import Floats
from stackga.errors import listing
from stackga.presentation import Bars, Chart, Network, Section, percent
from stackga_line_hardening.grid import DcGrid

_MOST_BARS = 30
_MOST_NOTES = 12


def analysis(grid: DcGrid, shed: Floats, intact: float, unhardened: Response) -> dict[str, Any]:
    largest_first = np.argsort(-shed, kind="stable")[: np.count_nonzero(shed)]
    return {
        "load_mw": round(float(grid.load.sum()), 6),
        "shed_by_bus": [{"bus": grid.buses[bus], "mw": shed[bus]} for bus in largest_first],
        "shed_without_attack_mw": intact,
        "without_hardening": {"shed_mw": unhardened.follower_utility, "proven": unhardened.proven},
    }


def sections(grid: DcGrid, result: Result) -> list[Section]:
    hardened, cut = result.leader.strategy, result.follower.strategy
    mixed = any(chance < 1 for chance in hardened.values())
    rows = [
        [
            action.format(percent(chosen[label], 1)),
            label,
            "-".join(_ends(grid, i)),
            _limit(grid.limit[i]),
        ]
        for action, chosen in (("Harden {}" if mixed else "Harden", hardened), ("Cut", cut))
        for i, label in enumerate(grid.branches)
        if label in chosen
    ]
    shed, load = result.follower.utility, grid.load.sum()
    lines = [
        f"{'The attack' if cut else 'With no branch cut, the operator'} sheds {_mw(shed)}"
        f"{' on average' * mixed}, {shed / load:.1%} of the load of {_mw(load)}."
    ]
    if by_bus := _shed_by_bus(result):
        places = listing(f"{_mw(mw)} at bus {bus}" for bus, mw in by_bus.items())
        lines.append(f"One way to shed it: {places}.")
    if hardened and (bare := result.details.get("without_hardening")):
        least = "" if bare["proven"] else "at least "
        lines.append(
            f"With nothing hardened, the worst attack sheds {least}{_mw(bare['shed_mw'])}."
        )
    if cut and (intact := result.details.get("shed_without_attack_mw")):
        lines.append(f"The grid sheds {_mw(intact)} even with no attack.")
    columns = ["Action", "Branch", "Buses", "Limit"] if rows else []
    return [Section(f"Line hardening on {grid.name}", lines, columns, rows)]


def charts(grid: DcGrid, result: Result) -> list[Chart]:
    by_bus = _shed_by_bus(result)
    drawn: list[Chart] = [
        Network(
            "network",
            f"Hardened and cut branches on {grid.name}: {_mw(result.follower.utility)} shed",
            nodes=grid.buses,
            edges=[_ends(grid, branch) for branch in range(len(grid.branches))],
            leader={},
            follower={bus: mw / max(by_bus.values()) for bus, mw in by_bus.items()},
            landmarks=[grid.buses[bus] for bus in np.flatnonzero(grid.supply)],
            legend=("", "Load shed", "Generator"),
            edge_labels=grid.branches,
            leader_edges=dict(result.leader.strategy),
            follower_edges=dict(result.follower.strategy),
            edge_legend=("Hardened", "Cut"),
            notes={bus: _mw(by_bus[bus]) for bus in list(by_bus)[:_MOST_NOTES]},
        )
    ]
    if buses := list(by_bus)[:_MOST_BARS]:
        load = dict(zip(grid.buses, grid.load.tolist(), strict=True))
        series = {"Load": [load[bus] for bus in buses], "Shed": [by_bus[bus] for bus in buses]}
        title = f"Load shed by bus on {grid.name}"
        drawn.append(Bars("shed", title, "Bus", "MW", buses, series, baseline="Load"))
    return drawn


def _shed_by_bus(result: Result) -> dict[str, float]:
    return {each["bus"]: each["mw"] for each in result.details.get("shed_by_bus", ())}


def _ends(grid: DcGrid, branch: int) -> tuple[str, str]:
    start, end = grid.ends[branch]
    return grid.buses[start], grid.buses[end]


def _limit(mw: float) -> str:
    return _mw(mw) if np.isfinite(mw) else "none"


def _mw(mw: float) -> str:
    return f"{mw:,.1f} MW".replace(".0 ", " ") if mw >= 10 else f"{mw:.3g} MW"

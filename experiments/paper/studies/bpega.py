"""BPEGA as published, held against the proven equilibria."""

import numpy as np
import pandas as pd

from experiments.paper.figures import cost_map
from experiments.paper.findings import Claim, Findings, by_caps, count
from experiments.paper.runs import COSTS, Runs
from stackga.arrays import Floats
from stackga.output.plots.charts import Curve, Lines, Panels
from stackga.output.tracking.store import Store
from stackga.ties import TOLERANCE

_PROMISED_GENERATIONS = 15
_PROMISED_EVALUATIONS = 18_000
_DRAWN_PAIRS = [(0.15, 0.45), (0.45, 0.45), (0.75, 0.75)]


def study(runs: Runs) -> Findings:
    nine = judged(runs.table("bpega-9"), runs.table("surface-9"))
    thirty_nine = judged(runs.table("bpega-39"), runs.table("surface-39"))
    curves = _believed_utilities(nine)
    claims = [
        _finds_equilibria("9-bus: BPEGA converges to the equilibrium that CBBI finds", nine),
        _speed(nine, curves),
        *(
            _finds_equilibria(f"{case}: the surface that BPEGA gives is that of equilibria", cells)
            for case, cells in by_caps(thirty_nine).items()
        ),
        Claim(
            f"39-bus: BPEGA takes on the order of {_PROMISED_EVALUATIONS:,} evaluations",
            f"Median {thirty_nine.evaluations.median():,.0f} and at most "
            f"{thirty_nine.evaluations.max():,} distinct pairs",
            thirty_nine.evaluations.max() <= _PROMISED_EVALUATIONS,
        ),
    ]
    return Findings("BPEGA", claims, [_convergence(nine, curves), _surfaces(thirty_nine)])


def judged(found: pd.DataFrame, equilibria: pd.DataFrame) -> pd.DataFrame:
    """The runs that have a proven equilibrium, with columns that say how near they came to it.

    ``believed`` is the attacker's utility that the search ended on, before the audit.
    """
    names = {"follower_utility": "optimum", "leader_cost": "least_d", "follower_cost": "least_a"}
    proven = equilibria[equilibria.status == "optimal"].rename(columns=names)
    cells = found.merge(proven[["caps", *COSTS, *names.values()]], on=["caps", *COSTS])
    attacks = pd.DataFrame([dict(each.details["unaudited"]["follower"]) for each in cells.result])
    weak = attacks.utility < cells.follower_utility - TOLERANCE
    right_defence = cells.follower_utility <= cells.optimum + TOLERANCE
    cheapest = (cells.leader_cost <= cells.least_d + TOLERANCE) & (
        attacks.cost <= cells.least_a + TOLERANCE
    )
    return cells.assign(
        believed=attacks.utility,
        weak=weak,
        right_defence=right_defence,
        hit=right_defence & cheapest & ~weak,
    )


def _believed_utilities(cells: pd.DataFrame) -> Floats:
    """A row for each run, by generation. A run that stopped early keeps its last value."""
    client = Store().client
    histories = (client.get_metric_history(run, "follower_best_fitness") for run in cells.run_id)
    table = pd.DataFrame([{point.step: point.value for point in each} for each in histories])
    return table.sort_index(axis=1).ffill(axis=1).to_numpy()


def _finds_equilibria(paper: str, cells: pd.DataFrame) -> Claim:
    regret = cells.follower_utility - cells.optimum
    return Claim(
        paper,
        f"{count(cells.hit)} runs ({cells.hit.mean():.0%}) end on an equilibrium, or "
        f"{(cells.right_defence & ~cells.weak).mean():.0%} if costs are ignored. "
        f"{cells.weak.mean():.0%} end on a weaker attack than exists. The defence is the best in "
        f"{cells.right_defence.mean():.0%}, and loses up to {regret.max():.3f}",
        cells.hit.all(),
    )


def _speed(cells: pd.DataFrame, curves: Floats) -> Claim:
    late = curves[:, min(_PROMISED_GENERATIONS, curves.shape[1]) - 1 :]
    settled = (abs(late - cells.optimum.to_numpy()[:, None]) <= TOLERANCE).all(axis=1)
    early = cells.hit & settled
    return Claim(
        f"9-bus: it gets there in fewer than {_PROMISED_GENERATIONS} generations",
        f"{count(early)} runs do, out of {cells.hit.sum()} that get there at all",
        early.all(),
    )


def _convergence(cells: pd.DataFrame, curves: Floats) -> Panels:
    generations = list(range(curves.shape[1]))
    panels = []
    for (a, d), group in cells.groupby(COSTS):
        if (a, d) in _DRAWN_PAIRS:
            low, median, high = np.percentile(curves[group.index], [0, 50, 100], axis=0).tolist()
            curve = {"BPEGA": Curve(generations, median, low, high)}
            title, cbbi = f"γa = {a:g}, γd = {d:g}", {"CBBI": group.optimum.iloc[0]}
            panels.append(Lines("", title, "Generation", "Attacker's utility", curve, cbbi))
    there = 100 * (abs(curves - cells.optimum.to_numpy()[:, None]) <= TOLERANCE).mean(axis=0)
    share = {"": Curve(generations, there.tolist())}
    panels.append(Lines("", f"All {len(cells)} runs", "Generation", "At CBBI's utility (%)", share))
    note = f"The line is the median of {cells.seed.nunique()} seeds, and the band spans them."
    return Panels("bpega_convergence", "BPEGA against CBBI, 9-bus grid", panels, note)


def _surfaces(cells: pd.DataFrame) -> Panels:
    # The titles say which is proven, so no cell needs a mark.
    unmarked = cells.assign(status="")
    panels = [
        cost_map(group, column, "Attacker's utility", f"{source}, {caps} caps")
        for caps, group in unmarked.groupby("caps")
        for source, column in (("BPEGA", "believed"), ("Proven", "optimum"))
    ]
    return Panels("bpega_39", "What BPEGA ends on, beside the equilibria, 39-bus grid", panels)

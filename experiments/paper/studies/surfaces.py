"""The attacker's utility at equilibrium, over both players' costs."""

import numpy as np
import pandas as pd

from experiments.paper.figures import cost_map
from experiments.paper.findings import Claim, Findings, by_case, count
from experiments.paper.runs import Runs
from stackga.output.plots.charts import Panels
from stackga.ties import TOLERANCE

_UTILITY = "Attacker's utility"


def study(runs: Runs) -> Findings:
    nine, thirty_nine = runs.table("surface-9"), runs.table("surface-39")
    cases = by_case(nine, thirty_nine)
    claims = [claim(case, cells) for claim in (trends, collapse) for case, cells in cases.items()]
    panels = [
        cost_map(cells, "follower_utility", _UTILITY, f"{caps} caps")
        for caps, cells in thirty_nine.groupby("caps")
    ]
    title = "Attacker's utility at equilibrium, {}-bus grid"
    charts = [
        Panels("utility_9", title.format(9), [cost_map(nine, "follower_utility", _UTILITY)]),
        Panels("utility_39", title.format(39), panels),
    ]
    return Findings("Utility surfaces", claims, charts)


def trends(case: str, cells: pd.DataFrame) -> Claim:
    utility = cells.pivot(index="gamma_a", columns="gamma_d", values="follower_utility").to_numpy()
    rises = np.r_[np.diff(utility, axis=0).ravel(), -np.diff(utility, axis=1).ravel()]
    against = pd.Series(rises > TOLERANCE)
    return Claim(
        f"{case}: a player does better as its own cost falls",
        f"{count(against)} steps between neighbouring costs go the other way. The attacker's "
        f"utility runs from {utility.min():.3f} to {utility.max():.3f}; "
        f"{count(cells.status == 'optimal')} equilibria are proven",
        not against.any(),
    )


def collapse(case: str, cells: pd.DataFrame) -> Claim:
    paper = f"{case}: the grid collapses only when the defender's cost is far above the attacker's"
    lost = cells.follower_utility >= 1 - TOLERANCE
    if not lost.any():
        return Claim(paper, f"It is certain to collapse at none of {len(cells)} cost pairs", True)
    evenly = (cells.gamma_d <= cells.gamma_a)[lost]
    return Claim(
        paper,
        f"It is certain to collapse at {count(lost)} cost pairs, up to "
        f"γa = {cells.gamma_a[lost].max():g} and down to γd = {cells.gamma_d[lost].min():g}. "
        f"{evenly.sum()} of them have γd ≤ γa",
        not evenly.any(),
    )

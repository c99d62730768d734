"""How far the attacker's utility moves when the loads are not the nominal ones."""

import pandas as pd

from experiments.paper.findings import (
    MODEST_PERCENT,
    Claim,
    Findings,
    by_case,
    count,
    mostly,
    spread,
)
from experiments.paper.runs import Runs
from stackga.output.plots.charts import Panels
from stackga.presentation import Boxes

_PAIRS = [(0.1, 0.1), (0.1, 1.5), (0.75, 0.75), (1.5, 0.1), (1.5, 1.5)]
_SLIGHT_PERCENT = 1.836


def study(runs: Runs) -> Findings:
    cases = by_case(runs.table("uncertainty-9"), runs.table("uncertainty-39"))
    ideal = {case: _samples(cells[cells.method != "rd"]) for case, cells in cases.items()}
    robust = {case: _samples(cells[cells.method == "rd"]) for case, cells in cases.items()}
    claims = [_equilibrium(case, samples) for case, samples in ideal.items()]
    claims += [
        _mostly_below(MODEST_PERCENT, f"{case}: RD is about as robust to the loads", samples)
        for case, samples in robust.items()
    ]
    charts = [
        _chart("uncertainty", "Change in the equilibrium's utility under other loads", ideal),
        _chart("uncertainty_rd", "Change in RD's utility under other loads", robust),
    ]
    return Findings("Load uncertainty", claims, charts)


def _samples(cells: pd.DataFrame) -> pd.DataFrame:
    """The paper's μ_i: a row for each load model, and a column for each cost pair."""
    results = cells.set_index(["gamma_a", "gamma_d"]).result
    return pd.DataFrame(
        {
            f"{a:g}, {d:g}": results[a, d].details["uncertainty"]["mu_percent"]
            for a, d in _PAIRS
            if (a, d) in results.index
        }
    )


def _equilibrium(case: str, samples: pd.DataFrame) -> Claim:
    if case == "9-bus":
        paper = f"{case}: most load models change the utility only modestly"
        return _mostly_below(MODEST_PERCENT, paper, samples)
    paper = f"{case}: most load models change the utility by 0 to {_SLIGHT_PERCENT}%"
    return _mostly_below(_SLIGHT_PERCENT, paper, samples)


def _mostly_below(limit: float, paper: str, samples: pd.DataFrame) -> Claim:
    mu = samples.stack()
    return Claim(
        paper, f"{count(mu <= limit)} are within {limit}%; {spread(mu)}", mostly(mu <= limit)
    )


def _chart(name: str, title: str, cases: dict[str, pd.DataFrame]) -> Panels:
    panels = [
        Boxes(case, case, "Costs γa, γd", "μ (%)", samples.to_dict("list"))
        for case, samples in cases.items()
    ]
    return Panels(name, title, panels)

"""What robust defence (RD) spends beyond the ideal game's defence, on the 9-bus grid."""

import pandas as pd

from experiments.paper.figures import curves_by, over_estimates
from experiments.paper.findings import GAMMA_A, Claim, Findings, count
from experiments.paper.runs import COSTS, Runs
from stackga.output.plots.charts import Lines, Panels
from stackga.ties import TOLERANCE

_EXTRA, _PERCENT, _LABEL = "details.overspend", "details.overspend_percent", "Overspend (%)"
_PROMISED_PERCENT = 300


def study(runs: Runs) -> Findings:
    worst_case, estimates = runs.table("rd-worst-case-9"), runs.tables("rd-estimates-")
    both = pd.concat([worst_case, estimates]).drop_duplicates([*COSTS, "estimate"])
    claims = [
        _never_less(both),
        _largest(worst_case),
        _falls_with_cost(worst_case),
        _falls_with_estimate(estimates),
        _attackers_cost(both, runs.table("surface-9")),
    ]
    curves = curves_by(worst_case, "gamma_d", "gamma_a", _PERCENT)
    panels = [
        Lines("", "Estimate 0", GAMMA_A, _LABEL, curves),
        over_estimates(estimates, _PERCENT, _LABEL, estimates.gamma_d.min()),
    ]
    note = "Below 0, RD spends less than the ideal defence; at −100, nothing. Curves may coincide."
    title = "RD's spending against the ideal defence, 9-bus grid"
    return Findings("Overspend", claims, [Panels("rd_overspend", title, panels, note)])


def _never_less(cells: pd.DataFrame) -> Claim:
    less = cells[_EXTRA] < -TOLERANCE
    return Claim(
        "RD's defence costs at least as much as the ideal one",
        f"It costs less in {count(less)} solves; {(cells.leader_cost[less] == 0).sum()} of those "
        "defend nothing",
        not less.any(),
    )


def _largest(cells: pd.DataFrame) -> Claim:
    largest = cells[(cells.gamma_a >= 1.05) & (cells.gamma_d <= 0.225)][_PERCENT].max()
    return Claim(
        f"At estimate 0, γa ≥ 1.05 and γd ≤ 0.225, the overspend reaches {_PROMISED_PERCENT}%",
        f"It reaches {largest:.0f}%",
        round(largest) == _PROMISED_PERCENT,
    )


def _falls_with_cost(cells: pd.DataFrame) -> Claim:
    means = cells.groupby("gamma_d")[_PERCENT].mean()
    return Claim(
        "The overspend falls as γd rises",
        f"At estimate 0 its mean is {', '.join(f'{each:.0f}%' for each in means)} for "
        f"γd = {', '.join(f'{each:g}' for each in means.index)}",
        not (means.clip(lower=0).diff() > TOLERANCE).any(),
    )


def _falls_with_estimate(cells: pd.DataFrame) -> Claim:
    ordered = cells.sort_values("estimate").groupby(COSTS)[_EXTRA]
    rises = ordered.agg(lambda extra: extra.clip(lower=0).diff().max()) > TOLERANCE
    return Claim(
        "The overspend falls as the estimate nears the true cost",
        f"It rises somewhere for {count(rises)} cost pairs",
        not rises.any(),
    )


def _attackers_cost(cells: pd.DataFrame, equilibria: pd.DataFrame) -> Claim:
    paired = cells.merge(equilibria, on=COSTS, suffixes=("", "_ideal"))
    same = (paired.follower_cost - paired.follower_cost_ideal).abs() <= TOLERANCE
    return Claim(
        "The attacker spends the same against RD as in the ideal game",
        f"It does in {count(same)} solves",
        same.all(),
    )

"""What robust defence (RD) loses against a defender who knows the attacker's cost."""

import pandas as pd

from experiments.paper.figures import over_estimates
from experiments.paper.findings import (
    GAMMA_D,
    MODEST_PERCENT,
    Claim,
    Findings,
    by_caps,
    count,
    mostly,
    spread,
)
from experiments.paper.runs import COSTS, Runs
from stackga.output.plots.charts import Panels
from stackga.presentation import Boxes
from stackga.ties import TOLERANCE

_MISMATCH, _LABEL = "details.mismatch_percent", "Mismatch (%)"
_NONE = 1e-6
_DEFENDER_COSTS = [0.45, 0.75, 1.5]


def study(runs: Runs) -> Findings:
    estimates = runs.tables("rd-estimates-")
    nine, thirty_nine = runs.table("rd-worst-case-9"), runs.table("rd-worst-case-39")
    regret = runs.table("rd-regret-9")
    guarantee = _guarantee(pd.concat([estimates, nine, thirty_nine]))
    nine = nine[nine.gamma_d.isin(_DEFENDER_COSTS)]
    claims = [
        guarantee,
        improvement(estimates),
        _right_estimate(estimates),
        *(_no_mismatch(estimates, 0.75, gamma_d) for gamma_d in (0.45, 1.05)),
        _worst_case_9(nine[_MISMATCH]),
        *(_worst_case_39(case, cells[_MISMATCH]) for case, cells in by_caps(thirty_nine).items()),
        _regret(nine, regret),
    ]
    curves = [over_estimates(estimates, _MISMATCH, _LABEL, cost) for cost in _DEFENDER_COSTS]
    boxes_9 = [_boxes("Estimate 0", nine), _boxes("Minimax regret", regret)]
    boxes_39 = [_boxes(f"{caps} caps", cells) for caps, cells in thirty_nine.groupby("caps")]
    note = "A point for each true cost γa."
    charts = [
        Panels("rd_mismatch_curves", "RD's mismatch with the ideal game, 9-bus grid", curves),
        Panels("rd_mismatch_9", "RD's mismatch when γa is unknown, 9-bus grid", boxes_9, note),
        Panels("rd_mismatch_39", "RD's mismatch at estimate 0, 39-bus grid", boxes_39, note),
    ]
    return Findings("Robust defence", claims, charts)


def _guarantee(cells: pd.DataFrame) -> Claim:
    kept = cells["details.actual_utility"] >= cells["details.estimated_utility"] - TOLERANCE
    return Claim(
        "Theorem 1(a): the defender gets at least the utility that it estimated",
        f"It does in {count(kept)} solves on both grids",
        kept.all(),
    )


def improvement(cells: pd.DataFrame) -> Claim:
    paper = "Theorem 1(b), 9-bus: the mismatch falls as the estimate nears the true cost"
    cells = cells.sort_values("estimate")
    cells = cells.assign(rise=cells.groupby(COSTS)[_MISMATCH].diff().fillna(0))
    rises = cells.groupby(COSTS).rise.max() > _NONE
    measured = f"It rises somewhere for {count(rises)} cost pairs"
    if rises.any():
        worst = cells.loc[cells.rise.idxmax()]
        measured += (
            f". At γa = {worst.gamma_a:g}, γd = {worst.gamma_d:g} it goes from "
            f"{worst[_MISMATCH] - worst.rise:.0f}% to {worst[_MISMATCH]:.0f}% as the estimate "
            f"reaches {worst.estimate:g}"
        )
    return Claim(paper, measured, not rises.any())


def _right_estimate(cells: pd.DataFrame) -> Claim:
    none = cells[cells.estimate == cells.gamma_a][_MISMATCH] <= _NONE
    return Claim(
        "Theorem 1(b), 9-bus: the right estimate leaves no mismatch",
        f"It leaves none at {count(none)} cost pairs",
        none.all(),
    )


def _no_mismatch(cells: pd.DataFrame, gamma_a: float, gamma_d: float) -> Claim:
    mismatch = cells[(cells.gamma_a == gamma_a) & (cells.gamma_d == gamma_d)][_MISMATCH]
    return Claim(
        f"9-bus: at γa = {gamma_a}, γd = {gamma_d} no estimate leaves a mismatch",
        f"{count(mismatch > _NONE)} estimates leave one, of up to {mismatch.max():.1f}%",
        (mismatch <= _NONE).all(),
    )


def _worst_case_9(mismatch: pd.Series) -> Claim:
    return Claim(
        "9-bus, estimate 0: the mismatch is mostly under 1%; median 0, upper quartile 0.575%",
        f"{count(mismatch < 1)} cost pairs are under 1%; {spread(mismatch)}",
        mostly(mismatch <= _NONE) and mismatch.quantile(0.75) < 1,
    )


def _worst_case_39(case: str, mismatch: pd.Series) -> Claim:
    modest = mismatch <= MODEST_PERCENT
    return Claim(
        f"{case}, estimate 0: the mismatch is modest for most cost pairs",
        f"{count(modest)} are within {MODEST_PERCENT}%; {spread(mismatch)}",
        mostly(modest),
    )


def _regret(worst_case: pd.DataFrame, regret: pd.DataFrame) -> Claim:
    before, after = (each.groupby("gamma_d")[_MISMATCH].max() for each in (worst_case, regret))
    changes = (f"{before[d]:.0f}% to {after[d]:.0f}% at γd = {d:g}" for d in after.index)
    return Claim(
        "Not in the paper. 9-bus: minimax regret over γa from 0 to 1.5, in place of estimate 0",
        f"The largest mismatch goes from {', '.join(changes)}",
        None,
    )


def _boxes(title: str, cells: pd.DataFrame) -> Boxes:
    samples = {f"{cost:g}": group[_MISMATCH].tolist() for cost, group in cells.groupby("gamma_d")}
    return Boxes(title, title, GAMMA_D, _LABEL, samples)

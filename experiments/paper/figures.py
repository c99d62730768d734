"""Charts of the shapes that several studies need."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from experiments.paper.findings import GAMMA_A, GAMMA_D
from experiments.paper.runs import COSTS
from stackga.output.plots.charts import Curve, HeatMap, Lines
from stackga.output.plots.sweeps import sweep_chart


def cost_map(cells: pd.DataFrame, column: str, label: str, title: str = "") -> HeatMap:
    """``column`` over both players' costs."""
    (panel,) = sweep_chart(cells, COSTS, column, label).panels
    assert isinstance(panel, HeatMap), "The sweep needs several values of each cost."
    return replace(panel, title=title, x_label=GAMMA_A, y_label=GAMMA_D)


def curves_by(cells: pd.DataFrame, cost: str, x: str, y: str) -> Mapping[str, Curve]:
    """A curve for each value of the column ``cost``."""
    symbol = {"gamma_a": "γa", "gamma_d": "γd"}[cost]
    return {
        f"{symbol} = {value:g}": Curve(group[x].tolist(), group[y].tolist())
        for value, group in cells.sort_values(x).groupby(cost)
    }


def over_estimates(cells: pd.DataFrame, column: str, label: str, gamma_d: float) -> Lines:
    """``column`` against the defender's estimate, with a curve for each true cost."""
    curves = curves_by(cells[cells.gamma_d == gamma_d], "gamma_a", "estimate", column)
    return Lines(column, f"γd = {gamma_d:g}", "Estimate of γa", label, curves)

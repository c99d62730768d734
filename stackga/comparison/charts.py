"""A comparison's plots: convergence, and the ECDFs of evaluations to target and of regret."""

from functools import partial

import numpy as np

from stackga.comparison.caveats import counted
from stackga.comparison.design import Design
from stackga.comparison.statistics import margin
from stackga.core.basics.arrays import Floats
from stackga.plots.charts import Curve, Lines, Panels

_POINTS = 200
_X_LABEL = "Payoff evaluations"
_ALL_RUNS = {"all runs": 1.0}


def comparison_charts(design: Design) -> list[Panels]:
    options = design.plan.options
    scores = {name: design.runs(name) for name in design.variants}
    everything = [run for runs in scores.values() for run in runs]
    first = max(min(run.spent[0] for run in everything), 1)
    last = max(design.plan.budget, *(run.spent[-1] for run in everything))
    grid = np.unique(np.geomspace(first, last, _POINTS).round())
    worst = max(run.regret for run in everything)
    regret = "Relative regret" if options.regret == "relative" else "Regret"
    means = {name: _mean_regret(design, name, grid) for name in scores}
    reached = {
        name: _ecdf(np.array([run.to_target for run in runs], float), first, last)
        for name, runs in scores.items()
    }
    ended = {
        name: _ecdf(np.array([run.regret for run in runs]), 0, 1.05 * worst or 1)
        for name, runs in scores.items()
    }
    over_time = partial(Lines, steps=True, log_x=bool(last >= 30 * first))
    panels = [
        over_time("convergence", "Convergence", _X_LABEL, f"Mean {regret.lower()}", means),
        over_time("ecdf", "Evaluations to target", _X_LABEL, "Share on target", reached, _ALL_RUNS),
        Lines(
            "regret_ecdf", "Final regret", regret, "Share of runs at or below", ended, steps=True
        ),
    ]
    size = f"{counted(len(design.games), 'game')}, {counted(len(design.seeds), 'seed')}."
    kinds = " or ".join(sorted({design.yardsticks[game].kind for game in design.games}))
    band = f" Bands are pointwise {100 * options.confidence:g}% confidence intervals."
    return [
        Panels(panel.name, "", [panel], f"{size} Regret is from the {kinds}.{more}")
        for panel, more in zip(panels, (band if design.units > 1 else "", "", ""), strict=True)
    ]


def _mean_regret(design: Design, variant: str, grid: Floats) -> Curve:
    """It starts once every run has an answer."""
    units = design.table(variant, lambda run: run.regret_at(grid)).mean(axis=1)
    mean, half = units.mean(axis=0), margin(units, design.plan.options.confidence)
    low, high = np.maximum(mean - half, 0), mean + half
    return Curve(grid.tolist(), mean.tolist(), low.tolist(), high.tolist())


def _ecdf(values: Floats, start: float, end: float) -> Curve:
    """A NaN is a run that never gets there."""
    known = np.sort(values[~np.isnan(values)])
    x = np.unique([start, *known[known > start], end])
    shares = np.searchsorted(known, x, side="right") / len(values)
    return Curve([start, *x.tolist()], [0.0, *shares.tolist()])

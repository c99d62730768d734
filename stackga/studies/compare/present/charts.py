"""A comparison's plots: convergence over all and by family, three ECDFs, beliefs and ranks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from stackga.core.basics.arrays import Floats
from stackga.output.plots.charts import Curve, Lines, Panels, Ranks
from stackga.studies.compare.analyse.caveats import counted
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.measures import targets
from stackga.studies.compare.analyse.ranks import friedman, ranks_by_game
from stackga.studies.compare.analyse.statistics import margin
from stackga.studies.compare.analyse.verdicts import Record, other_pairs, verdicts
from stackga.studies.compare.present.curves import (
    from_parting,
    mean_regret,
    targets_met,
)
from stackga.studies.compare.present.verdict_list import verdict_note

_MOST_WITH_BANDS = 4
"""With more variants, the bands would hide the curves."""
_LOG_FROM = 10
"""The ratio of an axis's ends from which it is logarithmic."""


def comparison_charts(design: Design) -> list[Panels]:
    judged, families = verdicts(design), design.families
    levels = targets(design.plan.options.regret_span)
    kinds = " or ".join(sorted({design.references[game].kind for game in design.games}))
    size = f"{counted(len(design.games), 'game')}, {counted(len(design.seeds), 'seed')}."
    source = "" if kinds == "optimum" else f"Regret is from the {kinds}."

    def chart(name: str, panels: Sequence[Lines], key: str = "") -> Panels:
        note = " ".join(filter(None, [size, source, key, verdict_note(judged)]))
        return Panels(name, "", panels, note, one_legend=True)

    overall = [_convergence(design, "Convergence")]
    span = f"The targets are {len(levels)} relative regrets, from {levels[0]:g} to {levels[-1]:g}."
    charts = [
        chart("convergence", overall, _band_key(design, overall)),
        chart("ecdf", [_evaluations_to_target(design)]),
        chart("regret_ecdf", [_final_regret(design)]),
        chart("targets_ecdf", [_targets_met(design)], span),
    ]
    if len(families) > 1:
        panels = [_convergence(part, name) for name, part in families.items()]
        charts.append(chart("families", panels, _band_key(design, panels)))
    gap = "Means over the runs. The gap is the attacks missed, which can put a belief below 0."
    beliefs = replace(chart("beliefs", _beliefs(design), gap), one_scale=True)
    return [*charts, beliefs, *_ranks(design, judged)]


def _beliefs(design: Design) -> list[Lines]:
    """A panel for each variant."""
    grid, panels = from_parting(design, mean_regret), []
    for name in design.variants:
        believed = np.mean([run.believed_at(grid) for run in design.runs(name)], axis=0)
        means = {"what the answer secured": mean_regret(design, name, grid)}
        means["what the run believed"] = believed
        curves = {label: Curve(grid.tolist(), each.tolist()) for label, each in means.items()}
        panels.append(_over_evaluations(name, _regret(design), curves))
    return panels


def _convergence(design: Design, title: str) -> Lines:
    grid = from_parting(design, mean_regret)
    curves = {name: _regret_curve(design, name, grid) for name in design.variants}
    return _over_evaluations(title, f"Mean {_regret(design).lower()}", curves)


def _regret_curve(design: Design, variant: str, grid: Floats) -> Curve:
    """Its band is that of the paired difference, since games differ far more than variants do."""
    options, mean = design.plan.options, mean_regret(design, variant, grid)
    others = [name for name in design.variants if name != variant]
    if options.against not in others or len(design.variants) > _MOST_WITH_BANDS:
        return Curve(grid.tolist(), mean.tolist())
    own, baseline = (
        design.table(name, lambda run: run.regret_at(grid)).mean(axis=1)
        for name in (variant, options.against)
    )
    half = margin(own - baseline, options.confidence)
    low, high = np.maximum(mean - half, 0), mean + half
    return Curve(grid.tolist(), mean.tolist(), low.tolist(), high.tolist())


def _band_key(design: Design, panels: Sequence[Lines]) -> str:
    options = design.plan.options
    if not any(np.isfinite(curve.high).any() for each in panels for curve in each.curves.values()):
        return ""
    level = f"{100 * options.confidence:g}%"
    return f"Bands: pointwise {level} intervals of the gap to {options.against}."


def _evaluations_to_target(design: Design) -> Lines:
    times = {name: design.grid(name, lambda run: run.to_target).ravel() for name in design.variants}

    def on_target(_: Design, variant: str, grid: Floats) -> Floats:
        return (times[variant][:, None] <= grid).mean(axis=0)

    start, last = from_parting(design, on_target)[[0, -1]]
    curves = {name: _ecdf(each, start, last) for name, each in times.items()}
    return _over_evaluations("Evaluations to target", "Share of runs on target", curves)


def _final_regret(design: Design) -> Lines:
    regrets = {name: design.grid(name, lambda run: run.regret).ravel() for name in design.variants}
    end = 1.05 * max(each.max() for each in regrets.values()) or 1
    curves = {name: _ecdf(each, 0, end) for name, each in regrets.items()}
    title, share = "Final regret", "Share of runs at or below"
    return Lines(title, title, _regret(design), share, curves, steps=True)


def _targets_met(design: Design) -> Lines:
    grid = from_parting(design, targets_met)
    shares = {name: targets_met(design, name, grid) for name in design.variants}
    curves = {name: Curve(grid.tolist(), each.tolist()) for name, each in shares.items()}
    return _over_evaluations("Targets met", "Share of runs and targets", curves)


def _ranks(design: Design, judged: Sequence[Record]) -> list[Panels]:
    ranks, confidence = ranks_by_game(design), design.plan.options.confidence
    if not (test := friedman(ranks, confidence)):
        return []
    means = dict(zip(design.variants, ranks.mean(axis=0).tolist(), strict=True))
    rows, level = [*judged, *other_pairs(design)], 1 - confidence
    apart = [[row["variant"], row["against"]] for row in rows if row["p_different"] <= level]
    chart = Ranks("ranks", "Mean rank by wins", means, test["critical_difference"], apart)
    note = (
        f"{counted(len(ranks), 'game')}. Bars join the variants that the verdict's test at "
        f"{100 * level:.3g}% does not tell apart over all games. {verdict_note(judged)}"
    )
    return [Panels(chart.name, "", [chart], note)]


def _over_evaluations(title: str, y_label: str, curves: Mapping[str, Curve]) -> Lines:
    x = next(iter(curves.values())).x
    log_x = bool(x[-1] >= _LOG_FROM * x[0])
    return Lines(title, title, "Payoff evaluations", y_label, curves, steps=True, log_x=log_x)


def _regret(design: Design) -> str:
    return "Relative regret" if design.plan.options.regret == "relative" else "Regret"


def _ecdf(values: Floats, start: float, end: float) -> Curve:
    """A NaN is a run that never gets there."""
    known = np.sort(values[~np.isnan(values)])
    x = np.unique([start, *known[known > start], end])
    shares = (np.searchsorted(known, x, side="right") / len(values)).tolist()
    return Curve([start, *x.tolist()], [0.0, *shares])

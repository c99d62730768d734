"""Draws values by category: bars and box plots."""

from itertools import count
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import boxplot_stats

from stackga.core.basics.arrays import Floats
from stackga.core.basics.errors import InputError
from stackga.core.presentation import Bars, Boxes
from stackga.output.plots import style

_MOST_BARS = 60
_MOST_WITH_EMPTY = 30
_MOST_DOTS = 200


def draw_bars(axes: Axes, chart: Bars, inches: float) -> style.Key:
    """With many categories the empty ones go; if many still remain, dots replace the bars."""
    names = np.array(chart.categories, dtype=str)
    for label, series in chart.series.items():
        if len(series) != len(names):
            raise InputError(
                f"Chart '{chart.name}': '{label}' has {len(series)} values "
                f"for {len(names)} categories."
            )
    values = np.array(list(chart.series.values()), dtype=float)
    values = values.reshape(len(chart.series), len(names))
    used = np.nan_to_num(values).any(axis=0)
    if len(names) > _MOST_WITH_EMPTY and used.mean() < 0.5:
        hidden = f"{(~used).sum():,} at zero are left out"
        axes.set_xlabel(style.wrapped(f"{chart.x_label} ({hidden})", inches))
        names, values = names[used], values[:, used]
    many = len(names) > _MOST_BARS
    draw = _draw_dots if many else _draw_groups
    key = draw(axes, names.tolist(), dict(zip(chart.series, values, strict=True)), _colours(chart))
    style.name_ticks(axes.xaxis, names.tolist(), inches, thin=many)
    axes.grid(axis="y")
    if not values.any():
        axes.set_ylim(0, 1)
        axes.text(0.5, 0.5, "All zero", ha="center", color=style.GREY, transform=axes.transAxes)
    return key + style.draw_thresholds(axes, chart.thresholds)


def _colours(chart: Bars) -> list[str]:
    palette = map(style.colour, count())
    baseline = chart.baseline or None
    return [style.BASELINE if label == baseline else next(palette) for label in chart.series]


def _draw_groups(
    axes: Axes, names: list[str], series: dict[str, Floats], colours: list[str]
) -> style.Key:
    width = 0.8 / max(len(series), 1)
    # Bars of no height take no room, so that the others stand right above their name.
    tall = np.nan_to_num(list(series.values())).reshape(len(series), len(names)) != 0
    key: style.Key = []
    for i, (label, values) in enumerate(series.items()):
        places = (
            np.arange(len(names)) + (tall[:i].sum(axis=0) - tall[i + 1 :].sum(axis=0)) * width / 2
        )
        bars = axes.bar(places, values, width, color=colours[i])
        key += [(bar, label) for bar in bars[:1]]
    spare = max(4 - len(names), 0) / 2 + 0.6
    axes.set_xlim(-spare, len(names) - 1 + spare)
    if not any((values < 0).any() for values in series.values()):
        axes.set_ylim(bottom=0, auto=None)
    return key


def _draw_dots(
    axes: Axes, names: list[str], series: dict[str, Floats], colours: list[str]
) -> style.Key:
    """The largest value of each series is named in the legend, since most ticks are not."""
    size = np.clip(50 / np.sqrt(len(names)), 1.5, 4)
    key: style.Key = []
    for i, (label, values) in enumerate(series.items()):
        look: dict[str, Any] = {"marker": style.marker(i), "color": colours[i]}
        axes.plot(values, linestyle="", markersize=size, markeredgewidth=0, alpha=0.8, **look)
        peak = int(np.nan_to_num(abs(values)).argmax())
        (ring,) = axes.plot(peak, values[peak], ls="", ms=7, mec=style.INK, zorder=3, **look)
        key.append((ring, f"{style.short(label, 36)} (peak at {style.short(names[peak], 10)})"))
    axes.margins(x=0.02)
    return key


def draw_boxes(axes: Axes, chart: Boxes, inches: float) -> style.Key:
    """Tukey's box plot, with every point or, when there are many, only the outliers."""
    for place, sample in enumerate(chart.samples.values()):
        values = np.array(sample, dtype=float)
        if np.isfinite(values).any():
            _draw_box(axes, place, values[np.isfinite(values)])
    axes.use_sticky_edges = False
    spare = 1 if len(chart.samples) == 1 else 0.6
    axes.set_xlim(-spare, len(chart.samples) - 1 + spare)
    style.name_ticks(axes.xaxis, list(chart.samples), inches)
    axes.grid(axis="y")
    return []


def _draw_box(axes: Axes, place: int, values: Floats) -> None:
    # Axes.boxplot would import pyplot and pick a backend for the whole process.
    (box,) = boxplot_stats(values)
    axes.vlines(place, box["whislo"], box["whishi"], color=style.INK, linewidth=1, zorder=1)
    axes.hlines([box["whislo"], box["whishi"]], place - 0.1, place + 0.1, color=style.INK, lw=1)
    axes.bar(place, box["iqr"], 0.5, box["q1"], color="#D5E8F5", edgecolor=style.INK, zorder=2)
    axes.hlines(box["med"], place - 0.25, place + 0.25, color=style.FOLLOWER, lw=2, zorder=4)
    dots = values if len(values) <= _MOST_DOTS else box["fliers"]
    spread = 0.3 * ((np.arange(len(dots)) * 0.618 + 0.5) % 1 - 0.5)
    axes.plot(place + spread, dots, "o", color=style.LEADER, ms=3, mew=0, zorder=3)

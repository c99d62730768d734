"""Draws curves."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from stackga.output.plots import style
from stackga.output.plots.charts import Curve, Lines

_MOST_MARKED = 25


def draw_lines(axes: Axes, chart: Lines, inches: float) -> style.Key:
    key = [
        (_draw_curve(axes, chart, curve, i), label)
        for i, (label, curve) in enumerate(chart.curves.items())
    ]
    _scale_x(axes, chart, inches)
    axes.grid()
    return key + style.draw_thresholds(axes, chart.thresholds) + _draw_marks(axes, chart)


def _draw_curve(axes: Axes, chart: Lines, curve: Curve, series: int) -> Artist:
    x, y, low, high = (np.array(each, float) for each in (curve.x, curve.y, curve.low, curve.high))
    colour = style.colour(series)
    marked = np.isfinite(y).sum() <= (2 if chart.steps else _MOST_MARKED)
    (line,) = axes.plot(
        x,
        y,
        color=colour,
        linestyle="" if chart.categories else style.DASHES[series % len(style.DASHES)],
        drawstyle="steps-post" if chart.steps else "default",
        marker=style.marker(series) if marked or chart.categories else "",
        markersize=8 if chart.categories else 4,
    )
    if len(low) and chart.categories:
        axes.vlines(x, low, high, color=colour)
    elif len(low):
        axes.fill_between(
            x, low, high, color=colour, alpha=0.16, lw=0, step="post" if chart.steps else None
        )
    return line


def _draw_marks(axes: Axes, chart: Lines) -> style.Key:
    marks: dict[str, Artist] = {}
    for curve in chart.curves.values():
        x, y = np.array(curve.x, float), np.array(curve.y, float)
        if unproven := list(curve.unproven):
            (marks["not proven"],) = axes.plot(x[unproven], y[unproven], **style.UNPROVEN)
        if failed := list(curve.failed):
            # A failure has no value, so it sits at the foot of the plot.
            foot = axes.get_xaxis_transform()
            (marks["failed"],) = axes.plot(
                x[failed], [0.03] * len(failed), transform=foot, **style.FAILED
            )
    return [(mark, label) for label, mark in marks.items()]


def _scale_x(axes: Axes, chart: Lines, inches: float) -> None:
    x = np.array([value for curve in chart.curves.values() for value in curve.x], float)
    if chart.categories:
        style.name_ticks(axes.xaxis, chart.categories, inches)
        axes.set_xlim(-0.5, len(chart.categories) - 0.5)
    elif chart.log_x and (x > 0).any():
        axes.set_xscale("log")
        if np.nanmax(x) < 100 * np.nanmin(x):  # Powers of ten alone might give a single tick.
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 3) if inches < 4 else (1, 2, 5)))
        # The stock labels of a log axis are mathtext, which is off.
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    elif (x == x.round()).all():
        most = 6 if inches > 2.5 else 3
        locator = MaxNLocator(most, integer=True, min_n_ticks=1, steps=[1, 2, 5])
        axes.xaxis.set_major_locator(locator)

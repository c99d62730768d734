"""Draws a table of values as colours."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from stackga.core.ties import TOLERANCE
from stackga.output.plots import style
from stackga.output.plots.charts import HeatMap

_INCHES_FOR_A_NUMBER = 0.5
_MOST_NUMBERED_ROWS = 12


def colour_scale(charts: Sequence[HeatMap]) -> ScalarMappable:
    """One scale that spans all these charts."""
    values = np.concatenate([np.array(chart.values, float).ravel() for chart in charts])
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
    if high - low <= TOLERANCE:  # Rounding noise must not fill the whole scale.
        margin = max(abs(high), 1) / 10
        low, high = low - margin, high + margin
    colours = colormaps[style.COLOUR_MAP].with_extremes(bad=style.PALE)
    return ScalarMappable(Normalize(low, high), colours)


def draw_heat_map(axes: Axes, chart: HeatMap, inches: float, scale: ScalarMappable) -> style.Key:
    values = np.array(chart.values, float)
    rows, columns = values.shape
    edges = np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5
    # As vectors, cells show hairline seams in PDF viewers.
    low, high = scale.get_clim()
    axes.pcolormesh(*edges, values, cmap=scale.cmap, vmin=low, vmax=high, rasterized=True)
    axes.spines[:].set_visible(False)
    style.name_ticks(axes.xaxis, chart.columns, inches * 0.9, thin=True)
    style.name_ticks(axes.yaxis, chart.rows, 2.4)
    numbered = columns * _INCHES_FOR_A_NUMBER <= inches and rows <= _MOST_NUMBERED_ROWS
    if numbered:
        for row, column in np.argwhere(np.isfinite(values)):
            value = values[row, column]
            ink = "white" if value < low + 0.55 * (high - low) else "black"
            text = f"{value:,.0f}" if 1e3 <= abs(value) < 1e6 else f"{value:.3g}"
            axes.text(column, row, text, color=ink, fontsize=8, ha="center", va="center")
    return _draw_marks(axes, chart, shift=0.32 if numbered else 0)


def _draw_marks(axes: Axes, chart: HeatMap, shift: float) -> style.Key:
    """``shift`` moves the marks to a corner, clear of the cell's number."""
    shrink = min(20 / max(len(chart.rows), len(chart.columns)), 1)
    key: style.Key = []
    for label, cells, look in (
        ("not proven", chart.unproven, style.UNPROVEN),
        ("failed", chart.failed, style.FAILED),
    ):
        if len(cells):
            rows, columns = np.array(cells).T + shift
            (marks,) = axes.plot(columns, rows, **look)
            marks.set_markersize(max(look["markersize"] * shrink, 1.5))
            key.append((marks, label))
    return key

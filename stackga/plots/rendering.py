"""Turns a chart into an image file."""

import io
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stackga.errors import InputError, suggestion
from stackga.plots import style
from stackga.plots.bars import draw_bars, draw_boxes
from stackga.plots.charts import AnyChart, HeatMap, Lines, Panels
from stackga.plots.heat_map import colour_scale, draw_heat_map
from stackga.plots.lines import draw_lines
from stackga.plots.network import draw_network
from stackga.presentation import Bars, Boxes, Network

# Without a date inside, the same chart gives the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
_DRAWERS = {Bars: draw_bars, Boxes: draw_boxes, Lines: draw_lines, Network: draw_network}
_ONE_AT_A_TIME = threading.RLock()


def render(chart: AnyChart, file_format: str = "png") -> bytes:
    """The chart as PNG, PDF or SVG, whatever the caller's own matplotlib settings are."""
    if file_format not in _METADATA:
        raise InputError(f"Unknown format '{file_format}'. {suggestion(file_format, _METADATA)}")
    image = io.BytesIO()
    with drawn(chart) as figure:
        figure.savefig(image, format=file_format, metadata=_METADATA[file_format])
    return image.getvalue()


@contextmanager
def drawn(chart: AnyChart) -> Iterator[Figure]:
    """The chart's figure. Save it inside the block, while the style holds."""
    # Matplotlib has no settings for one figure, so the shared ones are borrowed and put back.
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", style.SETTINGS]):
        yield _figure(chart if isinstance(chart, Panels) else Panels(chart.name, "", [chart]))


def _figure(chart: Panels) -> Figure:
    count = len(chart.panels)
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    width, height = (6.8, 4.0) if count == 1 else (4.0, 3.3)
    if any(isinstance(panel, Network) for panel in chart.panels):
        height *= 1.25
    figure = Figure((width * columns, height * rows + 0.3 * bool(chart.note)), layout="constrained")
    grid = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    heat_maps = [panel for panel in chart.panels if isinstance(panel, HeatMap)]
    if heat_maps:
        scale = colour_scale(heat_maps)
        label = style.wrapped(heat_maps[0].value_label, height)
        figure.colorbar(scale, ax=grid, label=label, pad=0.02, aspect=25 * rows)
    inches = width - 0.8
    for axes, panel in zip(grid, chart.panels, strict=True):
        _label(axes, panel, inches, height)
        if isinstance(panel, HeatMap):
            key = draw_heat_map(axes, panel, inches, scale)
        else:
            key = _DRAWERS[type(panel)](axes, panel, inches)  # type: ignore[operator]
        style.draw_legend(axes, key, inches)
    if chart.title:
        figure.suptitle(style.wrapped(chart.title, 0.9 * width * columns))
    if chart.note:
        figure.supxlabel(style.wrapped(chart.note, 1.2 * width * columns), size=8, color="#555555")
    return figure


def _label(axes: Axes, chart: AnyChart, inches: float, height: float) -> None:
    # A fixed y spares matplotlib the measuring that takes most of a figure's time.
    axes.set_title(style.wrapped(chart.title, inches), y=1)
    if not isinstance(chart, Network | Panels):
        axes.set_xlabel(style.wrapped(chart.x_label, inches))
        axes.set_ylabel(style.wrapped(chart.y_label, height - 0.6))

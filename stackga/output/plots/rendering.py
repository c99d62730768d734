"""Turns a chart into an image file."""

import io
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stackga.core.presentation import Bars, Boxes, Network, NetworkSteps
from stackga.output.plots import style
from stackga.output.plots.bars import draw_bars, draw_boxes
from stackga.output.plots.charts import AnyChart, HeatMap, Lines, Panels, Ranks
from stackga.output.plots.formats import check_format, check_width
from stackga.output.plots.heat_map import colour_scale, draw_heat_map
from stackga.output.plots.lines import draw_lines
from stackga.output.plots.network import draw_network
from stackga.output.plots.network_steps import steps_figure
from stackga.output.plots.ranks import draw_ranks

# Without a date inside, the same chart gives the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
_DRAWERS = {
    Bars: draw_bars,
    Boxes: draw_boxes,
    Lines: draw_lines,
    Network: draw_network,
    Ranks: draw_ranks,
}
_NARROWEST_PANEL, _LOWEST_PANEL = 3.0, 2.9
_WIDTH, _NARROW = 6.8, 4.5
_NARROWEST_BARE_PANEL, _LOWEST_BARE_PANEL = 1.5, 1.55
_ONE_AT_A_TIME = threading.RLock()


def render(chart: AnyChart, file_format: str = "png", width: float | None = None) -> bytes:
    """The chart as PNG, PDF or SVG, whatever the caller's own matplotlib settings are."""
    check_format(file_format)
    image = io.BytesIO()
    with drawn(chart, width) as figure:
        figure.savefig(image, format=file_format, metadata=_METADATA[file_format])
    return image.getvalue()


@contextmanager
def drawn(chart: AnyChart, width: float | None = None) -> Iterator[Figure]:
    """The chart's figure, ``width`` inches wide. Save it in the block, while the style holds."""
    check_width(width)
    # Matplotlib has no settings for one figure, so the shared ones are borrowed and put back.
    narrow = width and width < _NARROW and _is_comparison(chart)
    settings: list[Any] = ["default", style.SETTINGS, style.NARROW_SETTINGS if narrow else {}]
    with _ONE_AT_A_TIME, matplotlib.style.context(settings):
        if isinstance(chart, NetworkSteps):
            yield steps_figure(chart, width)
        elif isinstance(chart, Panels) and chart.one_legend:
            yield _figure_with_one_legend(chart, width or _WIDTH)
        elif isinstance(chart, Panels):
            yield _figure(chart, width)
        else:
            yield _figure(Panels(chart.name, "", [chart]), width)


def _is_comparison(chart: AnyChart) -> bool:
    return isinstance(chart, Panels) and (chart.one_legend or isinstance(chart.panels[0], Ranks))


def _panel_sizes(chart: Panels, whole_width: float | None) -> tuple[int, float, float]:
    """The number of columns, and a panel's width and height. Text keeps its size at any width."""
    count = len(chart.panels)
    columns = 2 if count == 4 else min(count, 3)
    width, height = (_WIDTH, 4.0) if count == 1 else (4.0, 3.3)
    if whole_width:
        columns = min(columns, int(whole_width / _NARROWEST_PANEL))
        height = max(height * whole_width / columns / width, _LOWEST_PANEL)
        width = whole_width / columns
    if any(isinstance(panel, Network) for panel in chart.panels):
        height *= 1.25
    if isinstance(first := chart.panels[0], Ranks):
        height = 1.7 + 0.17 * len(first.ranks)
    return columns, width, height


def _figure(chart: Panels, whole_width: float | None) -> Figure:
    count = len(chart.panels)
    columns, width, height = _panel_sizes(chart, whole_width)
    rows = math.ceil(count / columns)
    figure = Figure((width * columns, height * rows), layout="constrained")
    grid = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    if all(isinstance(panel, Boxes) for panel in chart.panels):
        _share_scales(grid, [getattr(panel, "y_label", "") for panel in chart.panels])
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
    _add_note(figure, chart.note)
    return figure


def _figure_with_one_legend(chart: Panels, width: float) -> Figure:
    """The figure grows with its legend and its note, so that the curves keep their room."""
    panels = [panel for panel in chart.panels if isinstance(panel, Lines)]
    count = len(panels)
    columns = min(2 if count == 4 else min(count, 3), int(width / _NARROWEST_BARE_PANEL))
    rows, inches = math.ceil(count / columns), width / columns
    height = max(0.6 * inches, _LOWEST_BARE_PANEL * (1.6 if count == 1 else 1))
    figure = Figure((width, height * rows), layout="constrained")
    for place, panel in enumerate(panels):
        first = figure.axes[0] if place and chart.one_scale else None
        axes = figure.add_subplot(rows, columns, place + 1, sharey=first)
        key = draw_lines(axes, panel, inches)
        axes.margins(x=0.01)
        axes.set_title(style.wrapped(panel.title, 1.2 * inches), y=1)
        if place >= count - columns:
            axes.set_xlabel(panel.x_label)
        if place % columns == 0:
            axes.set_ylabel(panel.y_label)
    figure.set_figheight(height * rows + style.draw_figure_legend(figure, key))
    _add_note(figure, chart.note)
    return figure


def _add_note(figure: Figure, note: str) -> None:
    if note:
        width = figure.get_figwidth()
        size = 6.5 if width < _NARROW else 8
        text = style.wrapped(note, 10.6 * width / size, most=900)
        figure.supxlabel(text, size=size, color="#555555")
        figure.set_figheight(figure.get_figheight() + (text.count("\n") + 2) * size / 60)


def _share_scales(grid: list[Axes], quantities: list[str]) -> None:
    for axes, quantity in zip(grid, quantities, strict=True):
        if (first := grid[quantities.index(quantity)]) is not axes:
            axes.sharey(first)


def _label(axes: Axes, chart: AnyChart, inches: float, height: float) -> None:
    # A fixed y spares matplotlib the measuring that takes most of a figure's time.
    axes.set_title(style.wrapped(chart.title, inches), y=1)
    if not isinstance(chart, Network | NetworkSteps | Ranks | Panels):
        axes.set_xlabel(style.wrapped(chart.x_label, inches))
        axes.set_ylabel(style.wrapped(chart.y_label, height - 0.6))

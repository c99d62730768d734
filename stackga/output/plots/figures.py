"""A chart as a matplotlib figure, for a notebook or for more work."""

import io
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from stackga.core.basics.errors import InputError, suggestion
from stackga.output.plots.charts import AnyChart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SCREEN_DPI = 110


def figure_of(charts: Sequence[AnyChart], name: str | None = None) -> "Figure":
    """The chart of that name, or else the first. A notebook shows it without pyplot."""
    from stackga.output.plots.rendering import drawn

    named = {str(chart.name): chart for chart in charts}
    if not named:
        raise InputError("There is nothing to plot.")
    if name is not None and name not in named:
        raise InputError(f"Unknown plot '{name}'. {suggestion(name, named)}")
    with drawn(charts[0] if name is None else named[name]) as figure:
        figure.draw_without_rendering()  # Ticks are made on drawing, and need the style.
    figure._repr_png_ = partial(_png, figure)  # type: ignore[attr-defined]
    return figure


def _png(figure: "Figure") -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=_SCREEN_DPI)
    return image.getvalue()

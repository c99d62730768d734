"""The charts that the framework makes itself, beside those that a game may offer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from stackga.core.presentation import Chart
from stackga.core.presentation import Curve as Curve
from stackga.core.presentation import Lines as Lines

Cell = tuple[int, int]
"""A row and a column."""


@dataclass(frozen=True)
class HeatMap:
    """``values[row][column]`` as colours, the first row at the bottom."""

    name: str
    title: str
    x_label: str
    y_label: str
    value_label: str
    columns: Sequence[str]
    rows: Sequence[str]
    values: Sequence[Sequence[float]]
    unproven: Sequence[Cell] = ()
    failed: Sequence[Cell] = ()


@dataclass(frozen=True)
class Ranks:
    """Mean ranks, the best being 1. Those within ``critical_difference`` are joined by a bar."""

    name: str
    title: str
    ranks: Mapping[str, float]
    critical_difference: float
    told_apart: Sequence[Sequence[str]] | None = None
    """Pairs of names. If they are given, they decide the bars in place of the difference."""


@dataclass(frozen=True)
class Panels:
    """Charts side by side, above a line of small print.

    Heat maps share one colour scale, and box plots of the same quantity share theirs.
    """

    name: str
    title: str
    panels: Sequence[Chart | HeatMap | Ranks]
    note: str = ""
    one_legend: bool = False
    """The panels have the same curves and axis labels, which are then given once."""
    one_scale: bool = False
    """With ``one_legend``, they also share their vertical axis."""


AnyChart = Chart | HeatMap | Ranks | Panels

"""The charts that the framework makes itself, beside those that a game may offer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from stackga.core.presentation import Chart

Cell = tuple[int, int]
"""A row and a column."""


@dataclass(frozen=True)
class Curve:
    """Points joined by a line, with a band from ``low`` to ``high``. NaN leaves a gap."""

    x: Sequence[float]
    y: Sequence[float]
    low: Sequence[float] = ()
    high: Sequence[float] = ()
    unproven: Sequence[int] = ()
    failed: Sequence[int] = ()
    """Like ``unproven``, the positions of the points to mark."""


@dataclass(frozen=True)
class Lines:
    """Named curves, with a labelled horizontal line for each of ``thresholds``."""

    name: str
    title: str
    x_label: str
    y_label: str
    curves: Mapping[str, Curve]
    thresholds: Mapping[str, float] = field(default_factory=dict)
    steps: bool = False
    """Each value holds until the next point."""
    log_x: bool = False
    categories: Sequence[str] = ()
    """Names for x = 0, 1, 2 and so on, when x is not a quantity."""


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
class Panels:
    """Charts side by side, above a line of small print.

    Heat maps share one colour scale, and box plots of the same quantity share theirs.
    """

    name: str
    title: str
    panels: Sequence[Chart | Lines | HeatMap]
    note: str = ""


AnyChart = Chart | Lines | HeatMap | Panels

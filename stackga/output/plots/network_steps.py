"""Draws one graph at several moments, with the chance that the leader is at each node."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from stackga.core.basics.arrays import Floats
from stackga.core.basics.errors import InputError, listing
from stackga.core.presentation import NetworkSteps
from stackga.output.plots import style
from stackga.output.plots.layout import place

_PANEL_INCHES, _MOST_ACROSS = 3.0, 4
_MOST_ALL_NAMED, _MOST_NAMED = 40, 10
_MARK = 17.0
"""The width, in points, of a mark that has room for a percentage."""


def steps_figure(chart: NetworkSteps, whole_width: float | None) -> Figure:
    """The maps in rows, above one legend."""
    index = {str(node): i for i, node in enumerate(chart.nodes)}
    mentioned = [*chart.edges, *chart.leader.values(), *chart.follower.values(), chart.landmarks]
    if strangers := sorted({str(node) for nodes in mentioned for node in nodes} - index.keys()):
        raise InputError(f"Chart '{chart.name}' has no node {listing(strangers)}.")
    links = {tuple(sorted((index[str(a)], index[str(b)]))) for a, b in chart.edges if a != b}
    edges = np.array(sorted(links), dtype=np.int64).reshape(-1, 2)
    is_placed = index.keys() <= chart.positions.keys()
    points = (
        np.array([chart.positions[n] for n in index]) if is_placed else place(len(index), edges)
    )
    most = max(int(whole_width / _PANEL_INCHES), 1) if whole_width else _MOST_ACROSS
    rows = math.ceil(len(chart.leader) / most) or 1
    columns = math.ceil(len(chart.leader) / rows) or 1
    side = whole_width / columns if whole_width else _PANEL_INCHES
    figure = Figure((side * columns, side * rows + 0.7), layout="constrained")
    for number, moment in enumerate(chart.leader, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.set_title(style.wrapped(moment, side), y=1, fontweight="bold")
        axes.add_collection(LineCollection(list(points[edges]), colors="#C8C8C8", lw=1, zorder=1))
        _mark_nodes(axes, chart, moment, points)
        axes.margins(0.11)
        axes.set(xticks=[], yticks=[])
        axes.spines[:].set(visible=True, color=style.PALE)
        if is_placed:
            axes.set_aspect("equal", adjustable="datalim")
    key = [
        Line2D([], [], ls="", marker="o", ms=10, mfc=style.LEADER, mec=style.LEADER),
        Line2D([], [], ls="", marker="o", ms=10, mfc="none", mec=style.FOLLOWER, mew=2),
        Line2D([], [], ls="", marker="s", ms=9, mfc="white", mec=style.INK),
    ]
    figure.legend(key, chart.legend, loc="outside lower center", ncols=3 if columns > 1 else 1)
    figure.suptitle(style.wrapped(chart.title, 0.9 * side * columns))
    return figure


def _mark_nodes(axes: Axes, chart: NetworkSteps, moment: str, points: Floats) -> None:
    """A small graph has every name and percentage. A large one names the likeliest nodes."""
    shares, visited = chart.leader[moment], chart.follower.get(moment, ())
    chances = np.array([shares.get(node, 0.0) for node in chart.nodes])
    is_landmark, is_visited = (np.isin(chart.nodes, [*each]) for each in (chart.landmarks, visited))
    small = len(points) <= _MOST_ALL_NAMED
    mark = _MARK if small else max(70 / math.sqrt(len(points)), 4.0)
    widths = np.where((chances > 0) | is_landmark, mark, mark / 4)
    tint = np.where(chances > 0, 0.15 + 0.85 * chances, 0)[:, None]
    faces = 1 - tint * (1 - np.array(to_rgb(style.LEADER)))
    faces[(chances == 0) & ~is_landmark] = to_rgb(style.GREY)
    for shown, marker, edge in ((~is_landmark, "o", "none"), (is_landmark, "s", style.INK)):
        x, y = points[shown].T
        axes.scatter(
            x, y, widths[shown] ** 2, faces[shown], marker=marker, edgecolors=edge, zorder=2
        )
    rings = np.where(is_landmark, 1.45, 1.15) * mark + 3
    x, y = points[is_visited].T
    axes.scatter(x, y, rings[is_visited] ** 2, "none", edgecolors=style.FOLLOWER, lw=2, zorder=3)
    likeliest = np.argsort(-chances, kind="stable")[: min(np.count_nonzero(chances), _MOST_NAMED)]
    for node in range(len(points)) if small else sorted({*likeliest, *np.flatnonzero(is_visited)}):
        percent = _percent(chances[node]) if chances[node] else ""
        if small and percent:
            ink = "white" if chances[node] > 0.55 else style.INK
            across, up = points[node]
            axes.text(across, up, percent, ha="center", va="center_baseline", size=7, color=ink)
        axes.annotate(
            style.short(chart.nodes[node], 14) + f"\n{percent}%" * bool(percent and not small),
            points[node],
            xytext=(0, -1.5 - (rings if is_visited[node] else widths)[node] / 2),
            textcoords="offset points",
            ha="center",
            va="top",
            fontsize=7,
            color=style.INK,
            path_effects=[withStroke(linewidth=2, foreground="white")],
        )


def _percent(chance: float) -> str:
    return (
        "<1" if chance < 0.005 else ">99" if 0.995 <= chance < 1 - 1e-9 else f"{100 * chance:.0f}"
    )

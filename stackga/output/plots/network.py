"""Draws a graph, with the nodes and edges that each player acts on."""

from collections import Counter
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from stackga.core.basics.arrays import Floats, Ints
from stackga.core.basics.errors import InputError, listing
from stackga.core.presentation import Network
from stackga.output.plots import style
from stackga.output.plots.layout import place

_MOST_ALL_NAMED = 60
_MOST_NAMED = 40
_CORNERS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])
_NAME_SIZE = np.array([0.05, 0.032])
"""A name's width and height, as shares of the drawing's."""
_BEND = 0.22
_LEADER: dict[str, Any] = {"marker": "s", "facecolor": "none", "edgecolor": style.LEADER}
_FOLLOWER: dict[str, Any] = {"marker": "o", "facecolor": style.FOLLOWER, "edgecolor": "white"}
_LANDMARK: dict[str, Any] = {"marker": "^", "facecolor": "#555555", "edgecolor": "none"}


def draw_network(axes: Axes, chart: Network, inches: float) -> style.Key:
    """The leader's marks frame the follower's, so both show. A mark's area grows with effort."""
    index = {str(node): i for i, node in enumerate(chart.nodes)}
    mentioned = chain(*chart.edges, chart.leader, chart.follower, chart.landmarks, chart.notes)
    if strangers := sorted(set(map(str, mentioned)) - index.keys()):
        raise InputError(f"Chart '{chart.name}' has no node {listing(strangers)}.")
    links = {tuple(sorted((index[str(a)], index[str(b)]))) for a, b in chart.edges if a != b}
    edges = np.array(sorted(links), dtype=np.int64).reshape(-1, 2)
    points = place(len(chart.nodes), edges)
    fine = float(np.clip(8 / np.sqrt(len(points) + 1), 0.2, 1))
    bold = max(fine, 0.5)
    if chart.edge_labels:
        curves = _curves(points, np.array([[index[str(n)] for n in ends] for ends in chart.edges]))
    else:
        curves = list(points[edges])
    axes.add_collection(LineCollection(curves, colors="#B5B5B5", lw=1.2 * fine, zorder=1))
    axes.scatter(
        points[:, 0], points[:, 1], s=24 * fine**2, color=style.GREY, linewidths=0, zorder=2
    )

    key = _mark_edges(axes, chart, curves, bold)
    landmarks = dict.fromkeys(chart.landmarks, 1.0)
    for shares, area, look, label in (
        (chart.leader, 330 * bold, _LEADER, chart.legend[0]),
        (chart.follower, 170 * bold, _FOLLOWER, chart.legend[1]),
        (landmarks, 80 * fine**1.6, _LANDMARK, chart.legend[2]),
    ):
        if marked := {index[str(node)]: share for node, share in shares.items() if share}:
            areas = area * (0.3 + 0.7 * np.array(list(marked.values())))
            width, depth = (2 * bold if look is _LEADER else 0.5), 2 if look is _LANDMARK else 3
            x, y = points[list(marked)].T
            axes.scatter(x, y, s=areas, lw=width, zorder=depth, **look)
            key.append((_sample(look), label))
    if not chart.notes and len({*chart.leader.values(), *chart.follower.values()} - {0}) > 1:
        key.append((Line2D([], [], ls=""), "larger mark: more effort"))
    _name_nodes(axes, chart, index, points)
    axes.margins(0.05)
    axes.set_axis_off()
    return key


def _curves(points: Floats, ends: Ints) -> list[Floats]:
    """A line for each edge. Parallel ones bend apart, so that each can have its own mark."""
    pairs = [(min(pair), max(pair)) for pair in ends.tolist()]
    totals, drawn = Counter(pairs), Counter[tuple[int, int]]()
    along, curves = np.linspace(0, 1, 9)[:, None], []
    for pair in pairs:
        start, step = points[pair[0]], points[pair[1]] - points[pair[0]]
        bend = _BEND * (drawn[pair] - (totals[pair] - 1) / 2) * 4 * along * (1 - along)
        drawn[pair] += 1
        curves.append(start + along * step + bend * step[::-1] * (1, -1))
    return curves


def _mark_edges(axes: Axes, chart: Network, curves: list[Floats], bold: float) -> style.Key:
    """The leader's band is wider than the follower's line, so both show."""
    if strangers := sorted({*chart.leader_edges, *chart.follower_edges} - {*chart.edge_labels}):
        raise InputError(f"Chart '{chart.name}' has no edge {listing(strangers)}.")
    key: style.Key = []
    for shares, width, colour, alpha, label in (
        (chart.leader_edges, 9.0, style.LEADER, 0.55, chart.edge_legend[0]),
        (chart.follower_edges, 2.8, style.FOLLOWER, 1.0, chart.edge_legend[1]),
    ):
        if marked := {i: shares[e] for i, e in enumerate(chart.edge_labels) if shares.get(e)}:
            widths = width * bold * (0.2 + 0.8 * np.array(list(marked.values())))
            lines = [curves[edge] for edge in marked]
            axes.add_collection(
                LineCollection(lines, colors=colour, lw=widths, alpha=alpha, zorder=1.5)
            )
            sample = Line2D([], [], c=colour, lw=min(width, 6), alpha=alpha, solid_capstyle="butt")
            key.append((sample, label))
    if len({*chart.leader_edges.values()} - {0}) > 1:
        key.append((Line2D([], [], ls=""), "wider band: more likely"))
    return key


def _sample(look: Mapping[str, Any]) -> Line2D:
    face, edge = look["facecolor"], look["edgecolor"]
    return Line2D([], [], ls="", marker=look["marker"], mfc=face, mec=edge, ms=8, mew=1.5)


def _name_nodes(axes: Axes, chart: Network, index: Mapping[str, int], points: Floats) -> None:
    """Names the nodes in play, and the rest in a small graph, each at a corner that is free."""
    efforts = [*chart.follower.items(), *chart.leader.items()]
    played = [str(node) for node, share in sorted(efforts, key=lambda each: -each[1]) if share]
    played = [*map(str, chart.notes), *played]
    for label, ends in zip(chart.edge_labels, chart.edges, strict=False):
        if chart.leader_edges.get(label) or chart.follower_edges.get(label):
            played += map(str, ends)
    played = list(dict.fromkeys(played))
    small = len(index) <= _MOST_ALL_NAMED
    spots = points / np.maximum(np.ptp(points, axis=0), 1e-9) if len(points) else points
    taken = np.empty((0, 2))
    for node in dict.fromkeys([*played, *index] if small else played[:_MOST_NAMED]):
        centres = spots[index[node]] + _CORNERS * _NAME_SIZE * 0.7
        crowds = [(abs(taken - centre) < _NAME_SIZE).all(axis=1).sum() for centre in centres]
        if min(crowds) and not small:
            continue
        corner = np.argmin(crowds)
        taken = np.vstack([taken, centres[corner]])
        gap = 2.5 + 2.5 * (node in played) + 4.5 * bool(chart.leader.get(node))
        right, up = _CORNERS[corner]
        axes.annotate(
            style.short(node, 16) + (f"\n{chart.notes[node]}" if node in chart.notes else ""),
            points[index[node]],
            xytext=(right * gap, up * gap),
            textcoords="offset points",
            ha="left" if right > 0 else "right",
            va="baseline" if up > 0 else "top",
            fontsize=8,
            fontweight="bold" if node in played else "normal",
            color=style.INK,
            path_effects=[withStroke(linewidth=2, foreground="white")],
        )

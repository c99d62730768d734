"""Draws a critical-difference diagram."""

import math
from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from stackga.output.plots import style
from stackga.output.plots.charts import Ranks

_BAR_GAP = 0.45
_BAR_OVERHANG = 0.04
_NARROWEST_TWO_SIDED = 4.0


def draw_ranks(axes: Axes, chart: Ranks, inches: float) -> style.Key:
    """The ranks run along the top, and each name hangs from its own, on the nearer side.

    A narrow figure has room for names on one side only.
    """
    ordered = sorted(chart.ranks.items(), key=lambda item: item[1])
    count, groups = len(ordered), _bars(chart, ordered)
    on_left = math.ceil(count / 2) if inches >= _NARROWEST_TWO_SIDED else count
    first_row, room = _BAR_GAP * len(groups) + 1, (0.45 if on_left < count else 0.05) * (count - 1)
    colours = {name: style.colour(i) for i, name in enumerate(chart.ranks)}
    for place, (name, rank) in enumerate(ordered):
        left = place < on_left
        row = first_row + (place if left else count - 1 - place)
        end = 1 - 0.05 * room if left else count + 0.05 * room
        axes.plot([rank, rank, end], [0, row, row], color=colours[name], linewidth=1.2)
        axes.annotate(
            f"{style.short(name, 24)} ({rank:.2f})",
            (end, row),
            (-3 if left else 3, 0),
            textcoords="offset points",
            ha="right" if left else "left",
            va="center",
        )
    for number, (low, high) in enumerate(groups, 1):
        ends = [low - _BAR_OVERHANG, high + _BAR_OVERHANG]  # Equal ranks need a bar too.
        axes.plot(ends, [_BAR_GAP * number] * 2, color=style.INK, lw=3.5, solid_capstyle="round")
    bottom = first_row + on_left
    ruler = [1, 1 + chart.critical_difference * (chart.told_apart is None)]
    if chart.told_apart is None:
        axes.plot(ruler, [bottom] * 2, color=style.GREY, marker="|", markersize=7)
        label = f"Critical difference: {chart.critical_difference:.2f}"
        axes.annotate(label, (1, bottom), (0, -7), textcoords="offset points", va="top", size=8.5)
    axes.set(xlim=(1 - room, max(count, ruler[1]) + room), ylim=(bottom + 0.4, 0), yticks=[])
    ticks = MaxNLocator(12, integer=True).tick_values(1, count)
    axes.set_xticks([tick for tick in ticks if 1 <= tick <= count])
    axes.xaxis.tick_top()
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, bounds=(1, count))
    axes.set_title(axes.get_title(), y=1, pad=24)
    return []


def joined(ranks: list[float], critical_difference: float) -> list[tuple[float, float]]:
    """The ends of each longest stretch of the sorted ``ranks`` within which none differ."""
    return _stretches(ranks, lambda i, j: ranks[j] - ranks[i] > critical_difference)


def _bars(chart: Ranks, ordered: list[tuple[str, float]]) -> list[tuple[float, float]]:
    names, ranks = [name for name, _ in ordered], [rank for _, rank in ordered]
    if chart.told_apart is None:
        return joined(ranks, chart.critical_difference)
    apart = {frozenset(pair) for pair in chart.told_apart}
    return _stretches(ranks, lambda i, j: {names[i], names[j]} in apart)


def _stretches(ranks: list[float], differ: Callable[[int, int], bool]) -> list[tuple[float, float]]:
    groups, reached = [], 0
    for first, low in enumerate(ranks):
        last = max(first, reached)
        while last + 1 < len(ranks) and not any(
            differ(i, last + 1) for i in range(first, last + 1)
        ):
            last += 1
        if last > max(first, reached):
            groups.append((low, ranks[last]))
            reached = last
    return groups

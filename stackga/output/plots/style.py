"""The look that all figures share."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000")
LEADER, FOLLOWER = COLOURS[:2]
INK, GREY, PALE = "#222222", "#8C8C8C", "#E4E4E4"
BASELINE = "#B0B0B0"
DASHES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v")
COLOUR_MAP = "viridis"
FAILED: dict[str, Any] = {"marker": "x", "color": FOLLOWER, "linestyle": "", "markersize": 6}
UNPROVEN: dict[str, Any] = {
    "marker": "o",
    "markerfacecolor": "white",
    "markeredgecolor": INK,
    "markeredgewidth": 0.6,
    "linestyle": "",
    "markersize": 4,
}

SETTINGS: dict[str, Any] = {
    "text.parse_math": False,
    "font.size": 9,
    "figure.titlesize": 11,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 7),
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.6,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.hashsalt": "stackga",  # The same chart gives the same file.
}

NARROW_SETTINGS: dict[str, Any] = {
    "font.size": 7.5,
    "axes.titlesize": 8,
    "axes.titlepad": 4,
    "legend.fontsize": 7.5,
    "legend.borderpad": 0,
    "lines.linewidth": 1.1,
}
"""For a comparison's plots in one column of a journal, where captions have about this size."""

Key = list[tuple[Artist, str]]
"""The entries of a legend."""

_LONGEST_LABEL = 58
_CHARACTERS_PER_INCH = 12


def colour(series: int) -> str:
    return COLOURS[series % len(COLOURS)]


def marker(series: int) -> str:
    return MARKERS[series % len(MARKERS)]


def short(text: object, most: int = _LONGEST_LABEL) -> str:
    """One printable line. The middle of a long one goes, since names often differ at the end."""
    line = "".join(each if each.isprintable() else " " for each in str(text))
    if len(line) <= most:
        return line
    return f"{line[: most // 2]}…{line[-((most - 1) // 2) :]}"


def wrapped(text: str, inches: float, most: int = 300) -> str:
    """Broken into lines that fit in that width."""
    return textwrap.fill(short(text, most), int(inches * _CHARACTERS_PER_INCH))


def name_ticks(axis: Axis, names: Sequence[str], inches: float, *, thin: bool = False) -> None:
    """Puts ``names`` at 0, 1, 2 and so on, shrunk or turned to fit, and thinned as a last resort.

    With ``thin``, short names are thinned at once: the reader can count along a scale.
    """
    labels = [short(name, 28) for name in names]
    longest = max(map(len, labels), default=1)
    side_by_side = inches * _CHARACTERS_PER_INCH / (longest + 0.7)
    look: dict[str, Any] = {}
    if axis is axis.axes.yaxis:
        room = inches * 5
    elif len(labels) <= side_by_side or (thin and longest <= 5):
        room = side_by_side
    elif len(labels) <= 1.2 * side_by_side:
        room, look = len(labels), {"fontsize": 7.5}
    elif len(labels) <= inches * 4:
        room, look = len(labels), {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    else:
        room, look = inches * 11, {"rotation": 90, "fontsize": 7}
    stride = max(math.ceil(len(labels) / room), 1)
    axis.set_ticks(range(0, len(labels), stride), labels[::stride], **look)


def draw_thresholds(axes: Axes, thresholds: Mapping[str, float]) -> Key:
    dashes = DASHES[1:][::-1]
    return [
        (axes.axhline(level, color=INK, linewidth=1, linestyle=dashes[i % len(dashes)]), label)
        for i, (label, level) in enumerate(thresholds.items())
        if level is not None
    ]


def draw_figure_legend(figure: Figure, key: Key) -> float:
    """Above all panels, in as few rows as fit. Returns its height in inches."""
    handles, labels = [handle for handle, _ in key], [short(label, 36) for _, label in key]
    look: dict[str, Any] = {"columnspacing": 1, "handletextpad": 0.4, "labelspacing": 0.25}
    for columns in sorted({math.ceil(len(key) / rows) for rows in range(1, len(key) + 1)})[::-1]:
        legend = figure.legend(handles, labels, loc="outside upper center", ncols=columns, **look)
        box = legend.get_window_extent()
        if box.width <= figure.bbox.width or columns == 1:
            break
        legend.remove()
    return box.height / figure.dpi


def draw_legend(axes: Axes, key: Key, inches: float) -> None:
    """Between the title and the data, so that it hides nothing."""
    key = [entry for entry in key if entry[1]]
    if not key:
        return
    labels = [short(label) for _, label in key]
    widths = [len(label) + 6 for label in labels]
    room = inches * (_CHARACTERS_PER_INCH + 3)
    columns = len(key) if sum(widths) <= room else max(int(room / max(widths)), 1)
    axes.legend(
        [handle for handle, _ in key],
        labels,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=columns,
        borderaxespad=0.1,
        columnspacing=1.2,
        handletextpad=0.5,
    )
    axes.set_title(axes.get_title(), y=1, pad=10 + 13 * math.ceil(len(key) / columns))

"""Plain data that a plugin hands over to be shown. The framework does the printing and drawing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Section:
    """A part of a terminal report: a title, then a table, then lines of text. None is markup."""

    title: str
    lines: Sequence[str] = ()
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()


@dataclass(frozen=True)
class Inspection:
    """What ``stackga inspect`` prints: ``data`` with --json, and ``sections`` without."""

    data: Mapping[str, Any]
    sections: Sequence[Section]


@dataclass(frozen=True)
class Bars:
    """Grouped bars, with a labelled horizontal line for each of ``thresholds``."""

    name: str
    title: str
    x_label: str
    y_label: str
    categories: Sequence[str]
    series: Mapping[str, Sequence[float]]
    thresholds: Mapping[str, float] = field(default_factory=dict)
    baseline: str = ""
    """The series that the others are read against, drawn in grey."""


@dataclass(frozen=True)
class Boxes:
    """A box plot for each named sample."""

    name: str
    title: str
    x_label: str
    y_label: str
    samples: Mapping[str, Sequence[float]]


@dataclass(frozen=True)
class Network:
    """A graph. ``leader`` and ``follower`` give each player's share of full effort by node."""

    name: str
    title: str
    nodes: Sequence[str]
    edges: Sequence[tuple[str, str]]
    leader: Mapping[str, float]
    follower: Mapping[str, float]
    landmarks: Sequence[str] = ()
    legend: tuple[str, str, str] = ("leader", "follower", "landmark")


Chart = Bars | Boxes | Network

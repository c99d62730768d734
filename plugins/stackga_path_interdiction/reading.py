"""Reads a graph from an edge list or from networkx, and refuses one that has no game in it."""

import math
from collections import Counter
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from stackga import InputError
from stackga.arrays import Floats
from stackga.errors import suggestion, warn
from stackga.files.tables import Table, read_table
from stackga_path_interdiction.graph import Graph
from stackga_path_interdiction.options import PathOptions

_FROM, _TO = ("from", "source", "tail"), ("to", "target", "head")
_LONGEST = 1e100


class _Edges(NamedTuple):
    name: str
    nodes: list[str]
    ends: list[tuple[str, str]]
    lengths: Floats
    delays: Floats
    directed: bool


def read_graph(options: PathOptions) -> Graph:
    edges = _from_file(options.file, options) if options.file else _from_networkx(options)
    index = {node: i for i, node in enumerate(edges.nodes)}
    source, target = str(options.source), str(options.target)
    for key, node in (("source", source), ("target", target)):
        if node not in index:
            raise InputError(
                f"game.{key}: {edges.name} has no node '{node}'. {suggestion(node, index)}"
            )
    if source == target:
        raise InputError(f"game.target: '{target}' is the source too.")
    if max(edges.lengths.max(), edges.delays.max()) > _LONGEST:
        raise InputError(f"{edges.name} has a length or a delay over the limit of {_LONGEST:g}.")
    graph = Graph(
        edges.nodes,
        _labels(edges),
        np.array([(index[a], index[b]) for a, b in edges.ends]),
        edges.lengths,
        edges.delays,
        edges.directed,
        index[source],
        index[target],
    )
    _require_a_path(graph, edges.name)
    return graph


def _from_file(file: Path, options: PathOptions) -> _Edges:
    table = read_table(
        file,
        lambda keys: any(key in _FROM for key in keys) and any(key in _TO for key in keys),
        "the columns from, to, length and delay",
    )
    tails, heads = (table.labels(table.column(*keys), unique=False) for keys in (_FROM, _TO))
    ends = list(zip(tails, heads, strict=True))
    directed = options.directed is not False
    if not directed and (twice := {(b, a) for a, b in ends if a != b} & set(ends)):
        a, b = min(twice)
        warn(
            f"{table.source} lists an edge from {a} to {b} and one back. With 'directed: false' "
            "these are two parallel edges, and each must be interdicted by itself."
        )
    nodes = list(dict.fromkeys(node for pair in ends for node in pair))
    lengths, delays = _column(table, "length", None), _column(table, "delay", options.delay)
    return _Edges(table.source, nodes, ends, lengths, delays, directed)


def _column(table: Table, key: str, default: float | None) -> Floats:
    """The column of that name, or else the one whose name goes on, as "Length (km)" does."""
    keys = [key] if key in table.keys else [k for k in table.keys if k.startswith(f"{key} ")]
    if not keys and default is not None:
        return np.full(len(table), default)
    column = table.column(key, *keys)
    numbers = table.numbers(column, blank=default)
    table.require(column, numbers >= 0, "is negative")
    return numbers


def _from_networkx(options: PathOptions) -> _Edges:
    graph = options.graph
    if not hasattr(graph, "is_directed"):
        raise InputError(
            f"game.graph: should be a networkx graph, not {type(graph).__name__}. "
            "An edge list's file goes in 'file'."
        )
    if options.directed and not graph.is_directed():
        raise InputError("game.directed: the graph is undirected. Pass graph.to_directed().")
    nodes, edges = [str(node) for node in graph], list(graph.edges(data=True))
    if not edges:
        raise InputError("game.graph: it has no edges.")
    if len(set(nodes)) < len(nodes):
        raise InputError(
            f"game.graph: two nodes are called '{Counter(nodes).most_common(1)[0][0]}'."
        )
    return _Edges(
        "the graph",
        nodes,
        [(str(a), str(b)) for a, b, _ in edges],
        np.array([_attribute(edge, "length", None) for edge in edges]),
        np.array([_attribute(edge, "delay", options.delay) for edge in edges]),
        graph.is_directed() and options.directed is not False,
    )


def _attribute(edge: tuple[Any, Any, dict[str, Any]], key: str, default: float | None) -> float:
    a, b, attributes = edge
    value, subject = attributes.get(key, default), f"game.graph: the edge from {a} to {b}"
    if value is None:
        raise InputError(f"{subject} has no '{key}'. {suggestion(key, map(str, attributes))}")
    if not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{subject} has the {key} {value!r}, which is not a finite number.")
    if value < 0:
        raise InputError(f"{subject} has a negative {key}, {value}.")
    return float(value)


def _labels(edges: _Edges) -> list[str]:
    """Parallel edges after the first are numbered."""
    labels: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for a, b in edges.ends:
        label = name = f"{a}->{b}" if edges.directed else f"{a}--{b}"
        while label in labels:
            copies[name] += 1
            label = f"{name} ({copies[name] + 1})"
        labels[label] = None
    return list(labels)


def _require_a_path(graph: Graph, name: str) -> None:
    reached = np.isfinite(graph.distances(graph.lengths))
    if not reached[graph.target]:
        source, target = graph.nodes[graph.source], graph.nodes[graph.target]
        one_way = (reached[graph.ends[:, 1]] & ~reached[graph.ends[:, 0]]).any()
        raise InputError(
            f"No path in {name} leads from '{source}' to '{target}': they are disconnected. "
            f"'{source}' reaches {reached.sum() - 1} of the other {len(reached) - 1} nodes."
            + (" If edges run both ways, set 'directed: false'." if one_way else "")
        )

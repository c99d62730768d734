"""An answer in terms of edges and nodes."""

import numpy as np

from stackga import Result
from stackga.arrays import Ints
from stackga.presentation import Chart, Network, Section, percent
from stackga_path_interdiction.graph import Graph

_MOST_STOPS = 30


def stops(graph: Graph, path: Ints) -> list[str]:
    """The nodes along a path's edges."""
    nodes = [graph.source]
    for edge in path:
        nodes.append(graph.ends[edge].sum() - nodes[-1])
    return [graph.nodes[node] for node in nodes]


def meets_closed_edge(graph: Graph, result: Result) -> bool:
    return bool(graph.closable.any()) and result.leader.utility > 2 * graph.longest


def sections(graph: Graph, path: Ints, result: Result) -> list[Section]:
    chances = result.leader.strategy
    mixed = any(chance < 1 for chance in chances.values())
    columns = ["Interdicted edge", "Length", "Delay", "On the path", *["Chance"] * mixed]
    delays = np.where(graph.closable, np.inf, graph.delays)
    rows = [
        [label, f"{graph.lengths[edge]:g}", f"{delays[edge]:g}"]
        + ["yes" if edge in path else "no"]
        + [percent(chances[label], 1)] * mixed
        for edge, label in enumerate(graph.labels)
        if label in chances
    ]
    nodes = stops(graph, path)
    if len(nodes) > _MOST_STOPS:
        nodes[_MOST_STOPS - 2 : -1] = [f"({len(nodes) - _MOST_STOPS + 1} more)"]
    length = f"Its {'expected ' * mixed}length is {result.leader.utility:.10g}"
    if (unhindered := result.details.get("length_without_interdiction")) is not None:
        length += f"; with no interdiction the shortest is {unhindered:.10g}"
    lines = [f"The follower's path is {' -> '.join(nodes)}.", f"{length}."]
    if not rows:
        return [Section("Interdiction", ["No edge is interdicted.", *lines])]
    return [Section("Interdiction", lines, columns, rows)]


def charts(graph: Graph, result: Result) -> list[Chart]:
    source, target = graph.nodes[graph.source], graph.nodes[graph.target]
    chart = Network(
        "network",
        f"Interdicted edges and the shortest path from {source} to {target}",
        nodes=graph.nodes,
        edges=[(graph.nodes[a], graph.nodes[b]) for a, b in graph.ends],
        leader={},
        follower={},
        landmarks=[source, target],
        legend=("", "", "Source and target"),
        edge_labels=graph.labels,
        leader_edges=dict(result.leader.strategy),
        follower_edges=dict(result.follower.strategy),
        edge_legend=("Interdicted", "Follower's path"),
        notes={source: "source", target: "target"},
    )
    return [chart]

"""Makes the graph of a user's edges, and refuses one that has no game in it."""

import os
from collections import Counter
from dataclasses import replace

import numpy as np

from stackga import InputError
from stackga.errors import listing, warn
from stackga.files.edges import EdgeList, Quantity, read_edges
from stackga_path_interdiction.graph import Graph
from stackga_path_interdiction.options import PathOptions

_LONGEST = 1e100


def read_graph(options: PathOptions) -> Graph:
    edges = _passable(_read(options))
    source = edges.nodes.position(options.source, "game.source")
    target = edges.nodes.position(options.target, "game.target")
    if source == target:
        raise InputError(f"game.target: '{options.target}' is the source too.")
    lengths, delays = edges.values["length"], edges.values["delay"]
    if max(lengths.max(), delays.max(initial=0, where=np.isfinite(delays))) > _LONGEST:
        raise InputError(f"{edges.source} has a length or a delay over the limit of {_LONGEST:g}.")
    nodes, labels = list(edges.nodes), _labels(edges)
    graph = Graph(
        nodes, labels, edges.ends, lengths, delays, ~edges.two_way, source, target, edges.zones
    )
    _require_a_path(graph, edges)
    if cut := graph.closing_cut(options.interdictions):
        raise InputError(
            f"The leader can close every path from '{nodes[source]}' to '{nodes[target]}' by "
            f"interdicting {listing(labels[edge] for edge in cut)}, so the game's value is "
            f"infinite. Set 'interdictions' below {len(cut)}, or give finite delays."
        )
    return graph


def _read(options: PathOptions) -> EdgeList:
    if isinstance(options.graph, str | os.PathLike):
        raise InputError(
            "game.graph: should be a networkx graph. An edge list's file goes in 'file'."
        )
    delay = None if options.delay is None else float(options.delay)
    return read_edges(
        options.file or options.graph,
        "game.file" if options.file else "game.graph",
        directed=options.directed,
        columns=options.columns,
        quantities={
            "length": Quantity(may_be_infinite=True),
            "delay": Quantity(delay, may_be_infinite=True),
        },
        names=[options.source, options.target],
    )


def _passable(edges: EdgeList) -> EdgeList:
    kept = np.isfinite(edges.values["length"])
    if kept.all():
        return edges
    if not kept.any():
        raise InputError(f"{edges.source} has no edge whose length is finite.")
    endless = listing(f"{edges.nodes[a]} to {edges.nodes[b]}" for a, b in edges.ends[~kept])
    warn(f"{edges.source} has edges of infinite length, which were left out: {endless}.")
    values = {role: each[kept] for role, each in edges.values.items()}
    ends, two_way = edges.ends[kept], edges.two_way[kept]
    source = f"{edges.source} (without the edges of infinite length)"
    return replace(edges, source=source, ends=ends, two_way=two_way, values=values)


def _labels(edges: EdgeList) -> list[str]:
    """Parallel edges after the first are numbered."""
    labels: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for (a, b), two_way in zip(edges.ends.tolist(), edges.two_way, strict=True):
        label = name = f"{edges.nodes[a]}{'--' if two_way else '->'}{edges.nodes[b]}"
        while label in labels:
            copies[name] += 1
            label = f"{name} ({copies[name] + 1})"
        labels[label] = None
    return list(labels)


def _require_a_path(graph: Graph, edges: EdgeList) -> None:
    reached = np.isfinite(graph.distances(graph.lengths))
    if reached[graph.target]:
        return
    source, target = graph.nodes[graph.source], graph.nodes[graph.target]
    tails, heads = graph.ends.T
    one_way = (reached[heads] & ~reached[tails] & ~edges.zones[tails] & ~edges.two_way).any()
    raise InputError(
        f"No path in {edges.source} leads from '{source}' to '{target}': they are disconnected. "
        f"'{source}' reaches {reached.sum() - 1} of the other {len(reached) - 1} nodes."
        + (" No path may cross a zone." if edges.zones.any() else "")
        + (" If edges run both ways, set 'directed: false'." if one_way else "")
    )

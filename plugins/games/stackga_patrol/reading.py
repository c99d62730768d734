"""Reads a site from lists, files or networkx, and refuses one that has no game in it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from stackga import InputError
from stackga.arrays import Floats, Ints
from stackga.errors import listing, warn
from stackga.files.edges import read_edges
from stackga.files.names import Names
from stackga.files.tables import read_table
from stackga_patrol.options import NodeLine, PatrolOptions
from stackga_patrol.site import Site

_CAUGHT = ("defender_caught", "attacker_caught")
_ATTACKED = ("defender_attacked", "attacker_attacked")
_NODE_KEYS = ("node", "nodes", "node name", "node id")

# Where the lines come from, their nodes, and a line for each payoff with NaN for a blank.
_Lines = tuple[str, Sequence[str], Floats]


def read_site(options: PatrolOptions) -> Site:
    """The site that the options describe. Every node needs a line of payoffs."""
    source, spellings, payoffs = _lines(options)
    edges = read_edges(
        options.edges,
        "game.edges",
        directed=options.directed,
        columns=options.columns,
        two_way_tables=True,
        names=spellings,
    )
    nodes = Names(spellings, source, "node")
    repeats = np.flatnonzero(np.bincount(_numbers(nodes, spellings, source)) > 1)
    if len(repeats):
        raise InputError(f"{source} has more than one line for the node '{nodes[repeats[0]]}'.")
    _warn_of_signs(source, payoffs[:, ~np.isnan(payoffs[2])])
    numbers = _numbers(nodes, edges.nodes, "game.edges")
    placed = edges.positions or {}
    return Site(
        list(nodes),
        numbers[np.vstack([edges.ends, edges.ends[edges.two_way, ::-1]])],
        caught=payoffs[:2],
        attacked=np.nan_to_num(payoffs[2:]),
        is_target=~np.isnan(payoffs[2]),
        guards=_numbers(nodes, options.guards, "game.guards"),
        entries=np.unique(_numbers(nodes, options.entries, "game.entries")),
        steps=options.steps,
        positions={nodes[nodes.position(name, source)]: at for name, at in placed.items()},
    )


def require_target_in_reach(site: Site) -> None:
    """Raises an InputError unless the attacker can get to a target before the game ends."""
    targets = np.flatnonzero(site.is_target)
    if not len(targets):
        raise InputError(
            f"game.nodes: no node is a target. A target has '{_ATTACKED[0]}' and '{_ATTACKED[1]}'."
        )
    distances = site.distances(site.entries)[targets]
    if distances.min() <= site.steps:
        return
    entries = listing(site.nodes[entry] for entry in site.entries)
    if np.isinf(distances.min()):
        names = listing(site.nodes[target] for target in targets.tolist())
        raise InputError(
            f"No target is in reach: no edges lead from the entries ({entries}) to a target "
            f"({names})."
        )
    raise InputError(
        f"No target is in reach: the nearest, '{site.nodes[targets[distances.argmin()]]}', is "
        f"{distances.min():.0f} steps from the entries ({entries}), and game.steps is {site.steps}."
    )


def _warn_of_signs(source: str, payoffs: Floats) -> None:
    """``payoffs`` has a column for each target."""
    faults = {
        "hurts the defender": payoffs[0] - payoffs[2],
        "helps the attacker": payoffs[3] - payoffs[1],
    }
    for fault, gain in faults.items():
        if (gain <= 0).all() and gain.any():
            warn(
                f"{source}: a capture {fault} at {np.count_nonzero(gain)} of {len(gain)} targets. "
                "Check the signs: a loss or a penalty is a negative payoff."
            )


def _numbers(nodes: Names, names: Sequence[str], where: str) -> Ints:
    return np.array([nodes.position(name, where) for name in names], dtype=np.int64)


def _lines(options: PatrolOptions) -> _Lines:
    if isinstance(options.nodes, Path):
        return _from_file(options.nodes)
    if options.nodes:
        source, lines = "game.nodes", options.nodes
    elif hasattr(options.edges, "is_directed"):
        graph: Any = options.edges
        source, lines = "the graph", [_from_attributes(*each) for each in graph.nodes(data=True)]
    else:
        raise InputError("game.nodes: this key is required, unless 'edges' is a networkx graph.")
    payoffs = [[getattr(line, key) for line in lines] for key in (*_CAUGHT, *_ATTACKED)]
    return source, [line.node for line in lines], np.array(payoffs, dtype=float)


def _from_attributes(node: object, attributes: dict[str, Any]) -> NodeLine:
    payoffs = {key: attributes[key] for key in (*_CAUGHT, *_ATTACKED) if key in attributes}
    try:
        return NodeLine(node=str(node), **payoffs)
    except ValidationError as error:
        fault = error.errors()[0]
        cause = ": ".join([*map(str, fault["loc"]), fault["msg"].removeprefix("Value error, ")])
        raise InputError(
            f"game.edges: the graph's node '{node}' has faulty payoffs ({cause}). "
            "Give them as the nodes' attributes, or in game.nodes."
        ) from None


def _from_file(file: Path) -> _Lines:
    table = read_table(file, lambda keys: any(key in _NODE_KEYS for key in keys), "'node'")
    caught, attacked = (
        [table.column(key.replace("_", " "), key.replace("_", "")) for key in keys]
        for keys in (_CAUGHT, _ATTACKED)
    )
    payoffs = np.array(
        [table.numbers(column) for column in caught]
        + [table.numbers(column, blank=np.nan) for column in attacked]
    )
    blank = np.isnan(payoffs[2:])
    for column, is_blank in zip(attacked, blank, strict=True):
        table.require(column, ~is_blank | blank.all(axis=0), "needs a number, as this is a target")
    return table.source, table.labels(table.column(*_NODE_KEYS)), payoffs

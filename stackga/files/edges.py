"""Reads a network's edges, from wherever a user keeps them."""

import math
import os
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import SkipValidation

from stackga.core.basics.arrays import Flags, Floats, Ints
from stackga.core.basics.errors import InputError, listing, suggestion, warn
from stackga.core.basics.options import Name
from stackga.files.names import Names
from stackga.files.networks.edge_tables import from_frame, from_pairs, from_table_file
from stackga.files.networks.graphml import from_graphml
from stackga.files.networks.graphs import from_networkx
from stackga.files.networks.request import ENDS, Quantity, Request, StoredEdges
from stackga.files.networks.tntp import from_tntp
from stackga.files.scope import locate
from stackga.files.tables import split_file_name
from stackga.files.text import first_bytes

__all__ = ["EdgeList", "EdgeSource", "Quantity", "read_edges"]

EdgeSource = SkipValidation[list[tuple[Name, Name]] | Path | Any]
"""The type of an option that ``read_edges`` reads. Names in its pairs keep their spelling."""

_SNIFFED_BYTES = 4096
_SAME_VALUE = 1e-9
"""The two directions of a street add up its parts in opposite orders."""


@dataclass(frozen=True)
class EdgeList:
    """A network as ``read_edges`` read it. Parallel edges and loops are kept.

    Attributes
    ----------
    source : str
        What messages call it.
    nodes : Names
        The nodes. A graph's isolated ones are included.
    ends : numpy.ndarray
        For each edge, the positions of its two nodes in ``nodes``.
    two_way : numpy.ndarray
        For each edge, whether it also leads from its second node to its first.
    values : mapping
        Each quantity that was asked for, by edge.
    zones : numpy.ndarray
        For each node, whether it is a zone: a path may start or end there, but not cross it.
    positions : mapping or None
        Each node's x and y, if a graph gives them for every node.

    Examples
    --------
    >>> read_edges([("a", "b")], "game.edges").directed
    True
    """

    source: str
    nodes: Names
    ends: Ints
    two_way: Flags
    values: Mapping[str, Floats]
    zones: Flags
    positions: Mapping[str, tuple[float, float]] | None

    @property
    def directed(self) -> bool:
        """Whether some edge leads one way only."""
        return not self.two_way.all()


def read_edges(
    given: Any,
    key: str,
    *,
    directed: bool | None = None,
    columns: Mapping[str, str] | None = None,
    quantities: Mapping[str, Quantity] | None = None,
    two_way_tables: bool = False,
    names: Collection[str] = (),
) -> EdgeList:
    """Read the edges of a network.

    Parameters
    ----------
    given : list, path, networkx graph or DataFrame
        Pairs of nodes, a table of edges (CSV, xlsx or a DataFrame), a TNTP or GraphML file, or a
        graph.
    key : str
        The option that holds it, such as ``game.edges``, for messages.
    directed : bool, optional
        If false, every edge leads both ways, and one that is stored in both directions is one
        edge. Otherwise edges lead as the source says, and a table's from its first node.
    columns : mapping, optional
        The user's own headers or attributes for ``from``, ``to`` and each of ``quantities``.
    quantities : mapping of str to Quantity, optional
        The numbers to read for each edge, such as ``length``.
    two_way_tables : bool, default False
        Whether ``directed`` is false by default for lists and tables. A graph, and a TNTP or
        GraphML file, still says for itself.
    names : collection of str, optional
        The nodes that the user has named. If a graph has them as labels rather than as ids, its
        labels name the nodes.

    Returns
    -------
    EdgeList

    Raises
    ------
    InputError
        If there are no edges, or something that is needed is missing or cannot be read.

    Examples
    --------
    >>> edges = read_edges([("a", "b"), ("b", "a"), ("b", 3)], "game.edges", directed=False)
    >>> list(edges.nodes), edges.ends.tolist()
    (['a', 'b', '3'], [[0, 1], [1, 2]])
    """
    is_two_way_table = two_way_tables and not _is_graph(given)
    by_default = directed is None
    if by_default and is_two_way_table:
        directed = False
    request = Request(key, columns or {}, quantities or {}, directed, names)
    for role in request.columns:
        if role not in (known := [*ENDS, *request.quantities]):
            raise InputError(f"game.columns: unknown key '{role}'. {suggestion(role, known)}")
    stored = _stored(given, request)
    if not stored.pairs:
        raise InputError(f"{key}: {stored.source} has no edges.")
    if by_default and stored.marks_one_way and (is_two_way_table or stored.is_undirected):
        remedy = "Set directed: true" if is_two_way_table else "Give a directed graph"
        warn(
            f"{stored.source} marks some edges as one-way, but all are taken as two-way. "
            f"{remedy} to follow the marks, or set directed: false to silence this."
        )
    if directed and stored.is_undirected:
        raise InputError(
            f"game.directed: {stored.source} is undirected. Leave the key out, or in Python pass "
            "graph.to_directed()."
        )
    nodes = Names(
        [*stored.nodes, *(n for pair in stored.pairs for n in pair)], stored.source, "node"
    )
    ends = np.array([(nodes.find(a), nodes.find(b)) for a, b in stored.pairs])
    two_way = np.full(len(ends), directed is False or stored.is_undirected) | stored.two_way
    # Where tables are two-way by default, 'directed: true' is the only way to follow their marks.
    marked = ~two_way & (stored.not_one_way | (stored.expects_return & is_two_way_table))
    two_way[_stored_once(stored, ends, marked, bool(directed) and not is_two_way_table)] = True
    if directed is None:
        _warn_of_missing_returns(stored, ends, two_way)
    kept = np.ones(len(ends), dtype=bool)
    if not stored.is_undirected:
        kept[_return_edges(stored, ends, two_way)] = False
    positions = {nodes[nodes.position(node, key)]: at for node, at in stored.positions.items()}
    return EdgeList(
        stored.source,
        nodes,
        ends[kept],
        two_way[kept],
        {name: values[kept] for name, values in stored.values.items()},
        np.array([node in stored.zones for node in nodes]),
        positions if len(positions) == len(nodes) else None,
    )


def _stored(given: Any, request: Request) -> StoredEdges:
    if isinstance(given, str | os.PathLike):
        return _from_file(given, request)
    if hasattr(given, "is_directed"):
        return from_networkx(given, request)
    if hasattr(given, "iterrows"):
        return from_frame(given, request)
    if isinstance(given, list | tuple | np.ndarray):
        return from_pairs(given, request)
    raise InputError(
        f"{request.key}: should be a list of pairs, a file or a networkx graph, "
        f"not {type(given).__name__}."
    )


def _from_file(file: str | os.PathLike[str], request: Request) -> StoredEdges:
    name, _, encoding = split_file_name(file)
    path = locate(name)
    read = _graph_reader(path)
    return read(path, encoding, request) if read else from_table_file(file, request)


def _is_graph(given: Any) -> bool:
    if isinstance(given, str | os.PathLike):
        return _graph_reader(locate(split_file_name(given)[0])) is not None
    return hasattr(given, "is_directed")


def _graph_reader(path: Path) -> Callable[..., StoredEdges] | None:
    """None for a table. The content tells the format, since files get renamed."""
    head = first_bytes(path, _SNIFFED_BYTES).replace(b"\0", b"").lower()
    if b"<graphml" in head or path.suffix.lower() == ".graphml":
        return from_graphml
    if b"<end of metadata>" in head or b"<number of " in head or path.suffix.lower() == ".tntp":
        return from_tntp
    return None


def _stored_once(stored: StoredEdges, ends: Ints, marked: Flags, is_doubtful: bool) -> list[int]:
    """Of the edges that are marked as two-way streets, those whose way back is not stored."""
    pairs = set(map(tuple, ends[marked].tolist()))
    # If all have a way back, it may well differ, as the time up a hill does.
    if all((b, a) in pairs for a, b in pairs):
        return []
    returns, unmatched = _match_returns(stored, ends, marked)
    lone = sorted(edge for edges in unmatched.values() for edge in edges)
    if returns or is_doubtful:
        cause = "it has others in both" if returns else "'directed' is true"
        warn(
            f"{stored.source} has two-way streets in one direction only, though {cause}: "
            f"{_listed(stored, lone)}. They lead both ways. Mark any that do not as one-way."
        )
    return lone


def _match_returns(
    stored: StoredEdges, ends: Ints, among: Flags
) -> tuple[list[int], dict[tuple[int, int], list[int]]]:
    """The edges that repeat an earlier one from its other end, and by their ends the unpaired."""
    unmatched: dict[tuple[int, int], list[int]] = defaultdict(list)
    returns = []
    for edge in np.flatnonzero(among & (ends[:, 0] != ends[:, 1])).tolist():
        a, b = ends[edge].tolist()
        twins = (each for each in unmatched[b, a] if _are_alike(stored, each, edge))
        twin = next(twins, None)
        if twin is None:
            unmatched[a, b].append(edge)
        else:
            unmatched[b, a].remove(twin)
            returns.append(edge)
    return returns, unmatched


def _return_edges(stored: StoredEdges, ends: Ints, two_way: Flags) -> list[int]:
    """The two-way edges that only repeat an earlier one from its other end."""
    returns, unmatched = _match_returns(stored, ends, two_way)
    unlike = [
        edges[0] for (a, b), edges in unmatched.items() if a < b and edges and unmatched.get((b, a))
    ]
    if unlike:
        warn(
            f"{stored.source} has edges whose two directions differ in "
            f"{' or '.join(stored.values)}: {_listed(stored, unlike)}. Each such pair counts as "
            "two parallel edges that both lead both ways."
        )
    return returns


def _are_alike(stored: StoredEdges, one: int, other: int) -> bool:
    return all(
        math.isclose(values[one], values[other], rel_tol=_SAME_VALUE)
        for values in stored.values.values()
    )


def _warn_of_missing_returns(stored: StoredEdges, ends: Ints, two_way: Flags) -> None:
    """OSMnx stores a two-way street twice, but only once after ``to_undirected``."""
    if doubtful := np.flatnonzero(~two_way & stored.expects_return).tolist():
        pairs = set(map(tuple, ends.tolist()))
        if lone := [edge for edge in doubtful if tuple(ends[edge, ::-1].tolist()) not in pairs]:
            warn(
                f"{stored.source} does not mark these edges as one-way, but has them in one "
                f"direction only: {_listed(stored, lone)}. They lead that way only. Set "
                "'directed: false' if every edge leads both ways, or 'directed: true' to confirm."
            )


def _listed(stored: StoredEdges, edges: list[int]) -> str:
    return listing(" to ".join(stored.pairs[edge]) for edge in edges)

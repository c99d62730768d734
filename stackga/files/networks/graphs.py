"""Edges from a graph whose nodes and edges have attributes, such as one of networkx."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import compress
from numbers import Real
from typing import Any

import numpy as np

from stackga.core.basics.arrays import Flags, Floats
from stackga.core.basics.errors import InputError, suggestion, warn
from stackga.files.networks import directions, uses
from stackga.files.networks.labels import node_labels
from stackga.files.networks.request import ENDS, Request, StoredEdges
from stackga.files.numerals import is_infinity, parse_number
from stackga.files.sheets import Line, Sheet
from stackga.files.table import Table, key_of

Attributes = Mapping[Any, Any]
Edge = tuple[str, str, Attributes]


def from_networkx(graph: Any, request: Request) -> StoredEdges:
    nodes = {str(node): attributes for node, attributes in graph.nodes(data=True)}
    if len(nodes) < len(graph):
        [(name, _)] = Counter(map(str, graph)).most_common(1)
        raise InputError(f"{request.key}: two nodes are called '{name}'.")
    edges = [(str(a), str(b), attributes) for a, b, attributes in graph.edges(data=True)]
    # networkx leaves the defaults of a GraphML file here.
    if defaults := graph.graph.get("edge_default"):
        edges = [(a, b, {**defaults, **attributes}) for a, b, attributes in edges]
    is_open = usable("the graph", edges)
    source, edges = uses.source_of("the graph", is_open), list(compress(edges, is_open))
    two_way = np.full(len(edges), not graph.is_directed())
    return from_attributes(source, request.key, nodes, edges, two_way, request)


def from_attributes(
    source: str,
    where: str,
    nodes: Mapping[str, Attributes],
    edges: list[Edge],
    two_way: Flags,
    request: Request,
) -> StoredEdges:
    """``edges`` are those that ``usable`` left, and ``two_way`` is what the graph says of each."""
    if ends := [end for end in ENDS if end in request.columns]:
        raise InputError(f"game.columns.{ends[0]}: {source} has no columns for an edge's ends.")
    labels = node_labels(source, nodes, request.names)
    edges = [(labels.get(a, a), labels.get(b, b), each) for a, b, each in edges]
    nodes = {labels.get(node, node): each for node, each in nodes.items()}
    stored = StoredEdges(
        source,
        [(a, b) for a, b, _ in edges],
        {role: _quantity(where, edges, role, request) for role in request.quantities if edges},
        list(nodes),
        is_undirected=bool(two_way.all()),
        positions=dict(_positions(nodes)),
    )
    if stored.is_undirected:
        request = replace(request, directed=False)
    marked = directions.with_directions(stored, _table(source, edges, directions.HEADERS), request)
    if marked.pairs != stored.pairs:
        warn(f"{source} has edges whose 'oneway' is reversed. They lead from target to source.")
    # A graph states each edge's direction itself, so attributes count for less than in a table.
    doubted = marked.expects_return | marked.not_one_way
    return replace(marked, two_way=two_way, not_one_way=marked.two_way, expects_return=doubted)


def usable(source: str, edges: list[Edge]) -> Flags:
    return uses.open_to_cars(_table(source, edges, uses.HEADERS))


def _table(source: str, edges: list[Edge], keys: Collection[str]) -> Table:
    """The attributes that have one of these keys, with a line for each edge."""
    every = dict.fromkeys(name for _, _, each in edges for name in each)
    names = [name for name in every if key_of(str(name)) in keys]
    body = [
        Line(number, [str(each.get(name, "")).strip() for name in names])
        for number, (_, _, each) in enumerate(edges, 1)
    ]
    return Table(Sheet(source), Line(0, list(map(str, names))), body)


def _quantity(where: str, edges: list[Edge], role: str, request: Request) -> Floats:
    """Attributes are matched as a table's headers are."""
    names = list(dict.fromkeys(name for _, _, each in edges for name in each if name != ""))
    samples = [next(each[name] for _, _, each in edges if name in each) for name in names]
    table = Table(Sheet(where), Line(0, list(map(str, names))), [Line(1, list(map(str, samples)))])
    quantity = request.quantities[role]
    try:
        column = request.column_for(role, table)
    except InputError:
        if role in request.columns or role in table.keys:
            raise
        column = None  # The first edge is named below.
    name = role if column is None else names[column]
    numbers = []
    for a, b, attributes in edges:
        subject, given = f"{where}: the edge from {a} to {b}", attributes.get(name)
        if given is None or (isinstance(given, str) and not given.strip()):
            given = quantity.default
        if given is None:
            raise InputError(
                f"{subject} has no '{name}'. {suggestion(name, map(str, attributes))} "
                f"To use another attribute, set 'columns: {{{role}: NAME}}'."
            )
        number = _number(given)
        if number < 0:
            raise InputError(f"{subject} has a negative {name}, {given}.")
        if not (math.isfinite(number) or (number == math.inf and quantity.may_be_infinite)):
            raise InputError(f"{subject} has the {name} {given!r}, which is not a finite number.")
        numbers.append(number)
    return np.array(numbers)


def _number(given: Any) -> float:
    """NaN for what is no number. OSMnx writes every attribute as text."""
    with suppress(ValueError, OverflowError):
        if isinstance(given, str):
            return math.inf if is_infinity(given.strip()) else parse_number(given.strip())
        if isinstance(given, Real | Decimal):
            return float(given)
    return math.nan


def _positions(nodes: Mapping[str, Attributes]) -> Iterable[tuple[str, tuple[float, float]]]:
    for node, attributes in nodes.items():
        with suppress(TypeError, ValueError):
            x, y = map(_number, attributes.get("pos", (attributes.get("x"), attributes.get("y"))))
            if math.isfinite(x + y):
                yield node, (x, y)

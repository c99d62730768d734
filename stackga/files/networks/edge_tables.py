"""Edges from a table with a line for each, or from a list of pairs."""

import os
import reprlib
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from stackga.core.basics.arrays import Floats
from stackga.core.basics.errors import InputError, listing, warn
from stackga.files.networks.directions import with_directions
from stackga.files.networks.request import ENDS, Request, StoredEdges
from stackga.files.networks.uses import open_to_cars, source_of
from stackga.files.sheets import Cell, Line, Sheet
from stackga.files.table import Table, key_of, only_rows
from stackga.files.tables import read_table

_END_HEADERS = (
    ENDS,
    ("source", "target"),
    ("tail", "head"),
    ("u", "v"),  # OSMnx
    ("from node id", "to node id"),  # GMNS
    ("init node", "term node"),  # TNTP
    ("from node", "to node"),
    ("from id", "to id"),
    ("start node", "end node"),
)
_OWN_HEADERS = "from and to (to use others, set 'columns: {from: NAME, to: NAME}')"


def from_table_file(file: str | os.PathLike[str], request: Request) -> StoredEdges:
    named = [f"'{request.columns[end]}'" for end in ENDS if end in request.columns]
    wanted = f"the columns {' and '.join(named) or _OWN_HEADERS}"
    table = read_table(file, lambda keys: bool(_end_keys(keys, request)), wanted)
    return _from_table(table, request)


def from_frame(frame: Any, request: Request) -> StoredEdges:
    """OSMnx keeps u and v in the index."""
    if all(name and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    rows = frame.astype(object).where(frame.notna(), "").itertuples(index=False)
    body = [Line(number, list(map(_cell, row))) for number, row in enumerate(rows, 1)]
    table = Table(Sheet("the DataFrame", delimiter=","), Line(0, list(map(str, frame))), body)
    if not _end_keys(table.keys, request):
        raise InputError(
            f"{request.key}: the DataFrame needs the columns {_OWN_HEADERS}. "
            f"It has: {listing(table.columns)}."
        )
    return _from_table(table, request) if body else StoredEdges(table.source, [], {})


def from_pairs(pairs: Any, request: Request) -> StoredEdges:
    values = {}
    for role, quantity in request.quantities.items():
        if quantity.default is None:
            raise InputError(f"{request.key}: a list of pairs gives no {role}. Use a table.")
        values[role] = np.full(len(pairs), quantity.default)
    for position, pair in enumerate(pairs):
        is_pair = isinstance(pair, list | tuple | np.ndarray) and len(pair) == 2
        if not is_pair or any(isinstance(n, list | Mapping | None) or n == "" for n in pair):
            raise InputError(
                f"{request.key}.{position}: should be a pair of nodes, such as [a, b], "
                f"not {reprlib.repr(pair)}."
            )
    return StoredEdges(request.key, [(str(a), str(b)) for a, b in pairs], values)


def read_quantities(table: Table, request: Request) -> dict[str, Floats]:
    values = {}
    for role, quantity in request.quantities.items():
        column = request.column_for(role, table)
        if column is None:
            values[role] = np.full(len(table), quantity.default)
        else:
            values[role] = table.numbers(
                column, blank=quantity.default, infinite=quantity.may_be_infinite
            )
            table.require(column, values[role] >= 0, "is negative")
    return values


def _from_table(table: Table, request: Request) -> StoredEdges:
    chosen, *others = _end_keys(table.keys, request)
    tails, heads = (
        request.named_column(end, table) if end in request.columns else table.column(key)
        for end, key in zip(ENDS, chosen, strict=True)
    )
    if tails == heads:
        raise InputError(f"game.columns: 'from' and 'to' are both '{table.columns[tails]}'.")
    labels = (table.labels(column, unique=False) for column in (tails, heads))
    pairs = list(zip(*labels, strict=True))
    for first, second in others:
        rival = zip(*(table.texts(table.keys.index(key)) for key in (first, second)), strict=True)
        if list(map(set, rival)) != list(map(set, pairs)):
            warn(
                f"{table.source}: the nodes were read from '{chosen[0]}' and '{chosen[1]}', not "
                f"from '{first}' and '{second}'. Name the two that you mean under 'columns'."
            )
    # A footpath often has no length, so it goes before the numbers are read.
    is_open = open_to_cars(table)
    roads = only_rows(table, is_open)
    nodes = [node for pair in pairs for node in pair]
    values = read_quantities(roads, request)
    source = source_of(table.source, is_open)
    stored = StoredEdges(source, list(compress(pairs, is_open)), values, nodes)
    return with_directions(stored, roads, request)


def _end_keys(keys: Sequence[str], request: Request) -> list[tuple[str, ...]]:
    """The pairs of headers that could hold an edge's ends, the likeliest first."""
    named = [key_of(request.columns[end]) if end in request.columns else None for end in ENDS]
    if not any(named) and (pairs := [pair for pair in _END_HEADERS if set(pair) <= set(keys)]):
        return list(pairs)
    candidates = (
        [own] if own else usual
        for own, usual in zip(named, zip(*_END_HEADERS, strict=True), strict=True)
    )
    found = tuple(next((key for key in each if key in keys), "") for each in candidates)
    return [found] if all(found) else []


def _cell(value: Any) -> Cell:
    """Whole numbers become text, since a long id would not survive as a float."""
    return float(value) if isinstance(value, float) else str(value).strip()

"""What a table's columns, or a graph's attributes, say of the way that each edge leads."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from stackga.core.basics.arrays import Flags
from stackga.core.basics.errors import listing, warn
from stackga.files.networks.request import Request, StoredEdges
from stackga.files.table import Table

_DIRECTED = ("directed", "is directed")
_TYPE = ("type", "edge type")
_ONE_WAY = ("oneway", "one way", "is oneway", "is one way")
_TWO_WAY = ("twoway", "two way", "is two way", "bidirectional", "is bidirectional", "both ways")
HEADERS = (*_DIRECTED, *_TYPE, *_ONE_WAY, *_TWO_WAY, "junction", "highway")

BLANK = ("", "nan", "na", "n/a", "<na>", "none", "null")
NO = ("false", "f", "no", "n", "0", "0.0")
YES = ("true", "t", "yes", "y", "1", "1.0")
_GEPHI = {"directed": "forward", "undirected": "both", "mutual": "both"}

# What a value of "oneway" means. OSMnx writes False, and stores the way back as another edge.
_OSM = {
    **dict.fromkeys((*BLANK, *NO, "b", "both", "two-way", "alternating"), "both"),
    **dict.fromkeys(("false", "f"), "twice"),
    **dict.fromkeys((*YES, "forward", "ft"), "forward"),
    **dict.fromkeys(("-1", "-1.0", "\u22121", "reverse", "backward", "tf"), "backward"),
}


def with_directions(stored: StoredEdges, table: Table, request: Request) -> StoredEdges:
    """``table`` has a row for each edge. One that leads against its stored order is turned."""
    stated, ways = _stated(table), _ways(table, request)
    two_way = stated == "both"
    one_way = np.isin(ways, ("forward", "backward")) | ((stated == "forward") & (ways == ""))
    if request.directed is False:
        return replace(stored, marks_one_way=bool(one_way.any()))
    if (one_way & two_way).any():
        lines = listing(np.array(table.lines)[one_way & two_way])
        warn(
            f"{table.source} marks edges as undirected and as one-way too (line {lines}). "
            "They lead both ways."
        )
    # Such an edge stays as it is stored, and draws a warning unless its way back is there.
    doubted = ((stated == "forward") & (ways == "both")) | ((stated == "unsure") & (ways == ""))
    return replace(
        stored,
        pairs=turned(stored.pairs, ways == "backward"),
        two_way=two_way,
        not_one_way=(ways == "both") & ~doubted,
        expects_return=(ways == "twice") | (doubted & (request.directed is None)),
        marks_one_way=bool(one_way.any()),
    )


def turned(pairs: Sequence[tuple[str, str]], backward: Flags) -> list[tuple[str, str]]:
    return [pair[::-1] if turn else pair for pair, turn in zip(pairs, backward, strict=True)]


def _stated(table: Table) -> np.ndarray:
    """GMNS's ``directed`` or Gephi's ``Type``, as "forward", "both", "unsure" or ""."""
    stated, unsure = np.full(len(table), ""), dict.fromkeys(BLANK, "unsure")
    for column, key in enumerate(table.keys):
        # A road's type may be its class instead.
        if key in _TYPE and _holds(table, column, _GEPHI).any():
            stated = _meanings(table, column, _GEPHI | unsure, "is neither Directed nor Undirected")
    has_flag_only = "dir flag" in table.keys and "directed" not in table.keys
    found = None if has_flag_only else table.find(*_DIRECTED)
    if found is None:
        return stated
    meanings = dict.fromkeys(YES, "forward") | dict.fromkeys(NO, "both") | unsure
    directed = _meanings(table, found, meanings, "is neither true nor false")
    if ((stated == "both") & (directed != "both")).any():
        warn(
            f"{table.source} has edges whose type is Undirected, but '{table.columns[found]}' "
            "does not say so, and it decides. Remove the column that is wrong."
        )
    return directed


def _ways(table: Table, request: Request) -> np.ndarray:
    """What a street's own marks say, as a value of ``_OSM`` or ""."""
    column = table.find(*_ONE_WAY)
    if column is not None:
        return _one_way(table, column, request)
    for column, key in enumerate(table.keys):
        if key in _TWO_WAY:
            meanings = dict.fromkeys(YES, "both") | dict.fromkeys((*BLANK, *NO), "forward")
            return _meanings(table, column, meanings, "is neither true nor false")
    # In GMNS a dir_flag of 0 may mean two-way. One of -1 only turns the link's shape.
    if "dir flag" in table.keys and "directed" not in table.keys:
        return np.where(_holds(table, table.keys.index("dir flag"), NO), "twice", "forward")
    return np.full(len(table), "")


def _one_way(table: Table, column: int, request: Request) -> np.ndarray:
    texts = _texts(table, column)
    meanings = dict(_OSM)
    if "b" in texts:  # Geofabrik's shapefiles: both, from the first node, or to it.
        meanings.update(f="forward", t="backward")
    if "ft" in texts or "tf" in texts:  # In ArcGIS, N then closes a street.
        del meanings["n"]
    unknown = sorted(set(texts) - set(meanings))
    if unknown and request.directed is not False:
        warn(
            f"{table.source}: '{table.columns[column]}' gives no direction where it says "
            f"{listing(map(repr, unknown))}. Those edges lead as they are stored. "
            "Write yes, no or -1."
        )
    ways = np.array([meanings.get(text, "forward") for text in texts], dtype=object)
    # OpenStreetMap leaves the tag out where the kind of road implies it.
    for at, key in enumerate(table.keys):
        if key in ("junction", "highway"):
            implied = _holds(table, at, ("roundabout", "circular", "motorway"))
            ways[implied & _holds(table, column, BLANK)] = "forward"
    return ways


def _meanings(table: Table, column: int, meanings: dict[str, str], complaint: str) -> np.ndarray:
    table.require(column, _holds(table, column, meanings), complaint)
    return np.array([meanings[text] for text in _texts(table, column)])


def _holds(table: Table, column: int, words: Collection[str]) -> Flags:
    return np.array([text in words for text in _texts(table, column)], dtype=bool)


def _texts(table: Table, column: int) -> list[str]:
    texts = (unicodedata.normalize("NFKC", text) for text in table.texts(column))
    return [text.casefold().removesuffix(".") for text in texts]

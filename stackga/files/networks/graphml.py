"""Edges from a GraphML file.

GraphML is not left to networkx, which ignores a key's default, refuses a file for an attribute
that no game reads, and cannot mix directed and undirected edges.
"""

import re
from dataclasses import replace
from itertools import compress
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from stackga.core.basics.arrays import Flags
from stackga.core.basics.errors import InputError, warn
from stackga.files.networks.directions import NO, YES, turned
from stackga.files.networks.graphs import Edge, from_attributes, usable
from stackga.files.networks.request import Request, StoredEdges
from stackga.files.networks.uses import source_of
from stackga.files.sheets import MOST_UNPACKED_MEGABYTES
from stackga.files.text import read_text


def from_graphml(path: Path, encoding: str | None, request: Request) -> StoredEdges:
    root = _parsed(path, encoding)
    if len(root.findall("{*}graph")) != 1 or root.find(".//{*}hyperedge") is not None:
        raise InputError(f"{path.name} should hold one graph, with no hyperedges.")
    keys = root.findall("{*}key")
    names = {key.get("id"): key.get("attr.name") or key.get("id") for key in keys}
    defaults = {
        names[key.get("id")]: text
        for key in keys
        if key.get("for", "all") in ("edge", "all") and (text := key.findtext("{*}default"))
    }

    def attributes(element: Element) -> dict[str | None, str]:
        data = (each for each in element if each.tag.endswith("data"))
        return {names.get(each.get("key"), each.get("key")): each.text or "" for each in data}

    def required(element: Element, name: str) -> str:
        if not (text := element.get(name)):
            raise InputError(f"{path.name} has a node or an edge with no '{name}'.")
        return text

    links = root.findall(".//{*}edge")
    edges: list[Edge] = [
        (required(each, "source"), required(each, "target"), defaults | attributes(each))
        for each in links
    ]
    ends = {node for a, b, _ in edges for node in (a, b)}
    nodes = {
        required(node, "id"): attributes(node) | _drawn_label(node)
        for node in root.iterfind(".//{*}node")
        # A node that only holds a nested graph is a group, not a place.
        if node.get("id") in ends or node.find("{*}graph") is None
    }
    is_open = usable(path.name, edges)
    links, edges = list(compress(links, is_open)), list(compress(edges, is_open))
    two_way = _undirected(path, root, links)
    stored = from_attributes(
        source_of(path.name, is_open), path.name, nodes, edges, two_way, request
    )
    return _as_drawn(stored, links) if request.directed is None else stored


def _parsed(path: Path, encoding: str | None) -> Element:
    text = read_text(path, MOST_UNPACKED_MEGABYTES, encoding=encoding)
    if "<!ENTITY" in text:  # They can swell a small file beyond any memory.
        raise InputError(f"{path.name} declares XML entities, which are not read.")
    try:
        # An XML declaration must stand first, and may name an encoding that no longer holds.
        return ElementTree.fromstring(re.sub(r"<\?xml\s[^>]*>", "", text, count=1))
    except ElementTree.ParseError as error:
        raise InputError(f"{path.name} is not valid GraphML: {error}.") from None


def _undirected(path: Path, root: Element, links: list[Element]) -> Flags:
    """An edge follows the default of the graph that it stands in, unless it says otherwise."""
    usual: dict[Element, str] = {}
    # Outer graphs come first, so a nested one overrides them if it has a default of its own.
    for graph in root.iterfind(".//{*}graph[@edgedefault]"):
        usual.update(dict.fromkeys(graph.iterfind(".//{*}edge"), graph.attrib["edgedefault"]))
    written = (link.get("directed", usual.get(link, "undirected")) for link in links)
    words = [word.strip().casefold() for word in written]
    if unknown := set(words) - {"directed", "undirected", *YES, *NO}:
        raise InputError(
            f"{path.name}: '{min(unknown)[:40]}' is no direction. An 'edgedefault' is directed or "
            "undirected, and an edge's 'directed' is true or false."
        )
    return np.array([word in ("undirected", *NO) for word in words], dtype=bool)


def _drawn_label(node: Element) -> dict[str | None, str]:
    """yEd has a node's label within its graphics."""
    for tag in ("NodeLabel", "Label.Text"):
        for data in node.iterfind("{*}data"):
            for each in data.iter():
                if each.tag.endswith(tag) and (each.text or "").strip():
                    return {"node label": each.text or ""}
    return {}


def _as_drawn(stored: StoredEdges, links: list[Element]) -> StoredEdges:
    """yEd calls every graph directed, whatever arrowheads its edges are drawn with."""
    at_source, at_target = np.array(list(map(_arrowheads, links)), dtype=bool).reshape(-1, 2).T
    odd = (at_source | ~at_target) & np.logical_not(stored.two_way)
    if odd.any():
        warn(
            f"{stored.source} is directed, but {odd.sum()} of its edges are not drawn as an arrow "
            "from source to target. They lead as drawn, which is both ways with no arrowhead or "
            "two. Set 'directed' to true or false to ignore the drawing."
        )
    return replace(
        stored,
        pairs=turned(stored.pairs, odd & ~at_target & at_source),
        two_way=stored.two_way | (at_source == at_target),
    )


def _arrowheads(link: Element) -> tuple[bool, bool]:
    """Whether the edge has one at its source, and at its target."""
    arrows = link.find(".//{*}Arrows")
    if arrows is None:
        return False, True
    return arrows.get("source", "none") != "none", arrows.get("target", "none") != "none"

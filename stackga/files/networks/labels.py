"""Whether a graph's nodes go by their ids or by their labels.

igraph, Gephi and yEd number the nodes, and keep the name that a user sees as an attribute.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from stackga.core.basics.errors import listing, warn
from stackga.files.names import unified
from stackga.files.table import key_of

_KEYS = ("name", "label", "node name", "node label", "id")


def node_labels(
    source: str, nodes: Mapping[str, Mapping[Any, Any]], names: Collection[str]
) -> dict[str, str]:
    """Each node's name by its id; empty if the ids have the user's ``names`` as well as any."""
    attributes = dict.fromkeys(name for each in nodes.values() for name in each)
    choices = [_labels(nodes, name) for name in attributes if key_of(str(name)) in _KEYS]
    if not names or not choices:
        return {}
    by_id = _found({node: node for node in nodes}, names)
    labels = max(choices, key=lambda each: len(_found(each, names)))
    by_label = _found(labels, names)
    if by_id and len(by_id) >= len(by_label):
        unclear = [f"'{name}'" for name, node in by_label.items() if by_id.get(name, node) != node]
        if unclear:
            warn(
                f"{source} has {listing(unclear)} as the id of one node and the label of another. "
                "The ids were used. If you mean the labels, make them differ from the ids."
            )
        return {}
    return _distinct(source, labels)


def _labels(nodes: Mapping[str, Mapping[Any, Any]], attribute: Any) -> dict[str, str]:
    """A node with no label keeps its id. A label may run over several lines."""
    return {
        node: " ".join(str(each.get(attribute, "")).split()) or node for node, each in nodes.items()
    }


def _found(labels: Mapping[str, str], names: Collection[str]) -> dict[str, str]:
    """The node for each of the names that is among the labels."""
    spellings = unified([*labels.values(), *names])
    nodes = dict(zip(spellings, labels, strict=False))
    wanted = zip(names, spellings[len(labels) :], strict=True)
    return {name: nodes[spelling] for name, spelling in wanted if spelling in nodes}


def _distinct(source: str, labels: Mapping[str, str]) -> dict[str, str]:
    spellings = unified(list(labels.values()))
    counts = Counter(spellings)
    shared = {
        node: f"{labels[node]} ({node})"
        for node, spelling in zip(labels, spellings, strict=True)
        if counts[spelling] > 1
    }
    if shared:
        warn(
            f"{source} has nodes that share a label. "
            f"They stay apart, as {listing(shared.values())}."
        )
    return {**labels, **shared}

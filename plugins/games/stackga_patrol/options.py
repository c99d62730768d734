"""The keys of a patrol game."""

import math
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from stackga import Options
from stackga.files.edges import EdgeSource
from stackga.options import Name

Steps = Annotated[int, Field(ge=1, le=1000)]
MOST_GUARDS = 100


def _spelled(name: Any) -> Any:
    # A networkx grid calls its nodes (0, 0), (0, 1) and so on.
    return str(name) if isinstance(name, tuple) else name


NodeName = Annotated[Name, BeforeValidator(_spelled)]


class NodeLine(Options):
    """What a capture at one node pays, and an attack on it if it is a target."""

    node: NodeName
    """The node's name."""
    defender_caught: float
    """What the defender gets if the attacker is caught here."""
    attacker_caught: float
    """What the attacker gets if he is caught here."""
    defender_attacked: float | None = None
    """What the defender gets if this node is attacked. Only a target has it."""
    attacker_attacked: float | None = None
    """What the attacker gets for attacking this node. Only a target has it."""

    @field_validator("defender_attacked", "attacker_attacked", mode="before")
    @classmethod
    def _blank_is_none(cls, payoff: Any) -> Any:
        return None if isinstance(payoff, float) and math.isnan(payoff) else payoff

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.defender_attacked is None) != (self.attacker_attacked is None):
            raise ValueError(
                f"the target '{self.node}' needs both 'defender_attacked' and 'attacker_attacked'"
            )
        return self


class PatrolOptions(Options):
    """The keys of `patrol`."""

    edges: EdgeSource
    """The graph: a list of pairs of nodes, or a file with the columns `from` and `to`. In Python
    it may also be a networkx graph or a DataFrame."""
    nodes: Annotated[list[NodeLine], Field(min_length=1)] | Path | None = None
    """The payoffs at every node: a list of lines, a file with the same columns, or a DataFrame.
    Leave it out if the nodes of a networkx graph carry the payoffs as attributes."""
    guards: Annotated[list[NodeName], Field(min_length=1, max_length=MOST_GUARDS)]
    """The node where each guard starts. Name a node twice to start two guards there."""
    entries: Annotated[list[NodeName], Field(min_length=1)]
    """The nodes where the attacker may start."""
    steps: Steps
    """How many steps the game lasts."""
    directed: bool | None = None
    """Whether an edge can be walked only from its first node to its second. By default that is so
    only where a networkx graph, a GraphML file or a TNTP file says so."""
    columns: dict[str, Name] | None = None
    """The headers of the edge file's columns, if they are unusual, as in `{from: A, to: B}`."""

    @field_validator("nodes", mode="before")
    @classmethod
    def _from_data_frame(cls, nodes: Any) -> Any:
        return nodes.to_dict("records") if hasattr(nodes, "iterrows") else nodes

"""The keys of a path interdiction game."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from stackga import Options
from stackga.files.numerals import is_infinity
from stackga.options import Name, NonNegative


class PathOptions(Options):
    """The options of ``path_interdiction``."""

    file: Path | None = None
    """The edges: a CSV or xlsx table, a TNTP network or a GraphML file."""
    graph: Any = None
    """In Python, in place of ``file``: a networkx graph, or a DataFrame of edges."""
    source: Name
    """The node where the follower starts."""
    target: Name
    """The node that the follower must reach."""
    interdictions: Annotated[int, Field(ge=0, le=10**6)] = 1
    """The most edges that the leader may delay. The leader's cost is the share of them used."""
    directed: bool | None = None
    """If false, every edge leads both ways, and one interdiction delays both. By default, edges
    lead as the file or the graph says."""
    # Infinity is kept as text, because a stored result is JSON, which has no such number.
    delay: NonNegative | Literal["inf"] | None = None
    """The delay of the edges that have none of their own. With ``inf``, an interdicted edge is
    closed."""
    columns: dict[str, Name] | None = None
    """Your own headers or attributes for ``from``, ``to``, ``length`` and ``delay``, as in
    ``{length: travel_time}``."""

    @field_validator("source", "target", mode="before")
    @classmethod
    def _any_node_as_text(cls, node: Any) -> Any:
        """A networkx node may be any hashable object, such as (0, 0)."""
        return node if isinstance(node, list | dict | None) else str(node)

    @field_validator("delay", mode="before")
    @classmethod
    def _infinity_as_text(cls, delay: Any) -> Any:
        return "inf" if is_infinity(str(delay)) else delay

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.graph is None):
            raise ValueError("give the edges either in 'file' or as a networkx 'graph'")
        return self

"""The keys of a path interdiction game."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from stackga import Options
from stackga.options import NonNegative


class PathOptions(Options):
    file: Path | None = None
    graph: Any = None
    source: Any
    target: Any
    interdictions: Annotated[int, Field(ge=0, le=10**6)] = 1
    directed: bool | None = None
    delay: NonNegative | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.graph is None):
            raise ValueError("give the edges either in 'file' or as a networkx 'graph'")
        return self

"""The keys of a matrix game."""

from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import field_validator, model_validator

from stackga import Options
from stackga.options import Name


class MatrixOptions(Options):
    leader: list[list[float]] | Path | None = None
    """The leader's payoffs, as a list of rows or a table's file. The leader picks a row."""
    follower: list[list[float]] | Path | None = None
    """The follower's payoffs, in the same shape. The follower picks a column."""
    file: Path | None = None
    """In place of those two: a Gambit ``.nfg`` file, or a table with the columns ``row``,
    ``column``, ``leader`` and ``follower``."""
    rows: list[Name] | None = None
    """A name for each of the leader's strategies."""
    columns: list[Name] | None = None
    """A name for each of the follower's strategies."""

    @field_validator("leader", "follower", mode="before")
    @classmethod
    def _from_array(cls, table: Any) -> Any:
        return np.asarray(table).tolist() if hasattr(table, "__array__") else table

    @field_validator("leader", "follower")
    @classmethod
    def _rectangular(cls, table: Any) -> Any:
        if isinstance(table, list):
            if not table or not table[0]:
                raise ValueError("the table is empty")
            for number, row in enumerate(table, 1):
                if len(row) != len(table[0]):
                    raise ValueError(
                        f"row {number} has length {len(row)}, but row 1 has {len(table[0])}"
                    )
        return table

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        tables = (self.leader is not None) + (self.follower is not None)
        if tables != (0 if self.file else 2):
            raise ValueError("give either both 'leader' and 'follower', or 'file'")
        return self

"""The keys of a matrix game."""

from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import field_validator, model_validator

from stackga import Options
from stackga.options import Name


class MatrixOptions(Options):
    leader: list[list[float]] | Path | None = None
    follower: list[list[float]] | Path | None = None
    file: Path | None = None
    rows: list[Name] | None = None
    columns: list[Name] | None = None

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

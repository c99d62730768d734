"""Option types for the cells of a table that is written out in a spec."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field


def _not_a_truth(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number or a name. Put a name in quotes")
    return value


def _name(value: Any) -> Any:
    return str(value) if isinstance(_not_a_truth(value), int | float) else value


Number = Annotated[float, BeforeValidator(_not_a_truth)]
Name = Annotated[str, Field(min_length=1), BeforeValidator(_name)]
"""Text, or a number that serves as a name."""

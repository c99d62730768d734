"""The keys of a security game."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from stackga import Options
from stackga.options import Name, Probability


class TargetLine(Options):
    """What an attack on one target by one type of attacker pays."""

    target: Name
    type: Name | None = None
    prior: Probability | None = None
    defender_covered: float
    defender_uncovered: float
    attacker_covered: float
    attacker_uncovered: float


class SecurityOptions(Options):
    file: Path | None = None
    targets: Annotated[list[TargetLine], Field(min_length=1)] | None = None
    resources: Annotated[int, Field(ge=0, le=10**9)] = 1
    levels: Annotated[int, Field(ge=2, le=1001)] = 3
    priors: dict[Name, Probability] | None = None

    @field_validator("targets", mode="before")
    @classmethod
    def _from_data_frame(cls, targets: Any) -> Any:
        return targets.to_dict("records") if hasattr(targets, "iterrows") else targets

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.targets is None):
            raise ValueError("give the payoffs either in 'file' or in 'targets'")
        return self

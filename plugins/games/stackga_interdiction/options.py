"""The keys of a knapsack interdiction game."""

from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from stackga import Options
from stackga.files.scope import locate
from stackga_interdiction.instance import MOST_ITEMS, Instance, read_instance


def _in_range(amount: float) -> float:
    if amount and not 1e-30 <= amount <= 1e30:
        raise ValueError(f"should be 0, or from 1e-30 to 1e30, not {amount:g}")
    return amount


Amount = Annotated[float, AfterValidator(_in_range)]
Amounts = Annotated[
    list[Amount],
    Field(min_length=1, max_length=MOST_ITEMS),
    BeforeValidator(lambda given: given.tolist() if hasattr(given, "tolist") else given),
]


class InlineItems(Options):
    """What a .ki file holds, in any real numbers."""

    follower_capacity: Amount
    """The most weight that the follower may pack."""
    leader_capacity: Amount
    """The most weight, by the leader's weights, that the leader may remove."""
    follower_weights: Amounts
    """What each item takes of the follower's capacity."""
    leader_weights: Amounts
    """What removing each item takes of the leader's capacity."""
    profits: Amounts
    """What each packed item pays the follower."""

    @model_validator(mode="after")
    def _one_for_each_item(self) -> Self:
        if not len(self.follower_weights) == len(self.leader_weights) == len(self.profits):
            raise ValueError("the two lists of weights and the profits must be equally long")
        return self


class InterdictionOptions(Options):
    file: Path | None = None
    """The instance, as a ``.ki`` file of whole numbers."""
    items: InlineItems | None = None
    """In place of ``file``: the instance itself, in numbers that are 0 or from 1e-30 to 1e30."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.items is None):
            raise ValueError("give the instance either in 'file' or in 'items'")
        return self

    def instance(self) -> Instance:
        if self.file:
            return read_instance(locate(self.file))
        given: Any = self.items
        fields: Any = {k: np.array(v) if isinstance(v, list) else v for k, v in given}
        return Instance(**fields)

"""The robust defence's keys in a spec."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from stackga import Options
from stackga.options import NonNegative

Costs = Annotated[list[NonNegative], Field(min_length=1, max_length=1000)]


class RobustOptions(Options):
    inner: Any = "auto"
    criterion: Literal["worst_case", "minimax_regret"] = "worst_case"
    gamma_a_est: NonNegative = 0.0
    gamma_a_range: tuple[NonNegative, NonNegative] | None = None
    gamma_a_values: Costs | None = None
    regret: Literal["absolute", "relative"] | None = None
    compare_ideal: bool = False

    @model_validator(mode="after")
    def _check_costs(self) -> Self:
        given = [key for key in ("gamma_a_range", "gamma_a_values") if getattr(self, key)]
        if self.criterion == "worst_case" and given:
            raise ValueError(f"{given[0]} needs 'criterion: minimax_regret'")
        if self.criterion == "minimax_regret":
            if len(given) != 1:
                raise ValueError(
                    "minimax_regret needs either gamma_a_range: [low, high] or gamma_a_values"
                )
            if self.gamma_a_est:
                raise ValueError("gamma_a_est is for 'criterion: worst_case' only")
        if self.gamma_a_range and self.gamma_a_range[0] > self.gamma_a_range[1]:
            raise ValueError("gamma_a_range needs its low end first")
        return self

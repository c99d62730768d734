"""The robust defence's keys in a spec."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from stackga import Options
from stackga.options import NonNegative

Costs = Annotated[list[NonNegative], Field(min_length=1, max_length=1000)]


class RobustOptions(Options):
    inner: Any = "auto"
    """The solver of each game that is imagined: a name, or a section with its own options."""
    criterion: Literal["worst_case", "minimax_regret"] = "worst_case"
    """Whether to defend against the attacker's estimated unit cost, or to keep the largest regret
    over several costs as small as possible."""
    gamma_a_est: NonNegative = 0.0
    """For `worst_case`, the lowest unit cost that the attacker is thought to have."""
    gamma_a_range: tuple[NonNegative, NonNegative] | None = None
    """For `minimax_regret`, the lowest and highest unit cost that the attacker may have."""
    gamma_a_values: Costs | None = None
    """For `minimax_regret`, a list of the unit costs that the attacker may have, in place of a
    range."""
    regret: Literal["absolute", "relative"] | None = None
    """Whether a regret is a loss of utility, or that loss as a share of the best utility at that
    cost. By default it is `relative` if those best utilities share a sign."""
    compare_ideal: bool = False
    """Whether to solve the game at the attacker's true cost as well, and report what the robust
    strategy loses and overspends beside that answer."""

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

"""The options of ``bpega_mixed``."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from stackga.options import Count, Probability
from stackga_bpega.options import Generations, GeneticOptions, RepairChoice


class MixedOptions(GeneticOptions):
    mutation_rate: Probability | None = None  # type: ignore[assignment]
    """The chance that a mutation acts on each variable. Null is 2 over the player's number of
    variables, and at most 0.5."""
    generations: Generations | None = None
    """The most generations. Each one breeds a single player."""
    max_evaluations: Count | None = 200_000
    """The most pairs of pure strategies that the search may evaluate."""
    repair: RepairChoice = True
    """The operator that mends an infeasible child. True is the player's own repair, and with
    false such a child is dropped."""
    parents_at_once: Count | None = 4
    """How many parents one call of the selection returns. Null is the population's size."""
    stall_generations: Count = 100
    """With ``generations: null``, the run ends when this many generations in a row evaluate fewer
    than ``stall_evaluations`` new pairs in all."""
    stall_evaluations: Count = 100
    """The fewest new pairs that ``stall_generations`` generations must evaluate."""
    round_generations: Count = 16
    """The leader's generations for the most promising linear program in a round. The second gets
    half as many, the third a third, and so on. It doubles after a round that gains nothing."""
    stall_rounds: Count = 6
    """The run ends when this many rounds in a row gain nothing."""
    check_generations: Count = 12
    """A round's mixture stands when this many of the follower's generations in a row find no
    better reply to it."""
    strategies_at_once: Count = 4
    """The most strategies that one generation adds to the linear programs."""
    listed_followers: Annotated[int, Field(ge=0)] = 20_000
    """A follower with at most this many strategies is listed, when the budget can afford it, and
    then no reply is missed. With 0, the follower's operators must find every reply."""

    @model_validator(mode="after")
    def _has_no_opponents(self) -> Self:
        if any(self.of(role, "opponents")[0] is not None for role in ("leader", "follower")):
            raise ValueError(
                "bpega_mixed takes no opponents operator, since its linear programs choose whom a "
                "child is rated against. Use bpega_archive"
            )
        return self

"""The options of the genetic solvers."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, TypeAdapter, ValidationError, model_validator

from stackga import Options
from stackga.evaluation import HeuristicOptions
from stackga.options import Count, Positive, Probability
from stackga_bpega.start_from import by_role

KINDS = ("selection", "crossover", "mutation", "survival", "sampling", "repair", "opponents")
STOCK = {"crossover": "one_point", "mutation": "reset"}
"""The defaults that give way to a player's own operators."""

_TRUTH = TypeAdapter(bool)


def _even(size: int) -> int:
    if size % 2:
        raise ValueError(f"a population size must be even, since parents pair up, not {size}")
    return size


def _operator(given: Any) -> Any:
    if isinstance(given, partial) and not given.args:
        # Spelt out, so that a run's parameters show the function and its arguments.
        return {"name": given.func, **given.keywords}
    name = given.get("name") if isinstance(given, Mapping) else given
    if not (isinstance(name, str) or callable(name)):
        raise ValueError(
            "should be an operator's name, module:function, file.py:function, or "
            "{name: one of those, ...its arguments}"
        )
    return given


def _repair(given: Any) -> Any:
    try:
        return _TRUTH.validate_python(given)
    except ValidationError:
        return _operator(given)


def _stop_rule(given: Any) -> Any:
    name = given.get("name") if isinstance(given, Mapping) else given
    if not (callable(name) or (isinstance(name, str) and ":" in name)):
        raise ValueError("should be module:function or file.py:function, alone or as a 'name'")
    return _operator(given)


PopulationSize = Annotated[int, Field(ge=2, le=10_000), AfterValidator(_even)]
Generations = Annotated[int, Field(ge=0)]
OperatorChoice = Annotated[Any, AfterValidator(_operator)]
RepairChoice = Annotated[Any, AfterValidator(_repair)]


class PlayerOptions(Options):
    """What one player does differently; None takes the solver's own setting."""

    selection: OperatorChoice | None = None
    """This player's selection."""
    crossover: OperatorChoice | None = None
    """This player's crossover. It is used even if the player brings its own."""
    mutation: OperatorChoice | None = None
    """This player's mutation. It is used even if the player brings its own."""
    survival: OperatorChoice | None = None
    """This player's survivor sort."""
    sampling: OperatorChoice | None = None
    """What draws this player's first population."""
    repair: RepairChoice | None = None
    """This player's repair: an operator, true or false."""
    opponents: OperatorChoice | None = None
    """What chooses the opponents that this player is rated against."""
    crossover_probability: Probability | None = None
    """The chance that a couple of this player's parents is crossed."""
    mutation_rate: Probability | None = None
    """The chance that a mutation acts on each of this player's variables."""


class GeneticOptions(HeuristicOptions):
    """The defaults are the paper's: S_d, S_a, P_c and P_m."""

    leader_population: PopulationSize = 20
    """The size of the leader's population, the paper's S_d. It must be even."""
    follower_population: PopulationSize = 30
    """The size of the follower's population, the paper's S_a. It must be even."""
    crossover_probability: Probability = 0.85
    """The chance that a couple of parents is crossed, the paper's P_c."""
    mutation_rate: Probability = 0.05
    """The chance that a mutation acts on each variable, the paper's P_m."""
    selection: OperatorChoice = "roulette"
    """The operator that chooses parents."""
    crossover: OperatorChoice = STOCK["crossover"]
    """The operator that crosses two parents. A player that brings its own, as walks and
    permutations do, uses that in place of ``one_point``."""
    mutation: OperatorChoice = STOCK["mutation"]
    """The operator that changes each child. A player that brings its own, as walks and
    permutations do, uses that in place of ``reset``."""
    survival: OperatorChoice = "elitist"
    """The operator that chooses the next generation from the parents and children."""
    sampling: OperatorChoice = "random"
    """The operator that draws the first population, and a new one at a restart."""
    repair: RepairChoice = False
    """The operator that mends an infeasible child. True is the player's own repair, and with
    false such a child is dropped."""
    opponents: OperatorChoice | None = None
    """The operator that chooses whom a child is rated against. Null is the solver's own rule."""
    opponent_count: Count = 4
    """How many opponents the ``opponents`` operator is asked for: its ``k``."""
    leader: PlayerOptions = PlayerOptions()
    """Operators and rates that hold for the leader alone."""
    follower: PlayerOptions = PlayerOptions()
    """Operators and rates that hold for the follower alone."""
    generations: Generations | None = 30
    """The most generations, the paper's T."""
    max_evaluations: Count | None = None
    """The most pairs of strategies that the search may evaluate."""
    time_limit: Positive | None = None
    """Seconds for the search. The audit gets what is left, or else a quarter as much again."""
    stop: Annotated[Any, AfterValidator(_stop_rule)] | None = None
    """A function of the generation and its curves, which ends the run by returning true."""
    start_from: Annotated[Any, AfterValidator(by_role)] = None
    """Strategies to put in the first populations, or an earlier result."""
    parents_at_once: Count | None = None
    """How many parents one call of the selection returns. Null is the population's size."""
    stall_generations: Count = 200
    """With ``generations: null``, the run ends when this many generations in a row evaluate fewer
    than ``stall_evaluations`` new pairs in all."""
    stall_evaluations: Count = 1
    """The fewest new pairs that ``stall_generations`` generations must evaluate."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if (self.generations, self.max_evaluations, self.time_limit, self.stop) == (None,) * 4:
            raise ValueError(
                "generations and max_evaluations cannot both be null, without a time_limit or stop"
            )
        for role, strategies in (self.start_from or {}).items():
            if len(strategies) > getattr(self, f"{role}_population"):
                raise ValueError(f"start_from has more strategies than {role}_population")
        return self

    def part(self, key: str) -> Any:
        """The setting of a part: true, false or its options."""
        return getattr(self, key, False)

    def of(self, role: str, key: str) -> tuple[Any, str]:
        """The setting that holds for "leader" or "follower", and where a spec has it."""
        own = getattr(getattr(self, role), key)
        if own is None:
            return getattr(self, key), f"solver.{key}"
        return own, f"solver.{role}.{key}"

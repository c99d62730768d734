"""The options of the genetic solvers."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, TypeAdapter, ValidationError, model_validator

from stackga import Options
from stackga.options import Count, Positive, Probability
from stackga_bpega.start_from import by_role

KINDS = ("selection", "crossover", "mutation", "survival", "sampling", "repair")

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
    crossover: OperatorChoice | None = None
    mutation: OperatorChoice | None = None
    survival: OperatorChoice | None = None
    sampling: OperatorChoice | None = None
    repair: RepairChoice | None = None
    crossover_probability: Probability | None = None
    mutation_rate: Probability | None = None


class GeneticOptions(Options):
    """The defaults are the paper's: S_d, S_a, P_c and P_m."""

    leader_population: PopulationSize = 20
    follower_population: PopulationSize = 30
    crossover_probability: Probability = 0.85
    mutation_rate: Probability = 0.05
    selection: OperatorChoice = "roulette"
    crossover: OperatorChoice = "one_point"
    mutation: OperatorChoice = "reset"
    survival: OperatorChoice = "elitist"
    sampling: OperatorChoice = "random"
    repair: RepairChoice = False
    leader: PlayerOptions = PlayerOptions()
    follower: PlayerOptions = PlayerOptions()
    generations: Generations | None = 30
    max_evaluations: Count | None = None
    time_limit: Positive | None = None
    stop: Annotated[Any, AfterValidator(_stop_rule)] | None = None
    start_from: Annotated[Any, AfterValidator(by_role)] = None
    parents_at_once: Count | None = None
    stall_generations: Count = 200
    stall_evaluations: Count = 1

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

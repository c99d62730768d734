"""A strategy as DEAP and the operators see it."""

import math
from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from typing import TYPE_CHECKING, Any

from deap import base

from stackga.ties import TOLERANCE

_WORST_SHARE = 1e-6


class Fitness(base.Fitness):
    weights = (1.0,)

    def __init__(self, values: Iterable[float] = ()) -> None:
        self.wvalues = tuple(values)


class Individual(list[int]):
    """A level for each of the player's variables.

    The solver's attributes are slots, so ``vars`` holds just those that operators have set, which
    children inherit. ``fitness`` is ``utility`` shifted to be positive, as DEAP's roulette needs.
    """

    __slots__ = (
        *("number", "utility", "cost", "effort", "age", "fitness"),
        *("source", "parent_utility", "improved", "meet", "__dict__"),
    )

    def __init__(self, levels: Iterable[int] = (), source: str = "sampling") -> None:
        self[:] = levels
        self.number = -1  # Its place in the player's catalogue.
        self.utility = self.cost = self.effort = 0.0
        self.age, self.fitness = 0, Fitness()
        self.source, self.parent_utility, self.improved = source, -math.inf, False
        self.meet: Callable[[int], tuple[float, ...]] | None = None

    @property
    def payoffs(self) -> tuple[float, ...]:
        """Its utility against each member of the other population. New pairs are charged."""
        return self.meet(self.number) if self.meet else ()

    def clone(self) -> "Individual":
        twin = Individual.__new__(Individual)
        twin[:] = self
        twin.number, twin.utility, twin.age = self.number, self.utility, self.age
        twin.cost, twin.effort, twin.fitness = self.cost, self.effort, Fitness(self.fitness.wvalues)
        twin.source, twin.parent_utility = self.source, self.parent_utility
        twin.improved, twin.meet = self.improved, self.meet
        if self.__dict__:
            twin.inherit(self.__dict__)
        return twin

    def inherit(self, attributes: dict[str, object]) -> None:
        self.__dict__ = deepcopy(attributes)

    def __deepcopy__(self, memo: object) -> "Individual":
        return self.clone()

    def __getstate__(self) -> tuple[Any, dict[str, Any]]:
        """A pickle leaves the run behind."""
        return vars(self), {key: getattr(self, key) for key in self.__slots__[:-1]} | {"meet": None}

    if TYPE_CHECKING:  # Operators set attributes of their own.

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: Any) -> None: ...


def positive(values: Sequence[float]) -> list[float]:
    """The values, shifted so that the least is just above 0."""
    least = min(values)
    margin = _WORST_SHARE * (max(values) - least) + TOLERANCE
    return [value - least + margin for value in values]


def set_fitness(individuals: Sequence[Individual]) -> None:
    """Derives each fitness from the utilities of the whole group."""
    shifted = positive([each.utility for each in individuals])
    for individual, value in zip(individuals, shifted, strict=True):
        individual.fitness.wvalues = (value,)


def assign(individuals: Sequence[Individual], utilities: Iterable[float]) -> None:
    for individual, utility in zip(individuals, utilities, strict=True):
        individual.utility = utility


def numbers(individuals: Iterable[Individual]) -> list[int]:
    return [each.number for each in individuals]

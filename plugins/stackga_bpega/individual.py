"""A strategy as DEAP and the operators see it."""

import math
from collections.abc import Iterable, Sequence
from copy import deepcopy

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
        *("source", "parent_utility", "improved", "__dict__"),
    )

    def __init__(self, levels: Iterable[int] = (), source: str = "sampling") -> None:
        self[:] = levels
        self.number = -1  # Its place in the player's catalogue.
        self.utility = self.cost = self.effort = 0.0
        self.age, self.fitness = 0, Fitness()
        self.source, self.parent_utility, self.improved = source, -math.inf, False

    def clone(self) -> "Individual":
        twin = Individual.__new__(Individual)
        twin[:] = self
        twin.number, twin.utility, twin.age = self.number, self.utility, self.age
        twin.cost, twin.effort, twin.fitness = self.cost, self.effort, Fitness(self.fitness.wvalues)
        twin.source, twin.parent_utility = self.source, self.parent_utility
        twin.improved = self.improved
        if self.__dict__:
            twin.inherit(self.__dict__)
        return twin

    def inherit(self, attributes: dict[str, object]) -> None:
        self.__dict__ = deepcopy(attributes)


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

"""A strategy as DEAP and the operators see it."""

from collections.abc import Iterable, Sequence

from deap import base

from stackga.ties import TOLERANCE

_WORST_SHARE = 1e-6


class Fitness(base.Fitness):
    weights = (1.0,)


class Individual(list[int]):
    """A level for each of the player's variables.

    ``fitness`` is ``utility`` shifted to be positive, which DEAP's proportional selections need.
    """

    number: int = -1
    """Its place in the player's catalogue."""
    utility: float = 0.0
    cost: float = 0.0
    effort: float = 0.0
    age: int = 0
    """The generations that it has survived."""

    def __init__(self, levels: Iterable[int] = ()) -> None:
        super().__init__(levels)
        self.fitness = Fitness()

    def clone(self) -> "Individual":
        twin = Individual(self)
        twin.fitness.wvalues = self.fitness.wvalues
        vars(twin).update(vars(self), fitness=twin.fitness)
        return twin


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

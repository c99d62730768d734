"""One player's population, and the steps of Algorithm 1 that involve no opponent."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from deap import base, tools

from stackga.arrays import Rows
from stackga_bpega import checks
from stackga_bpega.binding import Operator
from stackga_bpega.individual import Individual, set_fitness
from stackga_bpega.memory import Catalogue
from stackga_bpega.options import KINDS, GeneticOptions

_STATISTICS = tools.Statistics(key=lambda individual: individual.utility)
_STATISTICS.register("best_fitness", max)
_STATISTICS.register("mean_fitness", lambda values: sum(values) / len(values))


@dataclass(frozen=True)
class Breeding:
    """How one player breeds."""

    role: str
    size: int
    crossover_probability: float
    mutation_rate: float
    operators: Mapping[str, Operator]

    @classmethod
    def load(cls, options: GeneticOptions, role: str) -> "Breeding":
        return cls(
            role,
            getattr(options, f"{role}_population"),
            options.of(role, "crossover_probability")[0],
            options.of(role, "mutation_rate")[0],
            {kind: Operator(kind, *options.of(role, kind)) for kind in KINDS},
        )


class Population:
    def __init__(self, breeding: Breeding, catalogue: Catalogue, rng: np.random.Generator) -> None:
        self.breeding, self.catalogue, self.rng = breeding, catalogue, rng
        self.player = catalogue.player
        self.toolbox = base.Toolbox()
        self.members: list[Individual] = []

    @property
    def numbers(self) -> list[int]:
        return [member.number for member in self.members]

    @property
    def uniform(self) -> bool:
        """All its members are the same strategy."""
        return len(set(self.numbers)) == 1

    def draw(self) -> list[Individual]:
        """A full population of random feasible strategies."""
        return self.individuals(self.player.sample(self.rng, self.breeding.size))

    def begin(self, generation: int) -> None:
        """Fills the toolbox for one generation."""
        for kind, operator in self.breeding.operators.items():
            bound = operator.bind(self.player, self.breeding.mutation_rate, generation)
            self.toolbox.register(kind, bound)

    def select(self) -> list[Individual]:
        """Copies of the parents; neighbours are couples."""
        chosen = self._choose("selection", self.members, self.breeding.size)
        return [parent.clone() for parent in chosen]

    def reproduce(self, parents: list[Individual]) -> Rows:
        return self._mutated(self._crossed(parents))

    def feasible(self, children: Rows) -> list[Individual]:
        return self.individuals(children[self.player.feasible(children)])

    def combine_and_sort(self, children: list[Individual]) -> None:
        for member in self.members:
            member.age += 1
        pool = self.members + children
        survivors = self._choose("survival", pool, min(self.breeding.size, len(pool)))
        # A sort may keep an individual twice, and each copy must age on its own.
        distinct = len(set(map(id, survivors))) == len(survivors)
        self.members = survivors if distinct else [each.clone() for each in survivors]

    def admit(self, number: int) -> None:
        """Makes a strategy a member, in place of the last one if the population is full."""
        if number not in self.numbers:
            newcomer = self.individuals(self.catalogue.rows([number]))
            self.members = self.members[: self.breeding.size - 1] + newcomer

    def individuals(self, rows: Rows) -> list[Individual]:
        if not len(rows):
            return []
        made = [Individual(levels) for levels in rows.tolist()]
        numbers, costs = self.catalogue.enter(rows), self.player.cost(rows).tolist()
        for individual, number, cost in zip(made, numbers, costs, strict=True):
            individual.number, individual.cost = number, cost
            individual.effort = self.catalogue.efforts[number]
        return made

    def statistics(self) -> dict[str, float]:
        """Diversity is the share of the members that are distinct."""
        figures = _STATISTICS.compile(self.members)
        figures["diversity"] = len(set(self.numbers)) / len(self.members)
        return {f"{self.breeding.role}_{name}": value for name, value in figures.items()}

    def _choose(self, kind: str, group: list[Individual], k: int) -> list[Individual]:
        set_fitness(group)
        operator, before = self.breeding.operators[kind], [each[:] for each in group]
        answer = getattr(self.toolbox, kind)(list(group), k)
        if group != before:
            raise operator.fault("changed the levels of an individual, but may only choose")
        return checks.members(operator, answer, group, k)

    def _crossed(self, parents: list[Individual]) -> list[Individual]:
        operator = self.breeding.operators["crossover"]
        children: list[Sequence[int]] = []
        for couple in zip(parents[::2], parents[1::2], strict=True):
            mates = random.random() < self.breeding.crossover_probability
            answer = self.toolbox.crossover(*couple) if mates else couple
            children += checks.offspring(operator, answer, 2)
        rows = checks.levels(operator, children, self.player)
        # A crossover may return plain lists, or one child twice; a mutation gets neither.
        for parent, levels in zip(parents, rows.tolist(), strict=True):
            parent[:] = levels
        return parents

    def _mutated(self, children: list[Individual]) -> Rows:
        operator, mutate = self.breeding.operators["mutation"], self.toolbox.mutation
        mutants = [checks.offspring(operator, mutate(child), 1)[0] for child in children]
        return checks.levels(operator, mutants, self.player)

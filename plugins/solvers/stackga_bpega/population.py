"""One player's population, and the steps of Algorithm 1 that involve no opponent."""

import math
import random
from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any

import numpy as np

from stackga.arrays import Rows
from stackga.ties import TOLERANCE
from stackga_bpega import checks
from stackga_bpega.binding import Offers, Operator
from stackga_bpega.breeding import Breeding as Breeding  # Pickles look for it here.
from stackga_bpega.charged_game import ChargedGame
from stackga_bpega.individual import Individual, numbers, set_fitness
from stackga_bpega.memory import Catalogue
from stackga_bpega.offspring import DROPPED, IMPROVED, NO_BETTER, REPEAT, Offspring, Tally
from stackga_bpega.operators.repair import lower

_MUTATED_VARIABLES = 2
_MOST_BINS = 1 << 15


def _mean_distance(rows: Rows) -> float:
    """The share of the variables in which two of the rows differ, on average."""
    size, width = rows.shape
    cells = (rows * width + np.arange(width)).ravel()
    # Counting each level of each variable spares a comparison of every two rows.
    is_dense = cells.max() < _MOST_BINS
    counts = np.bincount(cells) if is_dense else np.unique(cells, return_counts=True)[1]
    return float(size * size * width - counts @ counts) / (max(size * (size - 1), 1) * width)


class Population:
    def __init__(self, breeding: Breeding, catalogue: Catalogue, rng: np.random.Generator) -> None:
        self.player, self.catalogue, self.rng = catalogue.player, catalogue, rng
        self.breeding, self.tally = breeding.suited_to(self.player), Tally()
        self.members: list[Individual] = []
        self.made: dict[int, dict[str, object]] = {}
        """Every strategy that it has had as a member or a child, with its inherited attributes."""
        self._repeats: list[bool] = []
        self.opponents: list[int] = []
        """Whom the ``opponents`` operator chose for this generation; empty if there is none."""
        self._faced: list[int] = []
        """The other population as this generation began, which ``payoffs`` are against."""
        self._payoffs: dict[int, tuple[float, ...]] = {}

    @property
    def numbers(self) -> list[int]:
        return numbers(self.members)

    def start(self, game: ChargedGame, offers: Offers) -> None:
        """Builds the operators for this run. ``offers`` are those that both players share."""
        self._game, low, up = game, [0] * len(self.player.labels), self.player.levels - 1
        rate = self.breeding.mutation_rate
        self.offers: Offers = {
            **offers,
            "game": lambda: game,
            "player": lambda: self.player,
            "low": low.copy,
            "up": up.tolist,
            "indpb": lambda: min(_MUTATED_VARIABLES / len(low), 0.5) if rate is None else rate,
            "k": lambda: self.breeding.size,
            "rng": lambda: self.rng,
            "population": lambda: [each.clone() for each in self.members],
        }
        operators = self.breeding.operators.items()
        self._started = {kind: each.start(self.player, self.offers) for kind, each in operators}

    def face(self, others: list[int]) -> None:
        """Says whom an individual's ``payoffs`` are against from now on."""
        self._faced, self._payoffs = others, {}

    def choose_opponents(self, other: "Population", k: int) -> None:
        """Asks the ``opponents`` operator, if there is one, whom to rate this player against."""
        if operator := self.breeding.operators.get("opponents"):
            candidates = [each.clone() for each in other.members]  # It may keep them.
            set_fitness(candidates)
            chosen = self._bound("opponents")(candidates, min(k, len(candidates)))
            self.opponents = other.catalogue.enter(checks.opponents(operator, chosen, other.player))

    def draw(self, source: str = "sampling", first: Rows | None = None) -> None:
        """Starts anew, with a full population from the sampling operator."""
        operator = self.breeding.operators["sampling"]
        drawn = checks.sample(operator, self._bound("sampling")(), self.breeding.size)
        members = [Individual((), source) for _ in drawn]
        offspring = Offspring(self.player, members, self._adopt(operator, members, drawn))
        if first is not None:
            offspring.rows[: len(first)] = first
        offspring.kept = self.player.feasible(offspring.rows)
        self.repair(offspring)
        if not offspring.kept.all():
            flaw = "infeasible" if self.player.unit_cost is None else "over the budget"
            raise operator.fault(f"returned a strategy that is {flaw}, and no repair made it fit")
        self.members = self._enrol(members, offspring.rows)

    def select(self, at_once: int | None) -> list[Individual]:
        """Copies of the parents; neighbours are couples."""
        size = self.breeding.size
        k = size if at_once is None else min(at_once, len(self.members))
        chosen = self._choose("selection", self.members, k, calls=-(-size // k))
        return [parent.clone() for parent in chosen[:size]]

    def cross(self, parents: list[Individual]) -> Offspring:
        operator, mate = self.breeding.operators["crossover"], self._bound("crossover")
        offspring = Offspring(self.player, parents, self.catalogue.rows(numbers(parents)))
        children: list[Sequence[int]] = []
        mated = []
        for first, second in zip(parents[::2], parents[1::2], strict=True):
            couple = first, second
            mated += [mates := random.random() < self.breeding.crossover_probability] * 2
            first.parent_utility, second.parent_utility = first.utility, second.utility
            if mates:
                first.parent_utility = second.parent_utility = max(first.utility, second.utility)
            children += checks.children(operator, mate(*couple), 2) if mates else couple
        offspring.change(self._adopt(operator, parents, children), "crossover", np.array(mated))
        return offspring

    def mutate(self, offspring: Offspring) -> None:
        offspring.change(self._apply("mutation", offspring.children), "mutation")

    def repair(self, offspring: Offspring) -> None:
        """Hands the infeasible children to the repair operator, if there is one."""
        if (operator := self.breeding.operators.get("repair")) and (
            broken := ~offspring.kept
        ).any():
            if operator.function is lower:  # The same moves, on all the children at once.
                rows = self.player.repaired(offspring.rows[broken], self.rng)
            else:
                children = list(compress(offspring.children, broken))
                for child, levels in zip(children, offspring.rows[broken].tolist(), strict=True):
                    child[:] = levels
                rows = self._apply("repair", children)
            offspring.change_some(broken, rows, "repair")

    def feasible(self, offspring: Offspring) -> list[Individual]:
        """The children to rate. The others keep a utility of minus infinity."""
        for child, source in zip(offspring.children, offspring.sources.tolist(), strict=True):
            child.source, child.age, child.utility, child.improved = source, 0, -math.inf, False
            child.meet = None
        kept = list(compress(offspring.children, offspring.kept.tolist()))
        return self._enrol(kept, offspring.rows[offspring.kept])

    def credit(self, offspring: Offspring, rated: list[Individual]) -> None:
        """Counts how the children fared. A success is a new strategy that beat its parents.

        Operators that have a ``tell`` hear of it.
        """
        fates = []
        for child, repeat in zip(rated, self._repeats, strict=True):
            child.improved = not repeat and child.utility > child.parent_utility + TOLERANCE
            fates.append(REPEAT if repeat else IMPROVED if child.improved else NO_BETTER)
        outcomes = np.where(offspring.duplicates, REPEAT, DROPPED)
        outcomes[offspring.kept] = fates
        self.tally.record(offspring, outcomes)
        for kind, started in self._started.items():
            if hasattr(started, "tell") and (children := offspring.handled_by(kind)):
                self.breeding.operators[kind].guarded(started.tell, {})(children)

    def combine_and_sort(self, children: list[Individual]) -> None:
        for member in self.members:
            member.age += 1
        pool = self.members + children
        survivors = self._choose("survival", pool, min(self.breeding.size, len(pool)))
        # A sort may keep an individual twice, and each copy must age on its own.
        distinct = len(set(map(id, survivors))) == len(survivors)
        self.members = survivors if distinct else [each.clone() for each in survivors]

    def admit(self, number: int, source: str) -> None:
        """Makes a strategy a member, in place of the last one if the population is full."""
        if number not in self.numbers:
            self.members = [*self.members[: self.breeding.size - 1], self.member(number, source)]

    def member(self, number: int, source: str) -> Individual:
        """A known strategy as an individual, with the attributes that it last had."""
        newcomer = Individual((), source)
        newcomer.inherit(self.made.get(number, vars(self.members[0])))
        return self._enrol([newcomer], self.catalogue.rows([number]))[0]

    def statistics(self) -> dict[str, float]:
        """Diversity is the share of the members that are distinct."""
        role, utilities = self.breeding.role, [member.utility for member in self.members]
        return {
            f"{role}_best_fitness": max(utilities),
            f"{role}_mean_fitness": sum(utilities) / len(utilities),
            f"{role}_diversity": len(set(self.numbers)) / len(utilities),
            f"{role}_mean_distance": _mean_distance(self.catalogue.rows(self.numbers)),
            **self.tally.curves(role),
        }

    def _bound(self, kind: str) -> Callable[..., Any]:
        return self.breeding.operators[kind].bind(self._started[kind], self.offers)

    def _meet(self, number: int) -> tuple[float, ...]:
        if number not in self._payoffs and self._faced:
            leads = self.breeding.role == "leader"
            sides = ([number], self._faced) if leads else (self._faced, [number])
            own = self._game.numbered_payoffs(*sides)[not leads]
            self._payoffs[number] = tuple(own.ravel().tolist())
        return self._payoffs.get(number, ())

    def _enrol(self, individuals: list[Individual], rows: Rows) -> list[Individual]:
        """Gives each its row, and its place in the catalogue."""
        catalogue, meet, self._repeats = self.catalogue, self._meet, []
        entered = catalogue.enter(rows) if individuals else []
        for each, levels, number in zip(individuals, rows.tolist(), entered, strict=True):
            each[:] = levels
            each.number, each.cost = number, catalogue.costs[number]
            each.effort, each.meet = catalogue.efforts[number], meet
            self._repeats.append(number in self.made)
            self.made[number] = each.__dict__
        return individuals

    def _choose(
        self, kind: str, group: list[Individual], k: int, calls: int = 1
    ) -> list[Individual]:
        set_fitness(group)
        operator, before = self.breeding.operators[kind], [each[:] for each in group]
        choose, answers = self._bound(kind), []
        ratings = [(each, each.utility, each.fitness, each.fitness.wvalues) for each in group]
        for _ in range(calls):
            answers.append(choose(list(group), k))
            # Fitness sharing and its like write to these, and that must not compound.
            for each, utility, fitness, values in ratings:
                each.utility, each.fitness, fitness.wvalues = utility, fitness, values
        if group != before:
            raise operator.fault("changed the levels of an individual, but may only choose")
        return checks.members(operator, answers, group, k)

    def _apply(self, kind: str, individuals: list[Individual]) -> Rows:
        operator, call = self.breeding.operators[kind], self._bound(kind)
        answers = [checks.children(operator, call(each), 1)[0] for each in individuals]
        return self._adopt(operator, individuals, answers)

    def _adopt(self, operator: Operator, given: list[Individual], answers: list[Any]) -> Rows:
        """Writes what an operator returned into the individuals that it was given."""
        rows = checks.levels(operator, answers, self.player)
        # It may return plain lists, new individuals, its arguments swapped, or one child twice.
        others = [
            (i, vars(each) | getattr(answer, "__dict__", {}))
            for i, (each, answer) in enumerate(zip(given, answers, strict=True))
            if answer is not each
        ]
        for i, attributes in others:
            given[i][:] = rows[i].tolist()
            if attributes:
                given[i].inherit(attributes)
        return rows

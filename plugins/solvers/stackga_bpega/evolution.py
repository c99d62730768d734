"""Algorithm 1 of the paper: two populations that evolve side by side.

Its fitness is in ``fitness.py``, its sort in ``sorting.py``, and one player's steps in
``population.py``.
"""

from collections.abc import Sequence
from typing import Any

from stackga import InputError, Observer
from stackga_bpega.binding import Operator
from stackga_bpega.charged_game import ChargedGame
from stackga_bpega.limits import Limits
from stackga_bpega.memory import BudgetSpent
from stackga_bpega.offspring import Offspring
from stackga_bpega.options import GeneticOptions
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.rating import Rating
from stackga_bpega.population import Population
from stackga_bpega.reporting import Reporter
from stackga_bpega.start_from import first_rows


class Evolution:
    """One run. Parts propose strategies, and the rating alone records which pair is the best."""

    def __init__(
        self,
        rating: Rating,
        parts: Sequence[Part],
        options: GeneticOptions,
        observer: Observer | None,
        stop_rule: Operator | None = None,
    ) -> None:
        self.rating, self.parts, self.options = rating, parts, options
        self.memory, self.populations = rating.memory, (rating.leaders, rating.followers)
        self.game = ChargedGame(self.memory)
        self.limits = Limits(rating, parts, options, stop_rule)
        self.reporter = Reporter(rating, self.limits, observer)
        rating.on_change = self.reporter.announce

    @property
    def generation(self) -> int:
        return self.limits.generation

    def run(self) -> str:
        """Evolves until a stopping rule holds, and names that rule."""
        try:
            self.initialise()  # Step 1
            self.evaluate()  # Step 2
            while not (reason := self.limits.reached(self.reporter.report())):
                self.advance(self.populations)
                self.evaluate()  # Step 2, and Step 7 should this generation be the last
                self.limits.generation += 1
        except BudgetSpent as spent:
            self.rating.conclude()
            return spent.reason
        return reason

    def details(self, reason: str) -> dict[str, Any]:
        """What a result says of the run, which ended for ``reason``."""
        roles = {each.breeding.role: each for each in self.populations}
        details = {
            "generations": self.generation,
            "stopped_by": reason,
            "operators": {role: each.tally.summary() for role, each in roles.items()},
            "operator_evaluations": self.game.operator_evaluations,
            "game_reads": sorted(self.game.attributes_read),
        }
        brought = {role: each.breeding.brought() for role, each in roles.items()}
        return details | ({"player_operators": brought} if any(brought.values()) else {})

    def initialise(self) -> None:
        try:
            for population in self.populations:
                self.populate(population)
            # Whatever the operators have spent so far, an answer needs one pair.
            if self.memory.evaluations:
                self.memory.learn(*(each.numbers[:1] for each in self.populations))
        except BudgetSpent:
            complaint = "The operators spent max_evaluations before the first generation."
            raise InputError(complaint) from None
        self.limits.start()
        for part in self.parts:
            part.renew()
        self.rating.start()

    def populate(self, population: Population) -> None:
        offers = {"generation": lambda: self.generation, "progress": self.limits.progress}
        population.start(self.game, offers)
        first = first_rows(self.options.start_from, population.breeding.role, population.player)
        population.draw(first=first)

    def evaluate(self) -> None:
        self.rating.choose_opponents(self.options.opponent_count)
        self.rating.rate_members()
        for part in self.parts:
            part.propose()
        self.rating.review()
        self.rating.face_populations()

    def breed(self, population: Population) -> Offspring:
        parents = population.select(self.options.parents_at_once)  # Step 3
        offspring = population.cross(parents)  # Step 4
        population.mutate(offspring)
        for part in self.parts:
            part.vary(population, offspring)
        return offspring

    def advance(self, populations: Sequence[Population]) -> None:
        """Replaces these populations by their next generation."""
        bred = {population: self.breed(population) for population in populations}
        children = {each: each.feasible(offspring) for each, offspring in bred.items()}  # Step 5
        self.rating.rate_children(*(children.get(each, []) for each in self.populations))
        for population, rated in children.items():
            population.credit(bred[population], rated)
            population.combine_and_sort(self.rating.contenders(population, rated))  # Step 6
        for part in self.parts:
            part.renew()

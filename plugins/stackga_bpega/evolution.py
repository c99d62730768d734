"""Algorithm 1 of the paper: two populations that evolve side by side."""

from collections.abc import Sequence

from stackga import Observer
from stackga.random_state import random_state_kept
from stackga_bpega.brood import Brood
from stackga_bpega.memory import BudgetSpent
from stackga_bpega.options import GeneticOptions
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.rating import Rating
from stackga_bpega.population import Population


class Evolution:
    """One run. Parts propose strategies, and the rating alone records which pair is the best."""

    def __init__(
        self,
        rating: Rating,
        parts: Sequence[Part],
        options: GeneticOptions,
        observer: Observer | None,
    ) -> None:
        self.rating, self.parts, self.options, self.observer = rating, parts, options, observer
        self.memory, self.populations = rating.memory, (rating.leaders, rating.followers)
        self.generation = 0
        self._spent: list[int] = []
        rating.on_change = self.announce

    def run(self) -> str:
        """Evolves until a stopping rule holds, and names that rule."""
        try:
            self.initialise()  # Step 1
            self.evaluate()  # Step 2
            self.report()
            while not (reason := self.stopping_rule()):
                broods = [self.breed(population) for population in self.populations]
                self.replace(*broods)
                self.evaluate()  # Step 2, and Step 7 should this generation be the last
                self.generation += 1
                self.report()
        except BudgetSpent as spent:
            self.rating.conclude()
            return spent.reason
        return reason

    def initialise(self) -> None:
        for population in self.populations:
            population.draw()
        for part in self.parts:
            part.renew()
        self.rating.start()

    def evaluate(self) -> None:
        self.rating.rate_members()
        for part in self.parts:
            part.propose()
        self.rating.review()

    def breed(self, population: Population) -> Brood:
        population.begin(self.generation)
        parents = population.select(self.options.parents_at_once)  # Step 3
        brood = population.cross(parents)  # Step 4
        population.mutate(brood)
        for part in self.parts:
            part.vary(population, brood)
        return brood

    def replace(self, *broods: Brood) -> None:
        children = list(map(Population.feasible, self.populations, broods))  # Step 5
        self.rating.rate_children(*children)
        for population, brood, rated in zip(self.populations, broods, children, strict=True):
            population.credit(brood, rated)
            population.combine_and_sort(rated)  # Step 6
        for part in self.parts:
            part.renew()

    def stopping_rule(self) -> str | None:
        options, spent = self.options, self._spent
        if any(part.exhausted for part in self.parts):
            return "exhausted"
        if self.rating.converged and not any(part.restarts for part in self.parts):
            return "converged"
        if options.generations is not None and self.generation >= options.generations:
            return "generations"
        recent = spent[-1 - options.stall_generations :]
        watched = options.generations is None and len(recent) > options.stall_generations
        if watched and recent[-1] - recent[0] < options.stall_evaluations:
            return "stalled" if self.memory.left else "max_evaluations"
        self.memory.check_time()
        return None

    def report(self) -> None:
        """Tells the observer of this generation."""
        self._spent.append(evaluations := self.memory.evaluations)
        if self.observer is None:
            return
        metrics = self.rating.leaders.statistics() | self.rating.followers.statistics()
        # An observer that draws random numbers must not change the run.
        with random_state_kept():
            self.observer.on_step(self.generation, metrics | {"evaluations": evaluations})
            if self.options.generations is None:
                self.observer.on_progress(evaluations, self.memory.budget, "evaluations")
            else:
                self.observer.on_progress(self.generation, self.options.generations, "generations")

    def announce(self, leader: int) -> None:
        """Tells the observer that the answer has changed."""
        if self.observer is not None:
            with random_state_kept():
                row = self.memory.leaders.rows([leader])[0]
                self.observer.on_incumbent(self.memory.evaluations, row)

"""Algorithm 1 of the paper: two populations that evolve side by side."""

from collections.abc import Sequence

from stackga import InputError, Observer
from stackga_bpega.binding import Operator
from stackga_bpega.brood import Brood
from stackga_bpega.charged_game import ChargedGame
from stackga_bpega.limits import Limits
from stackga_bpega.memory import BudgetSpent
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
                broods = [self.breed(population) for population in self.populations]
                self.replace(*broods)
                self.evaluate()  # Step 2, and Step 7 should this generation be the last
                self.limits.generation += 1
        except BudgetSpent as spent:
            self.rating.conclude()
            return spent.reason
        return reason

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
        offers = {
            "game": lambda: ChargedGame(self.memory),
            "generation": lambda: self.generation,
            "progress": self.limits.progress,
        }
        population.start(self.memory, offers)
        first = first_rows(self.options.start_from, population.breeding.role, population.player)
        population.draw(first=first)

    def evaluate(self) -> None:
        self.rating.rate_members()
        for part in self.parts:
            part.propose()
        self.rating.review()
        self.rating.leaders.begin(self.rating.followers.numbers)
        self.rating.followers.begin(self.rating.leaders.numbers)

    def breed(self, population: Population) -> Brood:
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

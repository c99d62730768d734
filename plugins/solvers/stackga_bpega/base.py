"""What the genetic solvers share: build the loop from a list of parts, evolve, then audit."""

import inspect
from contextlib import suppress
from typing import Any, ClassVar

import numpy as np

from stackga import Game, Observer, Result, Solver
from stackga.errors import listing
from stackga.evaluation import seeded
from stackga_bpega.binding import Operator
from stackga_bpega.breeding import Breeding
from stackga_bpega.evolution import Evolution
from stackga_bpega.fitness import PopulationRating
from stackga_bpega.memory import PairMemory
from stackga_bpega.options import GeneticOptions
from stackga_bpega.parts.archive import ArchiveOptions, ArchiveRating
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.rating import Rating
from stackga_bpega.population import Population
from stackga_bpega.responses import ResponseMemory


class GeneticSolver(Solver):
    Options = GeneticOptions
    options: GeneticOptions
    parts: ClassVar[tuple[type[Part], ...]] = ()
    """In the order in which they act."""
    stop_rule: Operator | None = None

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.leader_breeding = Breeding.load(self.options, "leader", {})
        self.follower_breeding = Breeding.load(self.options, "follower", {})
        if self.options.stop is not None:
            self.stop_rule = Operator("stop", self.options.stop, "solver.stop")

    @property
    def hides_operators(self) -> str:
        """Why a comparison of operators in this solver would say little, if it would."""
        makers = [part.key for part in self.parts if part.makes and self.options.part(part.key)]
        return f"it also makes strategies by {listing(makers)}" if makers else ""

    def trial_options(self, kind: str, generations: int) -> dict[str, Any]:
        """The options of a short run that gives an operator of this kind plenty to do."""
        options: dict[str, Any] = {"generations": generations, "mutation_rate": 0.3, "audit": False}
        if kind == "repair":  # The players' own mutations might leave it nothing to mend.
            options |= {role: {"mutation": "stackga:reset"} for role in ("leader", "follower")}
        return options

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A solver that was pickled before a kind of operator existed gets the stock one."""
        vars(self).update(state)
        for role in ("leader", "follower"):
            loaded = state[f"{role}_breeding"].operators
            setattr(self, f"{role}_breeding", Breeding.load(self.options, role, loaded))

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        with seeded(seed) as rng:
            rating = self.rating(game, rng)
            parts = [part.build(rating, self.options.part(part.key)) for part in self.parts]
            evolution = Evolution(rating, parts, self.options, observer, self.stop_rule)
            details = evolution.details(evolution.run())
            return rating.memory.result(self, seed, rating.best, details)

    def rating(self, game: Game, rng: np.random.Generator) -> Rating:
        archive = self.options.part("archive")
        memory = (ResponseMemory if archive else PairMemory)(game, self.options.max_evaluations)
        memory.keep_back_for_race()
        leaders = Population(self.leader_breeding, memory.leaders, rng)
        followers = Population(self.follower_breeding, memory.followers, rng)
        if not isinstance(memory, ResponseMemory):
            return PopulationRating(memory, leaders, followers)
        settings = ArchiveOptions() if archive is True else archive
        return ArchiveRating(memory, leaders, followers, settings)

    def sources(self) -> dict[str, str]:
        """The source of each operator that has any, by kind and name, for a run to log."""
        found, breedings = {}, (self.leader_breeding, self.follower_breeding)
        operators = [each for breeding in breedings for each in breeding.operators.values()]
        for operator in filter(None, [*operators, self.stop_rule]):
            with suppress(OSError, TypeError):
                found[f"{operator.kind} {operator.name}"] = inspect.getsource(operator.code)
        return found

"""Algorithm 1 with the improvements that need no archive. With all off, it is Algorithm 1."""

import numpy as np

from stackga import Observer
from stackga_bpega.evolution import Evolution, Pair
from stackga_bpega.individual import Individual
from stackga_bpega.plus import brood
from stackga_bpega.plus.climb import Climber
from stackga_bpega.plus.options import PlusOptions
from stackga_bpega.plus.standings import Standings
from stackga_bpega.population import Population

_PATIENCE = 10
_STALL = 3 * _PATIENCE


class ImprovedEvolution(Evolution):
    memory: Standings

    def __init__(
        self,
        memory: Standings,
        leaders: Population,
        followers: Population,
        options: PlusOptions,
        observer: Observer,
    ) -> None:
        super().__init__(memory, leaders, followers, options.generations, observer)
        self.switches, self.rng = options, leaders.rng
        self.climber = Climber(memory, self.rng)
        self.entrants: set[int] = set()
        """Every leader that has been put forward."""
        self.quiet = 0
        """Generations since the answer last changed."""
        self._climbed: set[int] = set()
        self._last: Pair | None = None
        self._spent: list[int] = []

    @property
    def stuck(self) -> bool:
        """True once in every ``_PATIENCE`` generations that bring no change."""
        return self.quiet > 0 and self.quiet % _PATIENCE == 0

    def breed(self, population: Population) -> list[Individual]:
        population.begin(self.generation)
        children = population.reproduce(population.select())
        if population is self.leaders:
            self.entrants.update(population.numbers)
            best, tried = self.best.leader, self.entrants
        else:
            best, tried = self.best.follower, set(self.memory.opponents(self.best.leader))
        return population.feasible(brood.improved(children, population, best, tried, self.switches))

    def draw(self, population: Population) -> list[Individual]:
        drawn = population.draw()
        if self.switches.no_duplicates:
            return list({each.number: each for each in drawn}.values())
        return drawn

    def evaluate(self) -> None:
        if self.switches.restarts and self.stuck:
            self.restart()
        self.judge()
        self.quiet = self.quiet + 1 if self.best == self._last else 0
        self._last = self.best
        self._spent.append(self.memory.evaluations)

    def restart(self) -> None:
        """Draws both populations anew, but for the best pair."""
        for population in self.populations:
            population.members = self.draw(population)
        self.leaders.admit(self.best.leader)
        self.followers.admit(self.best.follower)

    def judge(self) -> None:
        """Backward induction on the populations, with a climb against each new winner."""
        super().evaluate()
        while self.switches.local_search and self.best.leader not in self._climbed:
            self._climbed.add(self.best.leader)
            summit = self.climber.climb(self.best.leader, self.best.follower)
            if summit is not None:
                self.followers.admit(summit)
                super().evaluate()

    def converged(self) -> bool:
        return not self.switches.restarts and super().converged()

    def stopping_rule(self) -> str | None:
        # Duplicates are nudged, so a new pair still turns up now and then in a spent search.
        trickle = len(self._spent) > _STALL and np.ptp(self._spent[-_STALL:]) < _STALL
        if trickle and self.last_generation is None:
            return "stalled"
        return super().stopping_rule()

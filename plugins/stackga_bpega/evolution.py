"""Algorithm 1 of the paper: two populations that evolve side by side."""

from dataclasses import dataclass

import numpy as np

from stackga import Observer, ties
from stackga.abilities import Response
from stackga.arrays import Floats, Row
from stackga.random_state import random_state_kept
from stackga_bpega.individual import Individual
from stackga_bpega.memory import BudgetSpent, PairMemory
from stackga_bpega.population import Population

_MOST_IDLE_GENERATIONS = 200


@dataclass(frozen=True)
class Pair:
    """A strategy of the leader, by number, and the best response to it that the search knows."""

    leader: int
    follower: int
    leader_utility: float
    follower_utility: float


class Evolution:
    """One run. ``best`` is always the pair that it would answer with."""

    best: Pair

    def __init__(
        self,
        memory: PairMemory,
        leaders: Population,
        followers: Population,
        generations: int | None,
        observer: Observer,
    ) -> None:
        self.memory, self.leaders, self.followers = memory, leaders, followers
        self.populations = (leaders, followers)
        self.generation, self.last_generation = 0, generations
        self.observer = observer
        self.idle = 0
        """Generations in a row that met no new pair."""
        self._counted, self._announced = 0, -1

    def run(self) -> str:
        """Evolves until a stopping rule holds, and names that rule."""
        try:
            self.initialise()  # Step 1
            self.evaluate()  # Step 2
            self.report()
            while not (reason := self.stopping_rule()):
                broods = [self.breed(population) for population in self.populations]
                self.evaluate_children(*broods)
                for population, children in zip(self.populations, broods, strict=True):
                    population.combine_and_sort(children)  # Step 6
                self.evaluate()  # Step 2, and Step 7 should this generation be the last
                self.generation += 1
                self.report()
        except BudgetSpent:
            self.conclude()
            self.announce()
            return "max_evaluations"
        return reason

    def breed(self, population: Population) -> list[Individual]:
        population.begin(self.generation)
        parents = population.select()  # Step 3
        children = population.reproduce(parents)  # Step 4
        return population.feasible(children)  # Step 5

    def initialise(self) -> None:
        for population in self.populations:
            population.members = self.draw(population)
        # Even the smallest budget must buy an answer.
        while (
            len(set(self.leaders.numbers)) * len(set(self.followers.numbers)) > self.memory.budget
        ):
            max(self.leaders.members, self.followers.members, key=len).pop()

    def draw(self, population: Population) -> list[Individual]:
        return population.draw()

    def evaluate(self) -> None:
        """Gives every member its fitness, which is backward induction on the two populations."""
        leaders = self.leaders.numbers
        replies, utility, reply_utility = self._replies(leaders)
        efforts = np.array([member.effort for member in self.leaders.members])
        top = ties.choose(self.memory.leaders.rows(leaders), utility, efforts)
        self.best = Pair(leaders[top], replies[top], float(utility[top]), float(reply_utility[top]))
        assign(self.leaders.members, utility)
        self.score_followers(self.followers.members)

    def evaluate_children(self, leaders: list[Individual], followers: list[Individual]) -> None:
        """Children meet the opponent's current population."""
        if leaders:
            assign(leaders, self._replies([child.number for child in leaders])[1])
        self.score_followers(followers)

    def score_followers(self, followers: list[Individual]) -> None:
        """A follower's fitness is its utility against the fittest leader."""
        numbers = [follower.number for follower in followers]
        assign(followers, self.memory.table([self.best.leader], numbers)[1][0])

    def conclude(self) -> None:
        """The budget ran out within a generation. The last whole generation's answer stands."""

    def stopping_rule(self) -> str | None:
        if self.converged():
            return "converged"
        if self.last_generation is not None:
            return "generations" if self.generation >= self.last_generation else None
        return "stalled" if self.idle >= _MOST_IDLE_GENERATIONS else None

    def converged(self) -> bool:
        return self.leaders.uniform and self.followers.uniform

    def report(self) -> None:
        """Tells the observer of this generation."""
        evaluations = self.memory.evaluations
        self.idle = self.idle + 1 if evaluations == self._counted else 0
        self._counted = evaluations
        metrics = self.leaders.statistics() | self.followers.statistics()
        self.announce()
        # An observer that draws random numbers must not change the run.
        with random_state_kept():
            self.observer.on_step(self.generation, metrics | {"evaluations": evaluations})
            if self.last_generation is None:
                self.observer.on_progress(evaluations, self.memory.budget, "evaluations")
            else:
                self.observer.on_progress(self.generation, self.last_generation, "generations")

    def announce(self) -> None:
        """Tells the observer when the answer has changed."""
        if self.best.leader != self._announced:
            self._announced = self.best.leader
            with random_state_kept():
                self.observer.on_incumbent(self.memory.evaluations, self.answer()[0])

    def answer(self) -> tuple[Row, Response]:
        """The leader's strategy, and the response that the search believes in."""
        best = self.best
        reply = self.memory.followers.rows([best.follower])[0]
        found = Response(reply, best.leader_utility, best.follower_utility, proven=False)
        return self.memory.leaders.rows([best.leader])[0], found

    def _replies(self, leaders: list[int]) -> tuple[list[int], Floats, Floats]:
        """Each leader's best response in the followers' population, and both utilities."""
        followers, catalogue = list(dict.fromkeys(self.followers.numbers)), self.memory.followers
        own, other = self.memory.table(leaders, followers)
        efforts = np.array([catalogue.efforts[follower] for follower in followers])
        best = ties.choose_each(catalogue.rows(followers), other, efforts, own)
        lines = np.arange(len(leaders))
        return [followers[i] for i in best], own[lines, best], other[lines, best]


def assign(individuals: list[Individual], utilities: Floats) -> None:
    for individual, utility in zip(individuals, utilities.tolist(), strict=True):
        individual.utility = utility

"""The usual evolutionary approach to a bilevel problem."""

from collections.abc import Callable, Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from stackga.arrays import Floats
from stackga_bpega import moves
from stackga_bpega.memory import Catalogue
from stackga_bpega.responses import ResponseMemory
from stackga_bpega.rivals.rival import BilevelOptions, Rival, distinct

_BARREN_GENERATIONS = 3
_BARREN_RUNS = 3


class NestedOptions(BilevelOptions):
    population: Annotated[int, Field(ge=2, le=10_000)] = 10
    """The size of the leader's population. That of each search for a response is twice this."""


class NestedGa(Rival):
    """A GA over leaders, each rated by a GA over followers that starts from recent responses."""

    Options = NestedOptions
    options: NestedOptions

    def answers(self, memory: ResponseMemory, rng: np.random.Generator) -> Iterator[int]:
        size, replies = self.options.population, self.options.replies
        rated: list[int] = []
        recent: list[int] = []

        def rate(leader: int) -> None:
            start = list(dict.fromkeys(recent + distinct(memory.followers, 2 * size, rng)))
            inner = _generations(
                memory.followers,
                start[: min(2 * size, replies)],
                lambda followers: np.array(memory.against(leader, followers)),
                rng,
            )
            met = 0
            while met < replies and (children := next(inner, [])[: replies - met]):
                memory.learn([leader], children)
                met += len(children)
            rated.append(leader)
            recent[:] = list(dict.fromkeys([memory.pair(leader).follower, *recent]))[:size]

        def answer() -> int:
            # Otherwise an early leader, whose inner search was poor, would stay the answer.
            faced = -1
            while (top := memory.fittest(rated)) != faced:
                memory.learn([faced := top], recent)
            return top

        barren = 0
        while barren < _BARREN_RUNS:
            spent, start = memory.evaluations, distinct(memory.leaders, size, rng)
            for children in _generations(memory.leaders, start, memory.utility, rng):
                for leader in children:
                    rate(leader)
                    yield answer()
            barren = 0 if memory.evaluations >= spent + replies else barren + 1


def _generations(
    catalogue: Catalogue,
    start: list[int],
    fitness: Callable[[list[int]], Floats],
    rng: np.random.Generator,
) -> Iterator[list[int]]:
    """A (μ + λ) GA. It yields children to be evaluated, and ends when it breeds nothing new."""
    player, size, seen = catalogue.player, len(start), set(start)
    population, barren = start, 0
    yield start
    while barren < _BARREN_GENERATIONS:
        ranking = np.argsort(-fitness(population), kind="stable")[:size]
        population = [population[place] for place in ranking]
        winners = rng.integers(size, size=(2, 2, 2 * size)).min(axis=0)  # Binary tournaments.
        mothers, fathers = catalogue.rows(population)[winners]
        children = np.where(rng.random(mothers.shape) < 0.5, mothers, fathers)
        children = moves.repaired(player, moves.nudged(player, children, rng), rng)
        numbers = dict.fromkeys(catalogue.enter(children[player.feasible(children)]))
        children = [number for number in numbers if number not in seen][:size]
        barren = 0 if children else barren + 1
        if children:
            seen.update(children)
            yield children
            population = population + children

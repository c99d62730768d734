"""The paper's genetic algorithm as a solver: evolve, then audit."""

import inspect
from contextlib import suppress
from typing import Any

import numpy as np

from stackga import Game, Observer, Result, Solver
from stackga.observer import combine
from stackga.result import Play
from stackga_bpega import randomness
from stackga_bpega.evolution import Evolution
from stackga_bpega.memory import PairMemory
from stackga_bpega.options import GeneticOptions
from stackga_bpega.population import Breeding, Population


class Bpega(Solver):
    """The bidirectional parallel evolutionary GA as published, with its answer audited."""

    Options = GeneticOptions
    options: GeneticOptions

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.leader_breeding = Breeding.load(self.options, "leader")
        self.follower_breeding = Breeding.load(self.options, "follower")

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        with randomness.seeded(seed) as rng:
            evolution = self.evolution(game, rng, combine(observer))
            reason = evolution.run()
            leader_row, found = evolution.answer()
            response, audit = evolution.memory.audit(leader_row, found)
        sides = {
            "leader": (game.leader, leader_row, found.leader_utility),
            "follower": (game.follower, found.row, found.follower_utility),
        }
        ended_on = {
            role: vars(Play(player.describe(row), player.cost(row[None])[0], utility))
            for role, (player, row, utility) in sides.items()
        }
        details = {
            "generations": evolution.generation,
            "stopped_by": reason,
            "unaudited": ended_on,
            "audit": audit,
        }
        return evolution.memory.result(self, seed, leader_row, response, details=details)

    def evolution(self, game: Game, rng: np.random.Generator, observer: Observer) -> Evolution:
        memory = PairMemory(game, self.options.max_evaluations)
        leaders = Population(self.leader_breeding, memory.leaders, rng)
        followers = Population(self.follower_breeding, memory.followers, rng)
        return Evolution(memory, leaders, followers, self.options.generations, observer)

    def sources(self) -> dict[str, str]:
        """The source of each operator that has any, by kind and name, for a run to log."""
        found = {}
        for breeding in (self.leader_breeding, self.follower_breeding):
            for kind, operator in breeding.operators.items():
                with suppress(OSError, TypeError):
                    found[f"{kind} {operator.name}"] = inspect.getsource(operator.function)
        return found

"""The solver and its switches."""

import numpy as np

from stackga import Game, Observer
from stackga_bpega.evolution import Evolution
from stackga_bpega.plus.archived import ArchivedEvolution
from stackga_bpega.plus.evolution import ImprovedEvolution
from stackga_bpega.plus.options import PlusOptions
from stackga_bpega.plus.standings import Standings
from stackga_bpega.population import Population
from stackga_bpega.solver import Bpega


class BpegaPlus(Bpega):
    """BPEGA with an archive, local search, repair and restarts; it needs only ``payoffs``."""

    Options = PlusOptions
    options: PlusOptions

    def evolution(self, game: Game, rng: np.random.Generator, observer: Observer) -> Evolution:
        standings = Standings(game, self.options.max_evaluations)
        leaders = Population(self.leader_breeding, standings.leaders, rng)
        followers = Population(self.follower_breeding, standings.followers, rng)
        kind = ArchivedEvolution if self.options.archive else ImprovedEvolution
        return kind(standings, leaders, followers, self.options, observer)

"""The solver ``bpega_mixed``."""

from typing import Any

import numpy as np

from stackga import Game, Mixture, Observer, Result
from stackga.evaluation import seeded
from stackga.mixing import Commitment, audit_mixture, mixed_result
from stackga.presentation import Section
from stackga.result import Play
from stackga_bpega.base import GeneticSolver
from stackga_bpega.memory import PairMemory
from stackga_bpega.mixed.evolution import MixedEvolution
from stackga_bpega.mixed.options import MixedOptions
from stackga_bpega.mixed.rating import QueryRating
from stackga_bpega.parts.part import Repair
from stackga_bpega.parts.variation import DropDuplicates
from stackga_bpega.population import Population


class BpegaMixed(GeneticSolver):
    """A GA for mixed strategies: operators make the pure strategies, and an LP sets their odds.

    It needs only ``payoffs``, and works on zero-sum and general-sum games. Its answer is audited
    against the follower's true best reply to the mixture.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> stackga.make_solver("bpega_mixed").solve(game).leader.utility
    3.5
    """

    Options = MixedOptions
    options: MixedOptions
    parts = (Repair, DropDuplicates)

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        with seeded(seed) as rng:
            rating = self.rating(game, rng)
            parts = [part.build(rating, True) for part in self.parts]
            evolution = MixedEvolution(rating, parts, self.options, observer, self.stop_rule)
            details = evolution.details(evolution.run())
            answer, evaluator = evolution.answer, rating.memory.evaluator
            response, audit = audit_mixture(evaluator, answer.mixture, answer.response)
            details |= {"unaudited": _plays(game, answer), "audit": audit}
            return mixed_result(evaluator, self, seed, answer.mixture, response, details=details)

    def rating(self, game: Game, rng: np.random.Generator) -> QueryRating:
        memory = PairMemory(game, self.options.max_evaluations)
        leaders = Population(self.leader_breeding, memory.leaders, rng)
        followers = Population(self.follower_breeding, memory.followers, rng)
        return QueryRating(memory, leaders, followers)

    def report(self, result: Result) -> list[Section]:
        return Mixture.sections(result.details.get("support", ()), [])


def _plays(game: Game, answer: Commitment) -> dict[str, Any]:
    mixture, reply = answer.mixture, answer.reply
    cost = mixture.odds @ game.leader.cost(mixture.rows)
    leader = Play(mixture.marginals(game.leader), float(cost), answer.leader_utility)
    follower = Play(
        game.follower.describe(reply), game.follower.cost(reply[None])[0], answer.follower_utility
    )
    return {"leader": vars(leader), "follower": vars(follower)}

"""Honeypots on a layered attack graph with too many paths to audit, and a quitter."""

import numpy as np

import stackga
from stackga.abilities import Response
from stackga.evaluation import Evaluator


class Plain(stackga.Game):
    """The attacker picks a host in each layer. A honeypot diverts most exploits of its host."""

    class Options(stackga.Options):
        layers: int = 10
        width: int = 12
        pots: int = 12
        seed: int = 0

    zero_sum = True

    def __init__(self, **options):
        super().__init__(**options)
        layers, width, rng = (
            self.options.layers,
            self.options.width,
            np.random.default_rng(self.options.seed),
        )
        self.odds = rng.uniform(0.3, 1, (layers, width, width))
        self.odds[0] = self.odds[0, 0]
        self.prize = rng.uniform(20, 100, (2, width))[0]
        self.passes = rng.uniform(0.2, 0.6, (layers, width))
        self.leader = stackga.BudgetPlayer(range(layers * width), unit_cost=1 / self.options.pots)
        self.follower = stackga.ChoicePlayer(
            {f"layer {k}": list(range(width)) for k in range(layers)}
        )

    def payoffs(self, leader_rows, paths):
        layer = np.arange(self.options.layers)
        odds = self.odds[layer, np.column_stack([paths[:, 0] * 0, paths[:, :-1]]), paths].prod(
            axis=1
        )
        passes = (self.passes.ravel() ** leader_rows)[:, layer * self.options.width + paths].prod(
            axis=2
        )
        loss = odds * passes * self.prize[paths[:, -1]]
        return -loss, loss


class Answered(Plain):
    def best_response(self, leader_row, stop):
        reach, came_from = np.ones(self.options.width), []
        for odds, passes in zip(
            self.odds, self.passes ** leader_row.reshape(self.passes.shape), strict=True
        ):
            ways = reach[:, None] * odds * passes
            reach = ways.max(axis=0)
            came_from.append(ways.argmax(axis=0))
        path = [int((reach * self.prize).argmax())]
        loss = float((reach * self.prize).max())
        for back in came_from[:0:-1]:
            path.append(back[path[-1]])
        return Response(np.array(path[::-1]), -loss, loss)


class Early(stackga.Solver):
    """Stops after one small table."""

    class Options(stackga.Options):
        max_evaluations: int = 6000
        boasts: bool = False
        """It passes its own response off as the best."""

    def solve(self, game, seed=0, observer=None):
        evaluator, rng = Evaluator(game), np.random.default_rng(seed)
        leaders, followers = game.leader.sample(rng, 10), game.follower.sample(rng, 10)
        mine, theirs = evaluator.payoffs(leaders, followers)
        replies = theirs.argmax(axis=1)
        i = mine[np.arange(10), replies].argmax()
        found = Response(followers[replies[i]], mine[i, replies[i]], theirs[i, replies[i]])
        response = found if self.options.boasts else evaluator.audit(leaders[i], found)[0]
        return evaluator.result(self, seed, leaders[i], response)

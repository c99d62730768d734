"""Games and observers for the tests of the genetic solvers."""

from collections import Counter

import numpy as np

from stackga import BudgetPlayer, Game, Observer


class Raid(Game):
    """The follower gains the worth of each site that it raids and the leader leaves open.

    ``bend`` makes that gain nonlinear, and ``spite`` makes the game general-sum.
    """

    def __init__(self, sites=7, levels=3, seed=0, bend=1.0, spite=False, unit_cost=0.4):
        rng = np.random.default_rng(seed)
        self.leader, self.follower = (
            BudgetPlayer(range(sites), levels, unit_cost, rng.uniform(0.5, 1.5, sites))
            for _ in range(2)
        )
        self.worth, self.bend, self.zero_sum = rng.uniform(1, 9, sites), bend, not spite
        self.harm = rng.uniform(1, 9, sites) if spite else self.worth
        self.seen = Counter()

    def payoffs(self, leader_rows, follower_rows):
        self.seen.update(
            (ours.tobytes(), theirs.tobytes()) for ours in leader_rows for theirs in follower_rows
        )
        return self.unrecorded(leader_rows, follower_rows)

    def unrecorded(self, leader_rows, follower_rows):
        exposed = 1 - self.leader.fractions(leader_rows)[:, None]
        hit = exposed * self.follower.fractions(follower_rows)
        return -((hit @ self.harm) ** self.bend), (hit @ self.worth) ** self.bend

    def met_only_feasible(self):
        sides = zip((self.leader, self.follower), zip(*self.seen, strict=True), strict=True)
        return all(
            player.feasible(np.array([np.frombuffer(key, np.int64) for key in set(keys)])).all()
            for player, keys in sides
        )

    def optimum(self):
        """The equilibrium's utility to the leader. Real-valued payoffs leave no ties."""
        rows = (np.vstack(list(player.strategies())) for player in (self.leader, self.follower))
        own, other = self.unrecorded(*rows)
        return own[np.arange(len(own)), other.argmax(axis=1)].max()


class Log(Observer):
    def __init__(self):
        self.steps, self.incumbents, self.progress = [], [], []

    def on_step(self, step, metrics):
        assert step == len(self.steps)
        self.steps.append(dict(metrics))

    def on_incumbent(self, evaluations, leader_row):
        self.incumbents.append((evaluations, leader_row.tolist()))

    def on_progress(self, done, total, task):
        self.progress.append((done, total))

    def curve(self, name):
        return [step[name] for step in self.steps]

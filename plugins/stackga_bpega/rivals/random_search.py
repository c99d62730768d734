"""The least that a search must beat."""

from collections.abc import Iterator

import numpy as np

from stackga_bpega.responses import ResponseMemory
from stackga_bpega.rivals.rival import BilevelOptions, Rival, distinct


class RandomSearch(Rival):
    """Random leaders all meet one random panel of followers, and the best of them is the answer."""

    Options = BilevelOptions
    options: BilevelOptions

    def answers(self, memory: ResponseMemory, rng: np.random.Generator) -> Iterator[int]:
        left, replies = int(memory.left), self.options.replies
        # What one player has too few strategies to use goes to the other.
        depth = max(min(replies, memory.game.follower.count()), 1)
        leaders = distinct(memory.leaders, max(int(left // depth), 1), rng)
        panel = distinct(memory.followers, max(left // len(leaders), 1), rng)
        best = leaders[0]
        for leader in leaders:
            memory.learn([leader], panel)
            yield (best := memory.fittest([best, leader]))

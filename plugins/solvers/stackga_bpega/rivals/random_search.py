"""The least that a search must beat."""

from collections.abc import Iterator

import numpy as np

from stackga_bpega.responses import ResponseMemory
from stackga_bpega.rivals.rival import BilevelOptions, Rival, distinct

_DRAWN = 1000
_LARGEST_PANEL = 10_000


class RandomSearch(Rival):
    """Random leaders all meet one random panel of followers, and the best of them is the answer."""

    Options = BilevelOptions
    options: BilevelOptions

    def answers(self, memory: ResponseMemory, rng: np.random.Generator) -> Iterator[int]:
        left, best, met = int(memory.left), -1, set[int]()
        # What a leader with few strategies cannot use goes to the panel.
        size = max(self.options.replies, left // memory.game.leader.count())
        panel = distinct(memory.followers, int(min(size, _LARGEST_PANEL, max(left, 1))), rng)
        while new := [each for each in distinct(memory.leaders, _DRAWN, rng) if each not in met]:
            met.update(new)
            for leader in new:
                memory.learn([leader], panel)
                yield (best := leader if best < 0 else memory.fittest([best, leader]))

"""Choosing whom a player is rated against: ``choose(opponents, k)``, once a generation.

``opponents`` holds copies of the other player's members. These are examples to copy from.
"""

from random import sample

import numpy as np

from stackga.ties import near_best
from stackga_bpega.individual import Individual


def random(opponents: list[Individual], k: int) -> list[Individual]:
    """A new random sample of the other population in each generation."""
    return sample(opponents, k)


class HallOfFame:
    """The other player's champion, and a random sample of its champions of earlier generations."""

    def __init__(self) -> None:
        self.hall: dict[tuple[int, ...], Individual] = {}

    def __call__(self, opponents: list[Individual], k: int) -> list[Individual]:
        champion = max(opponents, key=lambda each: each.utility)
        earlier = [each for each in self.hall.values() if each != champion]
        self.hall[tuple(champion)] = champion
        return [champion, *sample(earlier, min(k - 1, len(earlier)))]


def shared_sampling(opponents: list[Individual], k: int) -> list[Individual]:
    """Opponents that beat different members: each adds most where the sample is still weak."""
    # An opponent beats a member if no other opponent does better against that member.
    beats = near_best(np.array([each.payoffs for each in opponents]).T).T
    chosen: list[int] = []
    for _ in range(k):
        worth = beats @ (1 / (1 + beats[chosen].sum(axis=0)))
        worth[chosen] = -1
        chosen.append(int(worth.argmax()))
    return [opponents[i] for i in chosen]

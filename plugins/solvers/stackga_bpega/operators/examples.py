"""Three operators to copy from: one inherits, one learns, and one looks at every payoff."""

import math
import random
from functools import partial

import numpy as np

from stackga import Player
from stackga_bpega.individual import Individual
from stackga_bpega.operators.mutation import creep, reset, transfer


def self_adaptive(
    individual: Individual, low: list[int], up: list[int], indpb: float, tau: float = 0.3
) -> tuple[list[int]]:
    """As ``reset``, but each individual has its own rate, which mutates and is inherited."""
    rate = getattr(individual, "rate", indpb) * math.exp(random.gauss(0, tau))
    individual.rate = min(max(rate, 1 / len(individual)), 0.5)
    return reset(individual, low, up, individual.rate)


class Bandit:
    """Learns which of ``reset``, ``creep`` and ``transfer`` works, by Thompson sampling."""

    def __init__(self, player: Player, low: list[int], up: list[int]) -> None:
        self.arms = [partial(reset, low=low, up=up)]
        self.arms += [partial(each, player=player) for each in (creep, transfer)]
        self.counts = np.ones((2, len(self.arms)))  # Failures, then successes.

    def __call__(
        self, individual: Individual, indpb: float, rng: np.random.Generator
    ) -> tuple[list[int]]:
        individual.arm = int(rng.beta(self.counts[1], self.counts[0]).argmax())
        return self.arms[individual.arm](individual, indpb=indpb)

    def tell(self, children: list[Individual]) -> None:
        for child in children:
            self.counts[int(child.improved), child.arm] += 1


def lexicase(individuals: list[Individual], k: int) -> list[Individual]:
    """Each parent is the best against one opponent after another, taken in a random order."""
    payoffs, parents = np.array([each.payoffs for each in individuals]), []
    for _ in range(k):
        left = np.arange(len(individuals))
        for opponent in random.sample(range(payoffs.shape[1]), payoffs.shape[1]):
            left = left[payoffs[left, opponent] == payoffs[left, opponent].max()]
            if len(left) == 1:
                break
        parents.append(individuals[random.choice(left)])
    return parents

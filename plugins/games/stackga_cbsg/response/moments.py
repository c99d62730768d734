"""Bounds on E[g(n)] when the ways to spend a budget are too many to list.

``means[n]`` is E[g(n)] for n units of successful effort, and its last entry stands for any more.
"""

from functools import lru_cache

import numpy as np

from stackga.arrays import Floats


def best_mix(means: Floats, mean_units: float) -> Floats:
    """The distribution of n with that mean which is worth most; two values of n always suffice."""
    mix = np.zeros(len(means))
    if mean_units >= len(means) - 1:
        mix[-1] = 1.0
        return mix
    below, above = np.split(np.arange(len(means)), [int(mean_units) + 1])
    share = (mean_units - below[:, None]) / (above - below[:, None])
    worth = means[below, None] * (1 - share) + means[above] * share
    low, high = np.unravel_index(worth.argmax(), worth.shape)
    mix[below[low]], mix[above[high]] = 1 - share[low, high], share[low, high]
    return mix


def hinge_bound(means: Floats, mean_units: float, largest: int, sure_level: int) -> float:
    """Uses that successes are independent, so n keeps near its mean.

    No attack spreads n wider than the lowest level on buses of the ``largest`` size does, so that
    attack bounds the mean of every function that is flat and then rises in a straight line.
    """
    tries = int(np.ceil(mean_units * sure_level / largest))
    knees = np.arange(len(means))
    rises = (means - means[:, None]) / np.maximum(knees - knees[:, None], 1)
    beyond = _mean_excess(tries, largest, sure_level)[: len(means)]
    return float((means + rises.max(axis=1) * np.pad(beyond, (0, len(means) - len(beyond)))).min())


@lru_cache(maxsize=1024)
def _mean_excess(tries: int, size: int, sure_level: int) -> Floats:
    """E[max(n - k, 0)] for k from 0, when n is ``size`` times a binomial count."""
    chances = np.ones(1)
    for _ in range(tries):
        chances = np.convolve(chances, [1 - 1 / sure_level, 1 / sure_level])
    above = np.repeat(chances[::-1].cumsum()[::-1][1:], size)
    return above[::-1].cumsum()[::-1]

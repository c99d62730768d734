"""What is done to the children between reproduction and the feasibility check."""

from collections.abc import Container

import numpy as np

from stackga.arrays import Flags, Rows
from stackga_bpega.plus import moves
from stackga_bpega.plus.options import PlusOptions
from stackga_bpega.population import Population

_TRANSFER_SHARE = 0.3
_FILL_SHARE = 0.5
_NUDGES = 2
_NEIGHBOURS = 16


def improved(
    children: Rows, population: Population, best: int, tried: Container[int], switches: PlusOptions
) -> Rows:
    """``best`` is the player's fittest strategy, and ``tried`` those with nothing new to tell."""
    player, rng = population.player, population.rng

    def repaired(rows: Rows) -> Rows:
        return moves.repaired(player, rows, rng) if switches.repair else rows

    if switches.transfers:
        some = rng.random(len(children)) < _TRANSFER_SHARE
        children[some] = moves.transferred(player, children[some], rng)
    children = repaired(children)
    # On a plateau the tie rule thins the population out, and thin strategies never leave it.
    if switches.repair and (some := rng.random(len(children)) < _FILL_SHARE).any():
        children[some] = moves.filled(player, children[some], rng)
    for _ in range(_NUDGES if switches.no_duplicates else 0):
        stale = ~_new(children, population, tried)
        if stale.any():
            children[stale] = repaired(moves.nudged(player, children[stale], rng))
    if switches.local_search:
        near = moves.neighbours(player, population.catalogue.rows([best])[0], 4 * _NEIGHBOURS, rng)
        children = np.vstack([children, near[_new(near, population, tried)][:_NEIGHBOURS]])
    return children[_new(children, population)] if switches.no_duplicates else children


def _new(rows: Rows, population: Population, tried: Container[int] = ()) -> Flags:
    """Which rows are neither tried, nor members, nor copies of an earlier row."""
    seen, new = set(population.numbers), []
    for number in population.catalogue.enter(rows):
        new.append(number not in seen and number not in tried)
        seen.add(number)
    return np.array(new, dtype=bool)

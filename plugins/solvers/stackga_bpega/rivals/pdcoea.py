"""Lehre's pairwise-dominance co-evolutionary algorithm."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from stackga.arrays import Ints
from stackga.options import Positive
from stackga.ties import TOLERANCE
from stackga_bpega import moves
from stackga_bpega.memory import Catalogue
from stackga_bpega.responses import ResponseMemory
from stackga_bpega.rivals.rival import Rival, RivalOptions

_FINAL_SHARE = 0.1
_BARREN_GENERATIONS = 50


class PdcoeaOptions(RivalOptions):
    population: Annotated[int, Field(ge=2, le=10_000)] = 30
    """The size of each player's population."""
    chi: Positive = 0.3
    """How many of a strategy's variables a mutation changes, on average."""


class Pdcoea(Rival):
    """Lehre's co-evolution: of two random leader-follower pairs, the dominant one breeds."""

    Options = PdcoeaOptions
    options: PdcoeaOptions

    def answers(self, memory: ResponseMemory, rng: np.random.Generator) -> Iterator[int]:
        size, sides = self.options.population, (memory.leaders, memory.followers)
        leaders, followers = (np.array(side.enter(side.player.sample(rng, size))) for side in sides)
        kept_back, barren = min(size**2, _FINAL_SHARE * memory.max_evaluations), 0
        while memory.left >= kept_back + 3 * size and barren < _BARREN_GENERATIONS:
            spent = memory.evaluations
            x1, x2 = rng.choice(leaders, (2, size))
            y1, y2 = rng.choice(followers, (2, size))
            parents = np.where(dominates(memory, x1, y1, x2, y2), [x1, y1], [x2, y2])
            leaders, followers = (
                self._mutated(side, chosen, rng)
                for side, chosen in zip(sides, parents, strict=True)
            )
            barren = 0 if memory.evaluations > spent else barren + 1
            yield _commonest(parents[0], 1)[0]
        # The algorithm names no answer, so the last populations meet in full to choose one.
        finalists = _commonest(leaders, max(math.isqrt(int(memory.left)), 1))
        memory.learn(finalists, _commonest(followers, max(int(memory.left) // len(finalists), 1)))
        yield memory.fittest(finalists)

    def _mutated(self, side: Catalogue, parents: Ints, rng: np.random.Generator) -> Ints:
        player, rows = side.player, side.rows(parents.tolist())
        changed = rng.random(rows.shape) < self.options.chi / len(player.labels)
        others = (rows + rng.integers(1, np.maximum(player.levels, 2), rows.shape)) % player.levels
        children = moves.repaired(player, np.where(changed, others, rows), rng)
        return np.array(side.enter(np.where(player.feasible(children)[:, None], children, rows)))


def dominates(memory: ResponseMemory, x1: Ints, y1: Ints, x2: Ints, y2: Ints) -> list[bool]:
    """Whether neither player of the first pair would gain by the second pair's strategy.

    In a zero-sum game that is Lehre's g(x1, y2) ≥ g(x1, y1) ≥ g(x2, y1).
    """
    memory.learn_each(np.hstack([x1, x1, x2]).tolist(), np.hstack([y1, y2, y1]).tolist())
    verdicts = []
    for a, b, c, d in np.column_stack([x1, y1, x2, y2]).tolist():
        ours, theirs = memory.table([a, c], [b])[0][:, 0], memory.against(a, [b, d])
        verdicts.append(ours[0] >= ours[1] - TOLERANCE and theirs[0] >= theirs[1] - TOLERANCE)
    return verdicts


def _commonest(numbers: Ints, count: int) -> list[int]:
    return [number for number, _ in Counter(numbers.tolist()).most_common(count)]

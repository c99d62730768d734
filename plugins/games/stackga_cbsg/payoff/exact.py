"""Runs the kernel over a batch of pairs, on several threads when that pays."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numba
import numpy as np

from stackga.arrays import Floats, Rows
from stackga_cbsg.payoff.tree import LEAF_BITS, expected_indices
from stackga_cbsg.stress import StressModel

WORK_LIMIT = 1 << 22
"""Tree nodes for one pair. A whole tree of 30 uncertain buses fits."""

_LEAVES = np.exp2(np.clip(np.arange(33) - LEAF_BITS, 0, None))
"""The most in a tree, by its uncertain buses. Deeper trees are given up sooner."""
_STRESSES_AT_ONCE = 1 << 16
_ROW_VISITS_WORTH_A_THREAD = 20_000
_ROW_VISITS_AT_ONCE = 1 << 22
"""Keeps one call of the kernel short, since Ctrl-C is heard only between calls."""


def exact_indices(
    model: StressModel, shares: Floats, attacks: Rows, sure_level: int, work_limit: int = WORK_LIMIT
) -> Floats:
    """The expected index by defence and attack; NaN where that needs more than ``work_limit``."""
    attacks = np.array(attacks, dtype=np.int64, order="C")
    uncertain = ((attacks > 0) & (attacks < sure_level)).sum(axis=1)
    leaves = _LEAVES.take(uncertain, mode="clip").sum()
    row_visits = max(leaves * len(model.nominal), 1)
    if row_visits > _ROW_VISITS_AT_ONCE and len(attacks) > thread_count():
        halves = np.array_split(attacks, 2)
        return np.hstack([exact_indices(model, shares, h, sure_level, work_limit) for h in halves])
    size = max(
        int(min(_STRESSES_AT_ONCE / len(model.nominal), _ROW_VISITS_AT_ONCE / row_visits)), 1
    )
    indices = np.empty((len(shares), len(attacks)))

    def fill(bases: Floats, some_attacks: Rows) -> Floats:
        out = np.empty((len(bases), len(some_attacks)))
        expected_indices(
            np.ascontiguousarray(bases),
            model.attack,
            model.heaviest_first,
            np.ascontiguousarray(some_attacks),
            sure_level,
            model.nominal_index,
            work_limit,
            out,
        )
        return out

    for start in range(0, len(shares), size):
        bases = model.rows(model.compensated(shares[start : start + size]))
        block = indices[start : start + size]
        threads = int(min(thread_count(), row_visits * len(bases) / _ROW_VISITS_WORTH_A_THREAD))
        if threads <= 1:
            block[:] = fill(bases, attacks)
            continue
        # Attacks share their set-up across defences, so deal out attacks when there are enough.
        hands = [slice(first, None, threads) for first in range(threads)]
        by_attack = len(attacks) >= min(4 * threads, len(bases))
        parts = [(slice(None), hand) if by_attack else (hand, slice(None)) for hand in hands]
        others = [_pool(os.getpid()).submit(fill, bases[d], attacks[a]) for d, a in parts[1:]]
        block[parts[0]] = fill(bases[parts[0][0]], attacks[parts[0][1]])
        for part, other in zip(parts[1:], others, strict=True):
            block[part] = other.result()
    return indices


def thread_count() -> int:
    """NUMBA_NUM_THREADS, which defaults to the cores that this process may use."""
    return numba.config.NUMBA_NUM_THREADS


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    # Numba's own threads abort after a fork or when two Python threads call at once. The process
    # id gives a forked child a pool of its own.
    return ThreadPoolExecutor(thread_name_prefix=f"stackga-payoffs-{process_id}")

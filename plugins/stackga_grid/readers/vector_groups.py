"""Tells transformers' vector groups, which only turn angles, from phase shifters."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from stackga.arrays import Floats, Ints

_HOURS, _DEGREES_AN_HOUR = 12, 30.0
_WIDEST_PHASE_SHIFTER = 90.0


def vector_groups(shift: Floats, ends: Ints, count: int) -> Floats:
    """By branch: the degrees of its shift that are a vector group's.

    That is a multiple of 30°, if these cancel around every loop. It is also the nearest multiple
    in any shift that is too wide for a phase shifter.
    """
    nearest = np.round(shift / _DEGREES_AN_HOUR) * _DEGREES_AN_HOUR
    too_wide = np.abs((shift + 180) % 360 - 180) > _WIDEST_PHASE_SHIFTER
    groups = np.where(too_wide | (np.abs(shift - nearest) < 1e-6), nearest, 0.0)
    hours = (groups / _DEGREES_AN_HOUR % _HOURS).astype(np.int64)
    if not hours.any():
        return np.zeros(len(shift))
    return groups if _cancel_around_loops(hours, ends, count) else groups * too_wide


def components(pairs: Ints, count: int) -> Ints:
    """For each of ``count`` nodes, the number of the part to which ``pairs`` join it."""
    graph = sparse.csr_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def _cancel_around_loops(hours: Ints, ends: Ints, count: int) -> bool:
    """Each row is copied for each hour of the clock. A loop that gains time joins two copies."""
    clock = np.arange(_HOURS)[:, None]
    starts, stops = ends[:, 0] * _HOURS + clock, ends[:, 1] * _HOURS + (clock + hours) % _HOURS
    parts = components(np.column_stack([starts.ravel(), stops.ravel()]), count * _HOURS)
    return bool(parts.max() + 1 == _HOURS * (components(ends, count).max() + 1))

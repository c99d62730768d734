"""Draws the targets to cover, day by day, from their chances of being covered."""

import math
from collections.abc import Mapping

import numpy as np

from stackga import InputError, ties


def sample_schedules(
    coverage: Mapping[str, float], count: int, seed: int | None = None
) -> list[list[str]]:
    """Draws independent lists of targets, each target appearing with exactly its coverage.

    The coverages are laid end to end and a comb with teeth one apart is dropped on them, so no
    list needs more resources than their sum, rounded up. The order is shuffled for each list;
    in a fixed order, one guard's post would give away the others'.

    Parameters
    ----------
    coverage
        The chance that each target is guarded, by name.
    count
        How many lists to draw, such as one for each day.
    seed
        Leave it out for draws that nobody can repeat.

    Returns
    -------
    list of list of str
        The targets to guard in each draw, in the order of ``coverage``.

    Raises
    ------
    InputError
        If a coverage is not a chance from 0 to 1.

    Examples
    --------
    >>> days = sample_schedules({"gate": 1.0, "dock": 0.5, "wall": 0.5}, count=3, seed=0)
    >>> [len(day) for day in days], all("gate" in day for day in days)
    ([2, 2, 2], True)
    """
    names, chances = list(coverage), np.array(list(coverage.values()), dtype=float)
    for name, chance in zip(names, chances, strict=True):
        if not 0 <= chance <= 1:
            raise InputError(f"The coverage of '{name}' is {chance}, not a chance from 0 to 1.")
    rng = np.random.default_rng(seed)
    teeth = np.arange(math.ceil(math.fsum(chances) / ties.BUDGET))
    schedules = []
    for _ in range(count):
        order = rng.permutation(len(names))
        hit = chances[order].cumsum().searchsorted(teeth + rng.random(), side="right")
        schedules.append([names[target] for target in np.unique(order[hit[hit < len(names)]])])
    return schedules

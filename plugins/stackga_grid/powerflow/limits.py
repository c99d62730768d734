"""Generators' reactive limits, checked and summed by row."""

from dataclasses import dataclass
from itertools import compress
from typing import Self

import numpy as np

from stackga import InputError
from stackga.arrays import Floats
from stackga.errors import listing
from stackga_grid.network import BASE_MVA, PV, Network


@dataclass(frozen=True, eq=False)
class ReactiveLimits:
    """By row; they count only where generators hold a voltage. The slack has none."""

    least: Floats
    most: Floats
    others: Floats
    """The reactive injection of all else at the row."""
    caveat: str | None
    """Names the generators that lack a limit. It is taken as infinite, as pandapower takes it."""

    @classmethod
    def of(cls, name: str, network: Network) -> Self:
        generators, count = network.equipment.generators, len(network.kinds)
        limited = generators.regulates & (network.kinds[generators.rows] == PV)
        labels, rows = list(compress(generators.labels, limited)), generators.rows[limited]
        least, most = generators.q_min[limited], generators.q_max[limited]
        wrong = (least > most) | (least == np.inf) | (most == -np.inf)
        if wrong.any():
            first, *rest = np.flatnonzero(wrong).tolist()
            raise InputError(
                f"{name}: the reactive limits of {labels[first]} contradict each other: at least "
                f"{least[first] * BASE_MVA:g} Mvar and at most {most[first] * BASE_MVA:g}."
                + (f" So do those of {listing(labels[i] for i in rest)}." if rest else "")
            )
        missing = listing(compress(labels, np.isnan(least) | np.isnan(most)))
        fixed = np.bincount(generators.rows, generators.fixed_q, count)
        return cls(
            np.bincount(rows, np.where(np.isnan(least), -np.inf, least), count).astype(float),
            np.bincount(rows, np.where(np.isnan(most), np.inf, most), count).astype(float),
            fixed - network.equipment.demand.imag,
            f"a reactive limit is missing, and taken as infinite, for {missing}."
            if missing
            else None,
        )

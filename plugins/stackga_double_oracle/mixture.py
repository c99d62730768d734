"""A mixed strategy, as the search holds it and as a result shows it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from stackga import InputError, Player
from stackga.arrays import Floats, Row, Rows

_SPECK = 1e-15


@dataclass(frozen=True)
class Mixture:
    rows: Rows
    odds: Floats

    @classmethod
    def pure(cls, row: Row) -> "Mixture":
        return cls(row[None], np.ones(1))

    @classmethod
    def weighted(cls, rows: Rows, weights: Floats) -> "Mixture":
        """Likeliest first, and without the specks that an LP leaves."""
        order = np.argsort(-weights, kind="stable")
        order = order[weights[order] > _SPECK * weights.max()]
        return cls(rows[order], weights[order] / weights[order].sum())

    def support(self, player: Player) -> list[dict[str, Any]]:
        return [
            {"strategy": player.describe(row), "probability": float(chance)}
            for row, chance in zip(self.rows, self.odds, strict=True)
        ]

    def marginals(self, player: Player) -> dict[str, float]:
        """The expected share of each variable, or the chance of each pick."""
        shares: dict[str, float] = defaultdict(float)
        for entry in self.support(player):
            for label, share in entry["strategy"].items():
                shares[label] += entry["probability"] * share
        place = {label: i for i, label in enumerate(player.labels)}
        labels = sorted(shares, key=lambda label: place.get(label, 0))
        return {label: min(shares[label], 1.0) for label in labels}


def sample_schedules(
    support: Sequence[Mapping[str, Any]], count: int, seed: int | None = None
) -> list[dict[str, float]]:
    """``count`` independent draws of a pure strategy from a result's ``details["support"]``."""
    odds = np.array([entry["probability"] for entry in support], dtype=float)
    if not (odds >= 0).all() or abs(odds.sum() - 1) > 1e-9:
        raise InputError("A support's probabilities must be 0 or more, and add up to 1.")
    draws = np.random.default_rng(seed).choice(len(odds), size=count, p=odds)
    return [dict(support[draw]["strategy"]) for draw in draws]

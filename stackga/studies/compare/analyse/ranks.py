"""Mean ranks over games, with Friedman's test and Nemenyi's critical difference."""

from typing import Any

import numpy as np
from scipy import stats

from stackga.core.basics.arrays import Floats
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.statistics import tied_ranks


def ranks_by_game(design: Design) -> Floats:
    """A row for each game and a column for each variant. The one that wins most has rank 1."""
    means = [places.mean(axis=1) for places in design.places.values()]
    return np.array([tied_ranks(row) for row in np.transpose(means)])


def friedman(ranks: Floats, confidence: float) -> dict[str, Any] | None:
    """None with one game or one variant. SciPy's test refuses two variants."""
    games, variants = ranks.shape
    if games < 2 or variants < 2:
        return None
    centred = ranks - (variants + 1) / 2
    spread = float((centred**2).sum())
    statistic = (variants - 1) * float((centred.sum(axis=0) ** 2).sum()) / spread if spread else 0.0
    quantile = stats.studentized_range.ppf(confidence, variants, np.inf)
    return {
        "games": games,
        "statistic": statistic,
        "p_value": float(stats.chi2.sf(statistic, variants - 1)),
        "critical_difference": float(quantile * np.sqrt(variants * (variants + 1) / (12 * games))),
    }

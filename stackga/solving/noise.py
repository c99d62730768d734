"""The interval for a noisy game's answer, and whether its samples can support one."""

import math
from typing import Any

import numpy as np

from stackga.core.basics.arrays import Floats
from stackga.core.basics.errors import warn

CONFIDENCE = 0.95

_SAMPLES_WITHOUT_A_BUDGET = 100
_FEWEST_SAMPLES = 10


def estimate_size(budget: int | None) -> int:
    """How many of a noisy game's evaluations are kept back to estimate the answer's utility."""
    if budget is None:
        return _SAMPLES_WITHOUT_A_BUDGET
    return min(max(budget // 10, 30), 100, budget // 4)


def interval(samples: Floats) -> dict[str, Any]:
    """Student's interval for the mean. One with a ``doubt``, which is a warning too, may miss."""
    from scipy.special import stdtrit

    count, mean = len(samples), samples.mean()
    error = samples.std(ddof=1) / math.sqrt(count)
    reach = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * error
    entry = {"standard_error": error, "samples": count, "confidence": CONFIDENCE}
    doubt = _doubt(samples)
    if doubt:
        warn(
            f"The samples cannot support the {CONFIDENCE:.0%} interval: {doubt}. The true mean may "
            "lie well outside it. Let the payoff function average several draws in each call."
        )
    return entry | {"interval": [mean - reach, mean + reach]} | ({"doubt": doubt} if doubt else {})


def _doubt(samples: Floats) -> str:
    count, deviations = len(samples), samples - samples.mean()
    if np.ptp(samples) <= 1e-12 * abs(samples).max():
        return f"all {count} are equal, which would hide a rare outcome"
    if count < _FEWEST_SAMPLES:
        return f"there are only {count}"
    skewness = abs((deviations**3).mean()) / (deviations**2).mean() ** 1.5
    # As in Cochran's rule, the samples that are needed grow as the square of the skewness. The
    # limits keep normal noise from being doubted, and a heavy tail from passing by its numbers.
    if skewness > np.clip(math.sqrt(count / 16), 1.4, 2.0):
        return f"a few of the {count} dominate their mean"
    return ""

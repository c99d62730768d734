"""Intervals, a paired test, and Holm's correction. Each sample is of independent units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from stackga.core.basics.arrays import Floats
from stackga.core.ties import TOLERANCE

Interval = tuple[float, float] | tuple[None, None]

_MOST_EXACT = 300


def margin(sample: Floats, confidence: float) -> Floats:
    """Half the width of Student's interval for the mean along the first axis."""
    if len(sample) < 2:
        return np.full(sample.shape[1:], np.nan)
    error = sample.std(axis=0, ddof=1) / np.sqrt(len(sample))
    return stats.t.ppf((1 + confidence) / 2, len(sample) - 1) * error


def mean_interval(
    sample: Floats, confidence: float, least: float = -np.inf, most: float = np.inf
) -> Interval:
    """There is none for a sample without spread: a width of 0 would claim certainty."""
    if np.ptp(sample) <= TOLERANCE:
        return None, None
    mean, half = float(sample.mean()), float(margin(sample, confidence))
    return max(mean - half, least), min(mean + half, most)


def median_interval(sample: Floats, confidence: float) -> Interval:
    """From the order statistics, so infinite values do no harm. There is none for a few values."""
    outside = int(stats.binom.ppf((1 - confidence) / 2, len(sample), 0.5))
    if not outside:
        return None, None
    ordered = np.sort(sample)
    return float(ordered[outside - 1]), float(ordered[-outside])


def rate_interval(hits: Floats, confidence: float) -> Interval:
    """Clopper and Pearson's interval for a table of 0 and 1 with a row for each unit.

    Runs within a unit may be correlated, so they count as the number of independent runs that
    would give the variance seen between units, and as one run a unit when none is seen.
    """
    shares, units = hits.mean(axis=1), len(hits)
    rate, runs = float(shares.mean()), float(units)
    if units > 1 and np.ptp(shares) > TOLERANCE:
        runs = float(np.clip(rate * (1 - rate) * units / shares.var(ddof=1), units, hits.size))
    won, lost, tail = rate * runs, (1 - rate) * runs, (1 - confidence) / 2
    return (
        float(stats.beta.ppf(tail, won, lost + 1)) if won else 0.0,
        float(stats.beta.isf(tail, won + 1, lost)) if lost else 1.0,
    )


@dataclass(frozen=True)
class SignedRanks:
    """A negative difference is a win."""

    wins: int
    ties: int
    losses: int
    effect: float
    """The matched-pairs rank-biserial correlation, from -1 (all losses) to 1 (all wins)."""
    p_value: float


def signed_rank_test(differences: Floats) -> SignedRanks:
    """Wilcoxon's two-sided test. Zeros are left out, and equal sizes share their mean rank."""
    kept = differences[abs(differences) > TOLERANCE]
    wins, ties = kept < 0, len(differences) - len(kept)
    if not len(kept):
        return SignedRanks(0, ties, 0, 0.0, 1.0)
    ranks = tied_ranks(abs(kept))
    won, lost = ranks[wins].sum(), ranks[~wins].sum()
    if len(kept) > _MOST_EXACT:
        p_value = stats.wilcoxon(np.sign(kept) * ranks, method="asymptotic").pvalue
    else:
        p_value = min(2 * _chance_of_at_most(min(won, lost), ranks), 1.0)
    effect = float((won - lost) / (won + lost))
    return SignedRanks(int(wins.sum()), ties, int((~wins).sum()), effect, float(p_value))


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted so that the chance of any false finding among them is at most the level chosen."""
    order = np.argsort(p_values)
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return adjusted.tolist()


def tied_ranks(sizes: Floats) -> Floats:
    """Sizes that differ only by rounding are tied."""
    ordered = np.sort(sizes)
    distinct = ordered[np.diff(ordered, prepend=-np.inf) > TOLERANCE]
    return stats.rankdata(np.searchsorted(distinct, sizes, side="right"))


def _chance_of_at_most(total: float, ranks: Floats) -> float:
    """Over all assignments of signs. SciPy's exact method does not allow for tied ranks."""
    chances = np.zeros(round(2 * total) + 1)  # Mean ranks are whole in halves.
    chances[0] = 1.0
    for halves in np.rint(2 * ranks).astype(int):
        chances[halves:] += chances[:-halves].copy()
        chances /= 2
    return float(chances.sum())

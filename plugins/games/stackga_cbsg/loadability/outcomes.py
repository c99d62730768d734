"""The index of each outcome, computed once: it recurs in many pairs of strategies."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from stackga.arrays import Flags, Floats
from stackga_cbsg.instance import Instance
from stackga_cbsg.payoff.sampling import REPLICATES, sampled_outcomes
from stackga_cbsg.stress import COLLAPSE
from stackga_grid.network import Complexes
from stackga_grid.powerflow import Margins, PowerFlow, margins

MOST_UNCERTAIN = 12
"""An attack with more uncertain buses has more outcomes than a sample has points."""

_MOST_REMEMBERED = 500_000
_TERMS_AT_ONCE = 1 << 18

Hits = tuple[int, ...]
"""The targets where an attack succeeded."""
_Known = dict[tuple[bytes, Hits], complex]
"""By defence and hits: the index, and as its imaginary part how far off that may be."""


class Outcomes:
    def __init__(self, instance: Instance, flow: PowerFlow, known: _Known | None = None) -> None:
        self._instance, self.flow, self._known = instance, flow, {} if known is None else known
        if (b"", ()) not in self._known:
            nothing = np.zeros((1, len(flow.network.kinds)))
            self._known[b"", ()] = _indices(margins(flow, nothing, nothing), 0.0)[0]
        nominal = self._known[b"", ()]
        self.nominal_index, self._nominal_doubt = nominal.real, nominal.imag

    @classmethod
    def of(cls, instance: Instance, short_steps: bool) -> "Outcomes":
        """Games that differ only in budgets and levels, as a sweep's cells do, share theirs."""
        flow, parts = (
            instance.grid.limited_flow,
            (instance.targets, instance.attack_caps, instance.controls),
        )
        key = tuple(each.tobytes() for each in (*parts, instance.compensation_caps))
        return cls(instance, *_shared(flow, short_steps, key))

    def expected(self, shares: Floats, chances: Floats) -> tuple[Floats, Floats, Flags]:
        """By defence and attack: the expected index, and how far off that may be.

        The last says which attacks were sampled. Any other error is a lost curve's, and a bound.
        """
        chances = chances * (self._instance.attack_caps > 0)
        sampled = ((chances > 0) & (chances < 1)).sum(axis=1) > MOST_UNCERTAIN
        means = np.empty((len(shares), len(chances)), dtype=complex)
        for attacks, hits, odds, starts in _groups(chances, _TERMS_AT_ONCE // max(len(shares), 1)):
            means[:, attacks] = np.add.reduceat(self._table(shares, hits) * odds, starts, axis=1)
        for attack in np.flatnonzero(sampled):
            table = self._table(shares, _listed(chances[attack])[0]).real
            replicates = table.reshape(len(shares), REPLICATES, -1).mean(axis=2)
            means[:, attack] += 1j * replicates.std(axis=1, ddof=1) / np.sqrt(REPLICATES)
        return means.real.clip(self.nominal_index, COLLAPSE), means.imag, sampled

    def collapse_chances(self, shares: Floats, chances: Floats) -> tuple[float, float | None]:
        """The chance that the grid does not bear the outcome; its standard error, if sampled."""
        hits, odds = _listed(chances * (self._instance.attack_caps > 0))
        collapses = self._table(shares[None], hits)[0].real >= COLLAPSE
        chance = min(float(collapses @ np.array(odds)), 1.0)
        if not self.expected(shares[None], chances[None])[2][0]:
            return chance, None
        means = collapses.reshape(REPLICATES, -1).mean(axis=1)
        return chance, float(means.std(ddof=1) / np.sqrt(REPLICATES))

    def _table(self, shares: Floats, hits: Sequence[Hits]) -> Complexes:
        places: dict[Hits, int] = {}
        columns = [places.setdefault(each, len(places)) for each in hits]
        known, distinct = self._known, list(places)
        defences = [each.tobytes() for each in shares]
        found = [known.get((defence, each), np.nan) for defence in defences for each in distinct]
        table = np.array(found, dtype=complex).reshape(len(shares), len(distinct))
        missing, size = np.argwhere(np.isnan(table)), self.flow.curves_at_once
        for start in range(0, len(missing), size):
            lines, at = missing[start : start + size].T
            some = [distinct[column] for column in at.tolist()]
            table[lines, at] = indices = self._compute(shares[lines], some)
            if len(known) > _MOST_REMEMBERED:
                known.clear()
            keys = zip([defences[line] for line in lines.tolist()], some, strict=True)
            known.update(zip(keys, indices.tolist(), strict=True))
        return table[:, columns]

    def _compute(self, shares: Floats, hits: Sequence[Hits]) -> Complexes:
        instance, successes = self._instance, np.zeros((len(hits), len(self._instance.targets)))
        for line, each in zip(successes, hits, strict=True):
            line[list(each)] = 1.0
        load = instance.grid.by_row(successes * instance.attack_caps, instance.targets)
        support = instance.grid.by_row(shares * instance.compensation_caps, instance.controls)
        indices = _indices(margins(self.flow, load, support), self.nominal_index)
        return indices + 1j * self._nominal_doubt


def _indices(found: Margins, least: float) -> Complexes:
    """Of a lost curve only a range is known. It gets the middle, and half the width as doubt."""
    most = np.where(found.solves, 1 / found.loadability, COLLAPSE).clip(least, COLLAPSE)
    doubt = np.where(found.lost, (most - least) / 2, 0.0)
    return most - doubt + 1j * doubt


@lru_cache(maxsize=8)
def _shared(
    flow: PowerFlow, short_steps: bool, _buses_and_caps: tuple[bytes, ...]
) -> tuple[PowerFlow, _Known]:
    return flow.with_short_steps() if short_steps else flow, {}


def _listed(chances: Floats) -> tuple[list[Hits], list[float]]:
    """An attack's outcomes and their odds; a sample of them, if they are too many."""
    tried = chances.nonzero()[0]
    tries = list(zip(tried.tolist(), chances[tried].tolist(), strict=True))
    if sum(chance < 1 for _, chance in tries) > MOST_UNCERTAIN:
        points = np.vstack(list(sampled_outcomes(chances)))
        drawn = [tuple(point.nonzero()[0].tolist()) for point in points]
        return drawn, [1 / len(drawn)] * len(drawn)
    hits: list[Hits] = [()]
    odds = [1.0]
    for target, chance in tries:
        missed = slice(None if chance < 1 else 0)
        hits = [(*each, target) for each in hits] + hits[missed]
        odds = [each * chance for each in odds] + [each * (1 - chance) for each in odds[missed]]
    return hits, odds


def _groups(chances: Floats, size: int) -> Iterator[tuple[slice, list[Hits], Floats, list[int]]]:
    """Runs of attacks with about ``size`` outcomes: those, their odds, and where each starts."""
    first = 0
    while first < len(chances):
        hits: list[Hits] = []
        odds, starts = [], []
        for attack in chances[first:]:
            starts.append(len(hits))
            more_hits, more_odds = _listed(attack)
            hits += more_hits
            odds += more_odds
            if len(hits) >= size:
                break
        yield slice(first, first + len(starts)), hits, np.array(odds), starts
        first += len(starts)

"""The verdict's test, on simulated runs whose truth is known."""

import numpy as np
import pytest
from scipy import stats

from stackga.studies.compare.analyse.superiority import superiority

REPEATS = 400


def studies(chance, unit, seeds=12, games=8, shared=0.0):
    """Games on unlike scales. ``shared`` is luck that a seed gives one variant on every game."""
    rng = np.random.default_rng(0)
    shift = np.sqrt(2 * (1 + shared**2)) * stats.norm.ppf(chance)
    scales = np.geomspace(1e-3, 1e3, games)[:, None]
    for _ in range(REPEATS):
        own, other = rng.normal(size=(2, games, seeds)) + shared * rng.normal(size=(2, 1, seeds))
        yield superiority(scales * np.exp(own - shift), scales * np.exp(other), unit)


def test_the_chance_is_mann_and_whitneys_statistic_averaged_over_the_games():
    own, other = np.random.default_rng(1).integers(4, size=(2, 3, 9)).astype(float)
    expected = stats.mannwhitneyu(other, own, axis=1).statistic / 81
    found = superiority(own, other, "run")
    assert found.by_game == pytest.approx(expected)
    assert found.chance == pytest.approx(expected.mean())


@pytest.mark.parametrize(("unit", "shared"), [("run", 0), ("game", 0), ("seed", 1)])
def test_a_copy_is_seldom_called_different(unit, shared):
    wrong = np.mean([each.p_different() <= 0.05 for each in studies(0.5, unit, shared=shared)])
    assert 0.02 <= wrong <= 0.075


def test_runs_that_share_their_luck_would_mislead_as_units():
    assert np.mean([each.p_different() <= 0.05 for each in studies(0.5, "run", shared=1)]) > 0.2


def test_a_variant_at_the_margin_is_seldom_called_equivalent():
    found = list(studies(0.64, "run"))
    assert 0.02 <= np.mean([each.p_equivalent(0.14) <= 0.05 for each in found]) <= 0.08
    low, high = np.array([each.interval(0.95) for each in found]).T
    assert 0.92 <= np.mean((low <= 0.64) & (high >= 0.64)) <= 0.98


@pytest.mark.parametrize("chance", [0.5, 0.57])
def test_the_seeds_that_are_asked_for_mostly_settle_it(chance):
    few = [each.growth_needed(0.14, 0.02) for each in studies(chance, "run", seeds=5)]
    more = studies(chance, "run", seeds=round(5 * np.median(few)))
    settled = [min(each.p_different(), each.p_equivalent(0.14)) <= 0.02 for each in more]
    assert np.mean(settled) > 0.7


@pytest.mark.parametrize("seeds", [1, 2, 4])
def test_a_few_units_that_agree_prove_nothing(seeds):
    zeros = np.zeros((1, seeds))
    assert superiority(zeros, zeros + 1, "seed").p_different() > 0.1
    assert superiority(zeros, zeros, "seed").p_equivalent(0.14) > 0.1

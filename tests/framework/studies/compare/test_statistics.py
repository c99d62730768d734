import itertools

import numpy as np
import pytest
from scipy import stats

from stackga.studies.compare.analyse.statistics import (
    holm,
    mean_interval,
    rate_interval,
    signed_rank_test,
)


@pytest.mark.parametrize("size", [1, 6, 20, 50])
def test_without_ties_it_is_scipys_exact_test(size):
    differences = np.random.default_rng(size).normal(0.3, 1, size)
    expected = stats.wilcoxon(differences, method="exact").pvalue
    assert signed_rank_test(differences).p_value == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(20))
def test_with_ties_and_zeros_it_counts_every_assignment_of_signs(seed):
    rng = np.random.default_rng(seed)
    differences = rng.integers(-3, 3, 11).astype(float)
    kept = differences[differences != 0]
    ranks = stats.rankdata(abs(kept))
    signs = np.array(list(itertools.product((-1, 1), repeat=len(kept))))
    observed = np.sign(kept) @ ranks
    found = signed_rank_test(differences + rng.normal(0, 1e-13, 11))
    assert found.p_value == pytest.approx((abs(signs @ ranks) >= abs(observed)).mean())
    assert found.effect == pytest.approx(-observed / ranks.sum())
    assert (found.wins, found.ties) == ((differences < 0).sum(), (differences == 0).sum())


def test_differences_that_are_all_zero_show_nothing():
    found = signed_rank_test(np.array([0, 1e-12, -1e-12, 0]))
    assert (found.p_value, found.effect, found.ties) == (1, 0, 4)


@pytest.mark.parametrize("size", [300, 400])
def test_a_large_sample_agrees_with_the_normal_approximation(size):
    differences = np.random.default_rng(0).choice([-3.0, -2, -1, 1, 2, 4], size)
    expected = stats.wilcoxon(differences, method="asymptotic").pvalue
    assert signed_rank_test(differences).p_value == pytest.approx(expected, rel=0.05)


def test_holm_scales_by_rank_and_keeps_the_order():
    assert holm([0.04, 0.01, 0.03, 0.9, 0.6]) == pytest.approx([0.12, 0.05, 0.12, 1, 1])
    assert holm([]) == []


def test_the_interval_of_a_mean_is_students():
    sample = np.array([0, 0, 0, 1, 7.0])
    low, high = stats.ttest_1samp(sample, 0).confidence_interval(0.9)
    assert mean_interval(sample, 0.9) == pytest.approx((low, high))
    assert mean_interval(sample, 0.9, least=0) == pytest.approx((0, high))
    assert mean_interval(np.ones(5), 0.9) == mean_interval(np.ones(1), 0.9) == (None, None)


@pytest.mark.parametrize("won", [0, 1, 7, 20])
def test_copies_of_a_game_do_not_narrow_the_hit_rates_interval(won):
    hits = (np.arange(20) < won).astype(float)[:, None]
    expected = tuple(stats.binomtest(won, 20).proportion_ci(0.95))
    assert rate_interval(hits, 0.95) == pytest.approx(expected)
    assert rate_interval(np.tile(hits, 9), 0.95) == pytest.approx(expected)


@pytest.mark.parametrize("shared", [0, 0.5, 0.9])
def test_the_hit_rates_interval_covers_it_when_games_are_correlated(shared):
    rng, covered, widths = np.random.default_rng(1), 0, []
    for _ in range(200):
        luck = np.where(rng.random((20, 8)) < shared, rng.random((20, 1)), rng.random((20, 8)))
        low, high = rate_interval((luck < 0.3).astype(float), 0.95)
        covered += low <= 0.3 <= high
        widths.append(high - low)
    assert covered >= 184
    assert np.mean(widths) < 0.2 + 0.3 * shared

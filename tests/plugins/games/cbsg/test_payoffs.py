import numpy as np
import pytest

import stackga
from experiments.benchmarks.baseline import numpy_indices
from stackga_cbsg.payoff import exact
from stackga_cbsg.payoff.exact import exact_indices
from stackga_cbsg.payoff.outcomes import outcomes
from stackga_cbsg.payoff.sampling import estimate
from support.stress import literal_index, random_model


@pytest.mark.parametrize("seed", range(60))
def test_the_kernel_equals_a_literal_sum_over_all_outcomes(seed):
    rng = np.random.default_rng(seed)
    targets, sure_level = int(rng.integers(1, 11)), int(rng.integers(1, 7))
    model = random_model(rng, targets, 3)
    shares, attacks = rng.random((2, 3)), rng.integers(sure_level + 1, size=(2, targets))
    expected = [[literal_index(model, d, a / sure_level) for a in attacks] for d in shares]
    np.testing.assert_allclose(
        exact_indices(model, shares, attacks, sure_level), expected, atol=1e-12
    )


@pytest.mark.parametrize("seed", range(40))
def test_pruning_a_deep_tree_loses_nothing(seed):
    rng = np.random.default_rng(seed)
    targets = int(rng.integers(9, 17))
    model = random_model(rng, targets, 3, buses=int(rng.integers(1, 20)))
    shares, attack = rng.random((3, 3)), rng.integers(1, 5, size=targets)
    expected = [
        sum(
            odds @ model.rows(base + added).max(axis=1).clip(model.nominal_index, 1)
            for odds, added in outcomes(model, attack / 5)
        )
        for base in model.compensated(shares)
    ]
    np.testing.assert_allclose(
        exact_indices(model, shares, attack[None], 5)[:, 0], expected, atol=1e-12
    )


@pytest.fixture(scope="module")
def batch():
    game = stackga.make_game("cbsg", grid="ieee39", attack_caps="covert_joint", gamma_a=0.11)
    rng = np.random.default_rng(0)
    return game, game.leader.sample(rng, 9), game.follower.sample(rng, 40)


def test_the_benchmarks_baseline_computes_the_same_payoffs(batch):
    game, defences, attacks = batch
    leader, follower = game.payoffs(defences, attacks)
    np.testing.assert_allclose(follower, numpy_indices(*batch), atol=1e-12)
    assert (leader == -follower).all()


@pytest.mark.parametrize("threads", [2, 3, 7])
def test_a_payoff_depends_on_neither_threads_nor_batch(batch, threads, monkeypatch):
    game, defences, attacks = batch
    alone = [[game.payoffs(d[None], a[None])[1][0, 0] for a in attacks] for d in defences]
    monkeypatch.setattr(exact, "thread_count", lambda: threads)
    monkeypatch.setattr(exact, "_ROW_VISITS_WORTH_A_THREAD", 1)
    assert game.payoffs(defences, attacks)[1].tolist() == alone
    assert game.payoffs(defences, attacks[:1])[1].tolist() == [line[:1] for line in alone]


def test_an_estimate_is_within_a_few_of_its_standard_errors():
    rng = np.random.default_rng(3)
    model, shares, attack = random_model(rng, 18, 2, buses=6), rng.random((4, 2)), np.ones(18, int)
    means, errors = estimate(model, shares, attack / 2)
    truth = exact_indices(model, shares, attack[None], 2)[:, 0]
    assert (errors > 0).any()
    assert (abs(means - truth) <= 5 * errors + 1e-12).all()
    assert errors.max() < 0.003


def test_a_result_that_rests_on_samples_says_so_and_proves_no_optimum():
    game = stackga.make_game("cbsg", grid="case118", attack_caps=0.3, gamma_a=0, levels_a=9)
    result = stackga.make_solver("bpega", generations=1, max_evaluations=40).solve(game)
    assert result.status == "heuristic"
    assert result.details["estimated_payoffs"]["count"] > 0
    halves = np.full(len(game.follower.labels), 4)
    assert 0 < game.payoff_error(np.zeros(20, dtype=int), halves) < 0.01
    assert game.payoff_error(np.zeros(20, dtype=int), 2 * halves) == 0


@pytest.mark.parametrize(
    "attack", [[[3, 0, 0, 0, 0, 0]], [[0.5] * 6], [[-1] * 6], [[0] * 5], [0] * 6]
)
def test_wrong_rows_never_reach_the_kernel(attack):
    with pytest.raises(stackga.InputError, match="follower's"):
        stackga.make_game("cbsg").payoffs(np.zeros((1, 4), dtype=int), np.array(attack))

"""The patrol's payoffs and searches, against the rules played out on every pair of walks."""

import numpy as np
import pytest

import stackga
from stackga import ties
from stackga.abilities import Stop
from support.patrols import played_out

UNLIMITED = Stop()
each_game = pytest.mark.parametrize("seed", range(24))


def line_of(rows, row):
    return np.flatnonzero((rows == row).all(axis=1)).item()


@each_game
def test_the_players_and_payoffs_follow_the_rules(seed):
    game, rows, columns, *tables = played_out(seed)
    assert np.array_equal(np.vstack([*game.leader.strategies()]), rows)
    assert np.array_equal(np.vstack([*game.follower.strategies()]), columns)
    assert np.array_equal(game.payoffs(rows, columns), tables)


@each_game
def test_the_best_response_follows_the_tie_rule(seed):
    game, rows, columns, defender, attacker = played_out(seed)
    for line in np.random.default_rng(seed).integers(len(rows), size=8):
        best = ties.choose(columns, attacker[line], np.zeros(len(columns)), defender[line])
        assert np.array_equal(game.best_response(rows[line], Stop()).row, columns[best])


@each_game
def test_the_distinct_replies_pay_every_column_of_the_tables(seed):
    game, rows, _, *tables = played_out(seed)
    kept = np.vstack(game.payoffs(rows, game.distinct_replies()))
    assert game.follower.feasible(game.distinct_replies()).all()
    assert np.array_equal(np.unique(kept, axis=1), np.unique(np.vstack(tables), axis=1))


@each_game
@pytest.mark.parametrize("stop", [UNLIMITED, Stop(work=1), Stop(deadline=0)])
def test_the_weighted_oracle_is_exact_or_says_that_it_is_not(seed, stop):
    game, rows, columns, defender, attacker = played_out(seed)
    rng = np.random.default_rng(seed)
    for count in (0, 1, 2, 5, 12, 70):
        picks, weights = rng.integers(len(columns), size=count), rng.normal(size=(2, count))
        sums = defender[:, picks] @ weights[0] + attacker[:, picks] @ weights[1]
        found = game.weighted_oracle(columns[picks], *weights, stop)
        assert found.ceiling >= sums.max() - 1e-11
        assert found.complete or stop is not UNLIMITED
        assert not found.complete or sums[line_of(rows, found.row)] >= found.ceiling - 1e-11


@each_game
@pytest.mark.parametrize("stop", [UNLIMITED, Stop(work=1)])
def test_the_follower_oracle_is_exact_or_says_that_it_is_not(seed, stop):
    game, rows, columns, _, attacker = played_out(seed)
    rng = np.random.default_rng(seed)
    for count in (1, 3, 20):
        picks, odds = rng.integers(len(rows), size=count), rng.dirichlet(np.ones(count))
        found, values = game.follower_oracle(rows[picks], odds, stop), odds @ attacker[picks]
        assert found.ceiling >= values.max() - 1e-12
        assert found.complete or stop is not UNLIMITED
        assert not found.complete or values[line_of(columns, found.row)] >= found.ceiling - 1e-12


@pytest.mark.parametrize("options", [{"steps": 6}, {"steps": 3, "guards": 2}])
def test_a_search_of_many_rounds_is_exact(options):
    game = stackga.make_game("random_patrol", targets=2, entries=2, walls=0, **options)
    rows, rng = np.vstack([*game.leader.strategies()]), np.random.default_rng(0)
    for count in (10, 40, 150):
        columns, weights = game.follower.sample(rng, count), rng.normal(size=(2, count))
        sums = np.einsum("pij,pj->i", game.payoffs(rows, columns), weights)
        found = game.weighted_oracle(columns, *weights, Stop())
        assert (sums[line_of(rows, found.row)], found.ceiling) == pytest.approx((sums.max(),) * 2)


def test_walks_that_no_guard_can_tell_apart_are_merged():
    game = stackga.make_game("random_patrol", rows=5, columns=5, steps=6)
    assert len(game.distinct_replies()) < game.follower.count() / 2


@pytest.mark.parametrize("seed", range(12))
def test_the_search_with_prices_is_exact(seed, monkeypatch):
    monkeypatch.setattr("stackga_patrol.guards._STATES_WITHOUT_PRICES", 1)
    test_the_weighted_oracle_is_exact_or_says_that_it_is_not(seed, UNLIMITED)

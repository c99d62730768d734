import numpy as np
import pytest

import stackga
from stackga.abilities import Stop
from stackga_cbsg.response import counts, relaxation
from support.games import brute_response
from support.stress import random_game


def defended(seed, most_targets=7):
    game = random_game(seed, most_targets)
    return game, game.leader.sample(np.random.default_rng(seed), 1)[0]


@pytest.fixture(params=["listed patterns", "moments only", "few outcomes summed"])
def every_bound(request, monkeypatch):
    """Sends small games down the paths that large ones take."""
    if request.param == "moments only":
        monkeypatch.setattr(relaxation, "success_counts", lambda *_: None)
        monkeypatch.setattr(relaxation, "_MOST_UNITS", 12)
    elif request.param == "few outcomes summed":
        monkeypatch.setattr(relaxation, "MOST_SUMMED", 1)


def test_branch_and_bound_equals_enumeration_ties_included(every_bound):
    for seed in range(150):
        game, defence = defended(seed)
        row, _, utility = brute_response(game, defence)
        response = game.best_response(defence)
        assert response.proven, seed
        assert response.row.tolist() == row.tolist(), seed
        assert response.follower_utility == pytest.approx(utility, abs=1e-12), seed


@pytest.mark.parametrize("stop", [Stop(work=0), Stop(work=80), Stop(gap=0.05), Stop(deadline=0)])
def test_a_search_that_stops_early_brackets_the_truth(stop, every_bound):
    unproven = 0
    for seed in range(80):
        game, defence = defended(seed)
        truth, response = brute_response(game, defence)[1], game.best_response(defence, stop)
        assert response.secured - 1e-9 <= truth <= response.leader_utility + 1e-9, seed
        assert game.follower.feasible(response.row[None])[0]
        paid = game.payoffs(defence[None], response.row[None])[0][0, 0]
        assert response.leader_utility == pytest.approx(paid, abs=1e-12)
        unproven += not response.proven
    assert unproven


def test_a_ceiling_is_never_below_what_a_defence_secures():
    for seed in range(150):
        game, defence = defended(seed)
        assert game.leader_ceilings(defence[None])[0] >= brute_response(game, defence)[1] - 1e-12


@pytest.mark.parametrize("caps", ["covert", "covert_joint"])
def test_it_equals_enumeration_on_the_39_bus_grid(caps):
    game = stackga.make_game("cbsg", grid="ieee39", attack_caps=caps, gamma_a=0.5, gamma_d=0.3)
    attacks = np.vstack(list(game.follower.strategies()))
    for defence in game.leader.sample(np.random.default_rng(0), 5):
        strongest = game.payoffs(defence[None], attacks)[1].max()
        assert game.best_response(defence).follower_utility == pytest.approx(strongest, abs=1e-9)


def test_patterns_are_the_ways_to_share_steps():
    assert counts.patterns(4, 2, 3) == ((2, 2), (2, 1, 1))
    assert counts.success_counts(3, 2, 3).tolist() == [
        [0, 0.5, 0.5, 0],
        [0.125, 0.375, 0.375, 0.125],
    ]

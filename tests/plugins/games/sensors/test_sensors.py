import numpy as np
import pytest

import stackga
from stackga.testing import check_game
from support.games import brute_equilibrium

SMALL = {"sites": 7, "sensors": 3, "targets": 6, "raids": 2}


@pytest.mark.parametrize("changes", [{}, {"seed": 1}, {"reach": 9}, {"raids": 9}, {"reach": 1e-3}])
def test_exact_agrees_with_brute_force(changes):
    game = stackga.make_game("sensors", **SMALL | changes)
    result = stackga.make_solver("exact").solve(game)
    leader, follower, utility, _ = brute_equilibrium(game)
    assert (result.status, result.leader.utility) == ("optimal", pytest.approx(utility))
    assert result.leader.strategy == game.leader.describe(leader)
    assert result.follower.strategy == game.follower.describe(follower)


@pytest.mark.parametrize(("agreement", "opposed"), [(1, True), (0.7, False)])
def test_only_full_agreement_makes_the_utilities_opposite(agreement, opposed):
    game, rng = stackga.make_game("sensors", agreement=agreement), np.random.default_rng(0)
    own, other = game.payoffs(game.leader.sample(rng, 5), game.follower.sample(rng, 5))
    assert np.allclose(own, -other) == opposed


def test_it_passes_the_checks():
    check_game(stackga.make_game("sensors", **SMALL))

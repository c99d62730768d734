import numpy as np
import pytest

import stackga
from stackga.testing import check_game
from support.games import brute_equilibrium


def test_the_payoff_is_lehres():
    game = stackga.make_game("bilinear", bits=10, alpha=0.4, beta=0.3)
    x, y = (np.arange(10)[None] < ones for ones in (7, 2))
    assert game.payoffs(x, y)[0][0, 0] == pytest.approx(2 * (7 - 3) - 4 * 7)


@pytest.mark.parametrize("seed", [None, 1, 2])
@pytest.mark.parametrize(("alpha", "beta"), [(0.4, 0.5), (0.3, 0.2), (0, 0.5), (1, 0.9)])
def test_the_master_agrees_with_brute_force_on_ties_too(alpha, beta, seed):
    game = stackga.make_game("bilinear", bits=6, alpha=alpha, beta=beta, seed=seed)
    result = stackga.make_solver("exact", method="master").solve(game)
    leader, follower, utility, _ = brute_equilibrium(game)
    assert (result.status, result.leader.utility) == ("optimal", pytest.approx(utility))
    assert result.leader.strategy == game.leader.describe(leader)
    assert result.follower.strategy == game.follower.describe(follower)


def test_a_large_game_has_the_known_maximin():
    game = stackga.make_game("bilinear", bits=200, alpha=0.4, beta=0.1, seed=3)
    result = stackga.make_solver("exact").solve(game)
    assert (result.status, result.leader.utility) == ("optimal", pytest.approx(-0.04 * 200**2))


def test_it_passes_the_checks():
    check_game(stackga.make_game("bilinear", bits=7, beta=0.4, seed=5))

import numpy as np
import pytest

import stackga
from stackga.testing import check_game
from support.games import brute_equilibrium


@pytest.mark.parametrize(("directed", "paths"), [(True, 6), (False, 12)])
def test_a_generated_grid_has_its_paths_and_is_solved(directed, paths):
    game = stackga.make_game("random_path_interdiction", side=3, interdictions=2, directed=directed)
    assert (len(game.leader.labels), game.follower.count()) == (12, paths)
    assert stackga.make_solver("exact").solve(game).leader.utility == brute_equilibrium(game)[2]
    check_game(game)


@pytest.mark.parametrize("directed", [True, False])
def test_a_neighbour_of_a_path_is_another_path_in_its_own_spelling(directed):
    traveller = stackga.make_game("random_path_interdiction", side=5, directed=directed).follower
    rng = np.random.default_rng(0)
    rows = rng.integers(traveller.levels, size=(60, len(traveller.labels)))
    near = traveller.random_neighbours(rows, rng)
    assert all((traveller.row(traveller.describe(row)) == row).all() for row in near)
    moved = [
        traveller.describe(a) != traveller.describe(b) for a, b in zip(rows, near, strict=True)
    ]
    assert np.mean(moved) > 0.5

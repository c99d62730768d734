import numpy as np
import pytest

import stackga
from stackga.testing import check_game


def test_it_conforms():
    check_game(stackga.make_game("inspection_order", sites=4))


def test_the_smuggler_gains_its_lead_at_each_site_that_it_reaches_first():
    game = stackga.make_game("inspection_order", sites=3)
    line = np.array([1.0, 2.0, 4.0, 0.0, 5.0])  # Three sites, and the two bases.
    game.distances, game.worth = abs(line[:, None] - line), np.array([1.0, 10.0, 100.0])
    # The inspector arrives at times 3, 2 and 6, and the smuggler at 4, 5 and 1.
    leader, follower = game.payoffs(np.array([[1, 0, 2]]), np.array([[2, 0, 1]]))
    assert (leader.item(), follower.item()) == pytest.approx((-500, 500))

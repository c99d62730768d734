import numpy as np
import pytest

import stackga
from stackga.testing import check_game

SMALL = {"facilities": 7, "customers": 9, "fortified": 2, "attacks": 3}


@pytest.mark.parametrize("changes", [{}, {"seed": 1}, {"attacks": 6}])
def test_each_customer_pays_for_its_nearest_surviving_facility(changes):
    game = stackga.make_game("fortification", **SMALL | changes)
    defences, attacks = (np.vstack([*each.strategies()]) for each in (game.leader, game.follower))
    expected = [[game.costs[a <= d].min(axis=0).sum() for a in attacks] for d in defences]
    assert game.payoffs(defences, attacks)[1] == pytest.approx(np.array(expected))


def test_an_attack_on_every_facility_is_refused():
    with pytest.raises(stackga.InputError, match="fewer than facilities"):
        stackga.make_game("fortification", facilities=3, attacks=3)


def test_it_passes_the_checks():
    check_game(stackga.make_game("fortification", **SMALL))

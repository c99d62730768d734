import numpy as np
import pytest

from stackga import InputError, StackgaWarning, make_solver
from stackga.abilities import Response
from stackga.evaluation import Evaluator
from support.games import TableGame, brute_response


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda table: table, "two arrays|shape"),
        (lambda table: (table.T[:1], table), "returned shape"),
        (lambda table: (table * np.nan, table), "NaN or infinite"),
        (lambda table: (table + 1, table), "not zero-sum"),
    ],
)
def test_faulty_payoffs_are_blamed_on_the_game(spoil, cause):
    game = TableGame(zero_sum=True)
    game.payoffs = lambda leaders, followers: spoil(np.ones((len(leaders), len(followers))))
    with pytest.raises(InputError, match=f"TableGame.payoffs.*({cause})"):
        make_solver("cbbi").solve(game)


def test_an_audit_replaces_a_weak_response_or_says_that_it_could_not():
    game = TableGame(3)
    row, idle = (np.zeros(len(player.labels), dtype=int) for player in (game.leader, game.follower))
    weak, evaluator = Response(idle, 0.0, -1.0), Evaluator(game)
    response, entry = evaluator.audit(row, weak)
    truth = brute_response(game, row)
    assert (response.row.tolist(), response.secured) == (truth[0].tolist(), truth[1])
    assert (entry["state"], entry["follower_gain"]) == ("proven", truth[2] + 1)
    assert evaluator.evaluations == 0
    with pytest.warns(StackgaWarning, match="could not be audited"):
        response, entry = evaluator.audit(row, weak, work=0)
    assert (entry["state"], response.secured) == ("none", None)

import math

import pytest

import stackga
from stackga import BudgetPlayer, ChoicePlayer, FunctionGame
from stackga.testing import check_game

GUARD, THIEF = BudgetPlayer(["gate", "vault"], 2, 1.0), BudgetPlayer(["gate", "vault"], 2, 0.5)


def loss(guard, thief):
    return -((1 - guard) * thief) @ [1, 5]


def test_a_zero_sum_function_may_return_one_number():
    game = FunctionGame(loss, GUARD, THIEF, zero_sum=True)
    check_game(game)
    result = stackga.make_solver("cbbi").solve(game)
    assert (result.leader.strategy, result.follower.utility) == ({"vault": 1}, 1)
    assert result.params["game.payoff"] == "loss"


def test_sse_mixes_a_game_of_choices():
    def payoff(row, column):
        return [[2, 4], [1, 3]][row[0]][column[0]], float(row[0] == column[0])

    game = FunctionGame(payoff, ChoicePlayer(["up", "down"]), ChoicePlayer(["left", "right"]))
    assert stackga.make_solver("sse").solve(game).leader.strategy == {"up": 0.5, "down": 0.5}


def test_a_function_that_changes_its_arguments_does_no_harm():
    def careless(guard, thief):
        thief *= 1 - guard
        return -thief @ [1, 5]

    games = (FunctionGame(each, GUARD, THIEF, zero_sum=True) for each in (careless, loss))
    first, second = (stackga.make_solver("cbbi").solve(game) for game in games)
    assert (first.leader, first.follower) == (second.leader, second.follower)


def test_the_fingerprint_follows_the_payoffs():
    first, second = (FunctionGame(lambda *_, n=n: (n, 0), GUARD, THIEF) for n in (1, 2))
    assert first.fingerprint() != second.fingerprint()


@pytest.mark.parametrize("answer", [None, 1.0, (1, 2, 3), (1, math.nan), "ab", (1, [2])])
def test_a_wrong_answer_is_reported_with_its_strategies(answer):
    def broken(guard, thief):
        return answer

    with pytest.raises(stackga.InputError, match=r"broken returned .* \[0, 0\] against \[0, 0\]"):
        stackga.make_solver("cbbi").solve(FunctionGame(broken, GUARD, THIEF))


def test_a_list_is_not_a_player():
    with pytest.raises(stackga.InputError, match="follower is a Player"):
        FunctionGame(loss, GUARD, ["gate"])

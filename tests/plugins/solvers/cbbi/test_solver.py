import pytest

import stackga
from stackga.solving import evaluator
from support.games import TableGame, brute_equilibrium
from support.reference import REFERENCE, assert_matches, game_of


@pytest.mark.parametrize("pairs_at_once", [2, 1 << 18])
@pytest.mark.parametrize("zero_sum", [False, True])
def test_it_equals_a_literal_backward_induction(zero_sum, pairs_at_once, monkeypatch):
    monkeypatch.setattr(evaluator, "_PAIRS_AT_ONCE", pairs_at_once)
    for seed in range(40):
        game = TableGame(seed, zero_sum)
        leader_row, follower_row, *utilities = brute_equilibrium(game)
        result = stackga.make_solver("cbbi").solve(game)
        assert result.leader.strategy == game.leader.describe(leader_row)
        assert result.follower.strategy == game.follower.describe(follower_row)
        assert [result.leader.utility, result.follower.utility] == utilities
        assert (result.status, result.bounds) == ("optimal", (utilities[0], utilities[0]))
        assert result.evaluations == game.leader.count() * game.follower.count()


def test_a_huge_search_is_refused_with_its_size_and_another_solver():
    game = TableGame(zero_sum=True)
    game.leader = stackga.BudgetPlayer(range(7), 3)
    game.follower = stackga.BudgetPlayer(range(29), 3)
    with pytest.raises(stackga.InputError, match=r"1\.5e\+17 pairs.*'exact'.*'bpega_plus'"):
        stackga.make_solver("cbbi").solve(game)


def test_it_matches_the_reference_on_the_9_bus_grid():
    for row in REFERENCE["ieee9"]:
        assert_matches(stackga.make_solver("cbbi").solve(game_of(row)), row)

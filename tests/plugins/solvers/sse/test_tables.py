import numpy as np
import pytest

import stackga
from experiments.proofs.mixed import table_faults
from stackga.testing import check_solver
from support.games import TableGame


def solve(leader, follower, solver="sse", **options):
    game = stackga.make_game("matrix", leader=leader, follower=follower)
    return stackga.make_solver(solver, **options).solve(game)


@pytest.mark.parametrize(
    ("leader", "follower", "mixed", "pure"),
    [
        ([[2, 4], [1, 3]], [[1, 0], [0, 1]], 3.5, 3),
        ([[2, 0, 0], [1, 0, 0]], [[0, 2, 5], [0, -1, -4]], 4 / 3, 1),
        ([[3, 9], [9, 1]], [[0, 0], [1, 8]], 9, 9),
        ([[5, 3], [6, 4]], [[2, 1], [3, 4]], 5.5, 5),
    ],
)
def test_known_values(leader, follower, mixed, pure):
    result = solve(leader, follower)
    assert result.status == "optimal"
    assert result.leader.utility == pytest.approx(mixed, abs=1e-12)
    assert solve(leader, follower, "cbbi").leader.utility == pure


def test_the_strategy_holds_probabilities_and_the_reply_favours_the_leader():
    result = solve([[2, 4], [1, 3]], [[1, 0], [0, 1]])
    assert result.leader.strategy == pytest.approx({"1": 0.5, "2": 0.5})
    assert (result.follower.strategy, result.follower.utility) == ({"2": 1.0}, 0.5)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e7])
@pytest.mark.parametrize("zero_sum", [False, True])
def test_it_equals_rational_arithmetic(zero_sum, scale):
    rng = np.random.default_rng(1)
    for _ in range(20):
        leader, follower = rng.integers(-4, 5, (2, *rng.integers(1, 5, 2)))
        follower = -leader if zero_sum else follower
        game = stackga.make_game("matrix", leader=leader * scale, follower=follower * scale)
        result = stackga.make_solver("sse").solve(game)
        assert (result.status, list(table_faults(game, result))) == ("optimal", [])


@pytest.mark.parametrize("margin", [1e-6, 1e-7, 1e-8])
def test_a_reply_that_is_almost_best_is_not_drawn(margin):
    """HiGHS's default tolerance would let the leader count on the second column."""
    result = solve([[0, 100, 0], [0, 100, 0]], [[50, -margin, -50], [-50, -margin, 50]])
    assert (result.status, result.leader.utility) == ("optimal", 0)


def test_out_of_time_it_gives_bounds_that_hold():
    with pytest.warns(stackga.StackgaWarning, match="time limit"):
        result = solve([[2, 4], [1, 3]], [[1, 0], [0, 1]], time_limit=1e-9)
    assert (result.status, result.bounds) == ("bounded", (3, 4))


def test_a_huge_payoff_that_is_never_paid_widens_no_tolerance():
    result = solve([[2, 4, -1e15], [1, 3, -1e15]], [[1, 0, -1e15], [0, 1, -1e15]])
    assert (result.status, result.leader.utility) == ("optimal", pytest.approx(3.5))


def test_a_leader_with_a_budget_gets_marginals_a_support_and_schedules():
    game = stackga.FunctionGame(
        lambda guards, raid: -[3, 1][raid[0]] * (1 - guards[raid[0]]),
        stackga.BudgetPlayer(["gate", "wall"], 2, 1.0),
        stackga.ChoicePlayer(["gate", "wall"]),
        zero_sum=True,
    )
    solver = stackga.make_solver("sse", schedules=400)
    result = solver.solve(game)
    assert (result.status, result.leader.utility) == ("optimal", pytest.approx(-0.75))
    assert result.leader.strategy == pytest.approx({"gate": 0.75, "wall": 0.25})
    assert result.leader.cost == pytest.approx(1)
    assert [each["strategy"] for each in result.details["support"]] == [{"gate": 1}, {"wall": 1}]
    assert 270 < result.details["schedules"].count({"gate": 1}) < 330
    assert solver.report(result)[0].rows == [["75.00%", "gate"], ["25.00%", "wall"]]


def test_it_passes_the_conformance_checks_with_budgets_on_both_sides():
    games = [TableGame(seed, zero_sum=seed % 2 == 0) for seed in range(4)]
    assert {each.state for each in check_solver(stackga.make_solver("sse"), games)} == {"passed"}


@pytest.mark.parametrize(("zero_sum", "advice"), [(False, "'auto'"), (True, "'double_oracle'")])
def test_a_game_that_cannot_be_listed_is_refused(zero_sum, advice):
    game = TableGame(zero_sum=zero_sum)
    game.leader = stackga.BudgetPlayer(range(60))
    with pytest.raises(stackga.InputError, match=f"Use solver {advice}"):
        stackga.make_solver("sse").solve(game)

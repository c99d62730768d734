import numpy as np
import pytest

from stackga import BudgetPlayer, Game, InputError, StackgaWarning, make_game, make_solver
from stackga.running.recording import Recording
from stackga_rd.costs import costs_in_range
from support.games import TableGame, brute_response, feasible_rows
from support.reference import REFERENCE, assert_matches, game_of
from support.stress import random_game

pytestmark = pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")


def at_cost(game, cost):
    return game.with_follower(game.follower.with_unit_cost(cost))


@pytest.mark.parametrize("inner", ["cbbi", "exact"])
def test_it_matches_the_reference(inner):
    for row in REFERENCE["ieee9_rd"]:
        result = make_solver("rd", gamma_a_est=row["gamma_a_est"], inner=inner).solve(game_of(row))
        assert_matches(result, row)
        assert -result.details["estimated_utility"] == pytest.approx(
            row["estimated_attacker_utility"], abs=1e-6
        )


def test_theorem_1a_the_actual_utility_is_at_least_the_estimated():
    for seed in range(80):
        game = random_game(seed)
        estimate = game.follower.unit_cost * np.random.default_rng(seed).random()
        details = make_solver("rd", gamma_a_est=estimate).solve(game).details
        assert details["actual_utility"] >= details["estimated_utility"] - 2e-9, seed
        assert details["guaranteed_utility"] == details["estimated_utility"]


def test_mismatch_and_overspend_are_against_the_ideal_game():
    game = make_game("cbsg", gamma_a=1.5, gamma_d=0.1)
    solver, recording = make_solver("rd", compare_ideal=True), Recording()
    result, ideal = solver.solve(game, observer=recording), make_solver("cbbi").solve(game)
    details = result.details
    assert details["mismatch_percent"] == pytest.approx(
        100 * abs(result.leader.utility / ideal.leader.utility - 1)
    )
    assert 0 < details["overspend"] == pytest.approx(result.leader.cost - ideal.leader.cost)
    assert details["overspend_percent"] == pytest.approx(
        100 * (result.leader.cost / ideal.leader.cost - 1)
    )
    assert (result.status, result.bounds[1]) == ("bounded", ideal.leader.utility)
    assert [(name, params["follower_unit_cost"]) for name, params, _ in recording.children] == [
        ("estimated", 0),
        ("ideal", 1.5),
    ]
    assert recording.children[1][2].result.leader == ideal.leader
    assert f"Mismatch: {details['mismatch_percent']:.2f}%" in " ".join(
        solver.report(result)[0].lines
    )


def test_only_the_right_estimate_is_called_optimal_without_a_comparison():
    game = make_game("cbsg", gamma_a=0.75, gamma_d=0.45)
    assert make_solver("rd", gamma_a_est=0.75).solve(game).status == "optimal"
    cautious = make_solver("rd").solve(game)
    assert (cautious.status, cautious.details["choice_status"]) == ("heuristic", "optimal")
    assert cautious.bounds == (cautious.leader.utility, None)


def test_an_estimate_above_the_true_cost_voids_the_guarantee():
    with pytest.warns(StackgaWarning, match="guarantee is void"):
        result = make_solver("rd", gamma_a_est=1.5).solve(make_game("cbsg", gamma_a=0.3))
    assert result.details["guaranteed_utility"] is None
    assert result.details["actual_utility"] < result.details["estimated_utility"]


def test_doing_nothing_for_fear_of_certain_collapse_is_pointed_out():
    with pytest.warns(StackgaWarning, match="do nothing.*every defence collapses.*minimax_regret"):
        assert make_solver("rd").solve(make_game("cbsg")).leader.strategy == {}


@pytest.mark.parametrize("inner", ["cbbi", "exact"])
@pytest.mark.parametrize("make", [TableGame, lambda seed: TableGame(seed, True), random_game])
def test_minimax_regret_equals_brute_force(make, inner):
    costs = [0.1, 0.45, 0.9]
    for seed in range(15):
        game = make(seed)
        rows = feasible_rows(game.leader)
        secured = np.array(
            [[brute_response(at_cost(game, c), row)[1] for c in costs] for row in rows]
        )
        options = {"criterion": "minimax_regret", "gamma_a_values": costs, "inner": inner}
        result = make_solver("rd", **options).solve(game)
        scales = abs(secured.max(axis=0)) if result.details["regret"] == "relative" else 1
        regrets = ((secured.max(axis=0) - secured) / scales).max(axis=1)
        chosen = (rows == game.leader.row(result.leader.strategy)).all(axis=1).argmax()
        assert result.details["choice_status"] == "optimal", seed
        assert [regrets[chosen], result.details["max_regret"]] == pytest.approx(
            [regrets.min()] * 2, abs=1e-7
        ), seed


@pytest.mark.parametrize(("gamma_d", "percent"), [(0.45, 12), (0.75, 0), (1.5, 2)])
def test_minimax_regret_reaches_the_independent_models_worst_mismatch(gamma_d, percent):
    solver = make_solver("rd", criterion="minimax_regret", gamma_a_range=[0, 1.5])
    result = solver.solve(make_game("cbsg", gamma_d=gamma_d))
    assert round(100 * result.details["max_regret"]) == percent
    assert "from 0 to 1.5" in solver.report(result)[0].lines[0]


@pytest.mark.parametrize(("low", "high"), [(0, 1.5), (0.3, 0.5), (0.5, 0.5), (0, 0)])
def test_a_range_becomes_one_cost_for_each_different_attacker(low, high):
    player = BudgetPlayer("abc", 3, 1, [1, 0.7, 2])
    counts = [player.with_unit_cost(c).count() for c in costs_in_range(player, low, high)[0]]
    finely = {player.with_unit_cost(c).count() for c in np.linspace(low, high, 600)}
    assert sorted(counts) == sorted(finely)


def test_a_range_with_too_many_attackers_becomes_a_grid_with_a_warning():
    with pytest.warns(StackgaWarning, match="21 even steps"):
        costs, covered = costs_in_range(BudgetPlayer(range(200), 3), 0, 1)
    assert (len(costs), covered) == (21, False)


def test_tiny_weights_are_told_apart():
    costs, covered = costs_in_range(BudgetPlayer("ab", 2, 1e13, [1e-13, 2e-13]), 0, 2e13)
    assert (costs, covered) == (pytest.approx([1e13 / 3, 5e12, 1e13, 2e13]), True)


class Wide(Game):
    zero_sum = True
    leader, follower = BudgetPlayer(range(40), 2, 0.2), BudgetPlayer(range(40), 2, 0.1)

    def payoffs(self, leader_rows, follower_rows):
        unguarded = (1.0 - leader_rows) @ follower_rows.T
        return -unguarded, unguarded


def test_a_response_that_cannot_be_proven_is_searched_for_and_called_unproven():
    result = make_solver("rd", inner="bpega").solve(Wide())
    assert result.follower.cost <= 1 + 1e-9
    assert result.follower.utility >= 9
    assert (result.bounds, result.details["audit"]["state"]) == ((None, None), "none")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"gamma_a_est": -1}, "solver.gamma_a_est"),
        ({"inner": "cbb"}, "solver.inner: Unknown solver 'cbb'"),
        ({"inner": {"name": "exact", "gap": -1}}, "solver.inner.gap"),
        ({"criterion": "minimax_regret"}, "either gamma_a_range"),
        ({"gamma_a_range": [0, 1]}, "needs 'criterion: minimax_regret'"),
        ({"criterion": "minimax_regret", "gamma_a_range": [1, 0]}, "low end first"),
    ],
)
def test_bad_options_are_refused_with_their_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        make_solver("rd", **options)


def test_a_follower_without_a_budget_is_refused():
    with pytest.raises(InputError, match="follower with a budget"):
        make_solver("rd").solve(make_game("matrix", leader=[[1]], follower=[[1]]))

import numpy as np
import pytest

import stackga
from stackga import BudgetPlayer, InputError, StackgaWarning, make_game, make_solver
from stackga.running.recording import Recording
from stackga.solving import evaluator
from stackga_exact import scan
from support.games import TableGame, brute_equilibrium, brute_response
from support.reference import REFERENCE, assert_matches, game_of
from support.stress import random_game


@pytest.mark.parametrize("method", ["listed", "master", "scan"])
def test_it_matches_the_reference_on_the_9_bus_grid(method):
    for row in REFERENCE["ieee9"]:
        result = make_solver("exact", method=method).solve(game_of(row))
        assert result.status == "optimal"
        assert_matches(result, row)


@pytest.mark.slow
def test_its_proofs_lie_inside_the_39_bus_brackets():
    for row in REFERENCE["ieee39"]:
        game = game_of(row, "ieee39")
        listed, master = (make_solver("exact", method=m).solve(game) for m in ("listed", "master"))
        low, high = row["attacker_utility_within"]
        assert listed.status == master.status == "optimal", row
        assert low - 1e-6 <= listed.follower.utility <= high + 1e-6, row
        assert master.follower.utility == pytest.approx(listed.follower.utility, abs=2e-9), row
        assert master.leader.cost == pytest.approx(listed.leader.cost), row


@pytest.mark.parametrize("method", ["listed", "master", "scan"])
def test_it_equals_cbbi_on_random_voltage_games(method):
    # HiGHS rejects its own first answer on the last two.
    for seed in [*range(120), 281, 1212]:
        game = random_game(seed, 7, 4)
        truth = make_solver("cbbi").solve(game)
        result = make_solver("exact", method=method).solve(game)
        assert result.status == "optimal", seed
        assert result.leader.utility == pytest.approx(truth.leader.utility, abs=2e-9), seed
        assert result.leader.cost == pytest.approx(truth.leader.cost), seed
        if method != "master":
            assert result.leader.strategy == truth.leader.strategy, seed
            assert result.follower.strategy == truth.follower.strategy, seed


@pytest.mark.parametrize("tiny_batches", [False, True])
@pytest.mark.parametrize(("zero_sum", "method"), [(False, None), (True, None), (True, "scan")])
def test_it_equals_backward_induction_from_payoffs_alone(
    zero_sum, method, tiny_batches, monkeypatch
):
    if tiny_batches:
        monkeypatch.setattr(scan, "_STRATEGIES_AT_ONCE", 3)
        monkeypatch.setattr(evaluator, "_PAIRS_AT_ONCE", 2)
    for seed in range(50):
        game = TableGame(seed, zero_sum)
        leader_row, follower_row, utility, _ = brute_equilibrium(game)
        result = make_solver("exact", method=method).solve(game)
        assert (result.status, result.bounds) == ("optimal", (utility, utility)), seed
        assert result.leader.strategy == game.leader.describe(leader_row), seed
        assert result.follower.strategy == game.follower.describe(follower_row), seed


@pytest.mark.filterwarnings("ignore:The time ran out")
@pytest.mark.parametrize("method", ["listed", "master", "scan"])
@pytest.mark.parametrize("options", [{"gap": 0.1}, {"time_limit": 1e-9}])
def test_bounds_hold_when_it_stops_early(method, options):
    unproven = 0
    for seed in range(80):
        game = random_game(seed, 6, 4)
        result = make_solver("exact", method=method, **options).solve(game)
        floor, ceiling = result.bounds
        assert floor <= brute_response(game, game.leader.row(result.leader.strategy))[1] + 1e-9
        assert ceiling >= make_solver("cbbi").solve(game).leader.utility - 2e-9
        if "gap" in options:
            assert ceiling - floor <= 0.1 * abs(ceiling) + 1e-9
        if result.status != "optimal":
            unproven += 1
            assert result.details["stopped_by"] in options
    assert unproven


def test_running_out_of_time_is_said():
    game = make_game("cbsg", grid="ieee39", control_buses="top:20", gamma_a=0.3, gamma_d=0.1)
    with pytest.warns(StackgaWarning, match="time_limit"):
        assert make_solver("exact", time_limit=1e-9).solve(game).status == "bounded"


def test_the_bounds_are_curves_that_close_in():
    game = make_game("cbsg", grid="case118", gamma_a=0.4, gamma_d=0.2)
    recording = Recording()
    result = make_solver("exact").solve(game, observer=recording)
    lower, upper = (
        np.array(recording.curves()[f"{side}_bound"])[:, 1] for side in ("lower", "upper")
    )
    assert (result.status, result.details["method"]) == ("optimal", "master")
    assert (np.diff(lower) >= -1e-9).all() and (np.diff(upper) <= 1e-9).all()
    assert lower[0] < upper[0]
    assert [lower[-1], upper[-1]] == pytest.approx(result.bounds, abs=2e-9)
    assert game.leader.describe(recording.incumbents[-1][1]) == result.leader.strategy


@pytest.mark.parametrize(
    ("side", "cause"), [("leader", "leader strategies"), ("follower", "no best")]
)
def test_a_hopeless_search_is_refused_at_once(side, cause):
    game = TableGame()
    setattr(game, side, BudgetPlayer(range(60), 3))
    with pytest.raises(InputError, match=f"{cause}.*bpega_plus"):
        make_solver("exact").solve(game)


@pytest.mark.parametrize(("zero_sum", "cause"), [(False, "zero-sum"), (True, "no master")])
def test_a_method_that_the_game_cannot_serve_is_refused(zero_sum, cause):
    with pytest.raises(InputError, match=cause):
        stackga.make_solver("exact", method="master").solve(TableGame(zero_sum=zero_sum))

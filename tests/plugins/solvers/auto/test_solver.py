import time

import numpy as np
import pytest

import stackga
from stackga import BudgetPlayer, Game, InputError, make_game, make_solver
from stackga.output.terminal.report import run_report
from support.simulators import loss, players
from support.targets import security_game


class Mismatch(Game):
    def __init__(self, size, zero_sum):
        self.leader = self.follower = BudgetPlayer(range(size), 2)
        self.zero_sum = zero_sum

    def payoffs(self, leader_rows, follower_rows):
        unguarded = (1.0 - leader_rows) @ follower_rows.T
        return -unguarded, unguarded


@pytest.mark.filterwarnings("ignore:The follower's response could not be audited")
@pytest.mark.parametrize(
    ("make", "chosen", "status"),
    [
        (lambda: make_game("cbsg"), "cbbi", "optimal"),
        (lambda: make_game("cbsg", grid="ieee39", gamma_a=0.2), "exact", "optimal"),
        (lambda: make_game("cbsg", grid="case118", gamma_a=0.2, gamma_d=0.1), "exact", "optimal"),
        (lambda: Mismatch(12, zero_sum=True), "exact", "optimal"),
        (lambda: Mismatch(12, zero_sum=False), "bpega_plus", "heuristic"),
    ],
)
def test_it_chooses_by_size_and_abilities_and_says_which(make, chosen, status):
    solver = make_solver()
    result = solver.solve(make())
    assert (result.details["auto"]["solver"], result.status) == (chosen, status)
    assert result.params["solver.name"] == "auto"
    assert f"auto chose {chosen}" in solver.report(result)[0].lines[0]


def test_its_limits_reach_exact():
    result = make_solver("auto", gap=0.02).solve(make_game("cbsg", grid="ieee39", gamma_a=0.2))
    assert result.details["auto"]["options"]["gap"] == 0.02


@pytest.mark.parametrize(
    ("game", "options"),
    [("random_patrol", {"steps": 4}), ("random_schedules", {"targets": 8, "resources": 2})],
)
def test_patrols_and_schedules_are_answered_in_mixed_strategies(game, options):
    game = make_game(game, **options)
    result = make_solver().solve(game)
    assert (result.details["auto"]["solver"], result.status) == ("sse", "optimal")
    assert "pure_only" not in result.details
    pure = make_solver(mixed=False).solve(game)
    assert (pure.details["auto"]["solver"], pure.details["pure_only"]["solver"]) == ("cbbi", "sse")
    assert result.leader.utility > pure.leader.utility + 0.01


def test_a_quantal_attacker_goes_to_sse_whose_refusal_is_passed_on():
    payoffs = np.array([[[2.0, 1]], [[-4, -2]], [[-1, -1]], [[5, 3]]])
    attacker = {"model": "quantal", "rationality": 1}
    assert (
        "assuming_rational"
        in make_solver().solve(security_game(payoffs, attacker=attacker)).details
    )
    with pytest.raises(InputError, match="hurts the defender"):
        make_solver().solve(security_game(-payoffs, attacker=attacker))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
def test_a_patrol_that_is_too_long_to_list_still_gets_a_mixture(monkeypatch):
    def on_a_small_budget(name, **options):
        return make_solver(name, **options, **({} if name == "sse" else {"max_evaluations": 2000}))

    monkeypatch.setattr("stackga_auto.solver.make_solver", on_a_small_budget)
    result = make_solver().solve(make_game("random_patrol", rows=5, columns=5, steps=14))
    assert result.details["auto"]["solver"] == "bpega_mixed"
    assert "too many for sse to list" in result.details["auto"]["reason"]
    assert len(result.details["support"]) > 1


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]]), "sse"),
        (lambda: security_game(np.array([[[2.0, 1]], [[-4, -2]], [[-1, -1]], [[5, 3]]])), "sse"),
        (lambda: make_game("random_interdiction", items=5), "double_oracle"),
    ],
)
def test_a_pure_answer_says_so_and_names_a_solver_that_does_better(make, named):
    game, solver = make(), make_solver()
    result = solver.solve(game)
    note = result.details["pure_only"]["note"]
    assert "the best pure strategy" in note
    assert f"'{named}'" in note
    assert note in [line for section in run_report(game, solver, result) for line in section.lines]
    assert make_solver(named).solve(game).leader.utility > result.leader.utility


@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
@pytest.mark.parametrize(
    ("sites", "is_zero_sum", "has_oracle", "chosen"),
    [
        (9, True, False, "cbbi"),
        (30, True, False, "exact"),
        (30, False, False, "bpega_plus"),
        (60, False, True, "bpega_mixed"),
    ],
)
def test_whichever_solver_it_picks_gets_the_time_limit(sites, is_zero_sum, has_oracle, chosen):
    """Each would take minutes without it, and the GA's audit too."""

    def pay(guarded, raided):
        time.sleep(0.005)
        return loss(guarded, raided), -loss(guarded, raided)

    game = stackga.FunctionGame(pay, *players(sites, 4, 5), zero_sum=is_zero_sum)
    if has_oracle:
        game.weighted_oracle = lambda *_: None
    result = stackga.make_solver("auto", time_limit=0.3).solve(game)
    assert (result.details["auto"]["solver"], result.details["stopped_by"]) == (
        chosen,
        "time_limit",
    )
    assert result.details["calls"]["total"] < 400

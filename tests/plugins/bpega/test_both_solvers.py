"""What bpega and bpega_plus both promise."""

import json
import os
import random
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import stackga
from stackga import BudgetPlayer, ChoicePlayer, FunctionGame, InputError, StackgaWarning
from stackga.evaluation import Evaluator
from stackga.testing import check_solver
from support.games import TableGame, brute_response
from support.genetic import Log, Raid

pytestmark = pytest.mark.parametrize("name", ["bpega", "bpega_plus"])


def solver(name, **options):
    return stackga.make_solver(name, **{"max_evaluations": 2000, **options})


def test_passes_the_conformance_checks(name):
    check_solver(stackga.make_solver(name))


@pytest.mark.parametrize("spite", [False, True])
def test_no_pair_is_evaluated_twice_and_each_is_counted(name, spite):
    game = Raid(bend=1.3, spite=spite)
    result = solver(name).solve(game)
    assert set(game.seen.values()) == {1}
    assert len(game.seen) == result.evaluations + result.details["audit"]["evaluations"]


@pytest.mark.parametrize("spite", [False, True])
def test_only_feasible_strategies_meet_the_game(name, spite):
    game = Raid(spite=spite, unit_cost=0.7)
    solver(name, mutation_rate=0.5).solve(game)
    for player, keys in zip(
        (game.leader, game.follower), zip(*game.seen, strict=True), strict=True
    ):
        rows = np.frombuffer(b"".join(set(keys)), np.int64).reshape(-1, 7)
        assert player.feasible(rows).all()


@pytest.mark.parametrize("budget", [1, 2, 7, 31, 100, 640])
@pytest.mark.parametrize("spite", [False, True])
def test_any_budget_holds_and_buys_an_answer(name, budget, spite):
    game, log = Raid(spite=spite), Log()
    result = solver(name, max_evaluations=budget).solve(game, observer=log)
    assert 0 < result.evaluations <= budget
    assert result.details["stopped_by"] == "max_evaluations" or budget == 1
    counts = [count for count, _ in log.incumbents]
    assert counts == sorted(counts) and counts[-1] <= budget
    assert log.incumbents[-1][1] == game.leader.row(result.leader.strategy).tolist()


@pytest.mark.parametrize("seed", range(6))
def test_the_reported_response_is_the_true_one(name, seed):
    game = TableGame(seed, zero_sum=seed % 2 == 0)
    result = solver(name, max_evaluations=12).solve(game, seed)
    row, utility, reply_utility = brute_response(game, game.leader.row(result.leader.strategy))
    assert result.follower.strategy == game.follower.describe(row)
    assert (result.leader.utility, result.follower.utility) == (utility, reply_utility)
    assert (result.status, result.bounds) == ("heuristic", (utility, None))
    believed = result.details["unaudited"]["follower"]["utility"]
    assert result.details["audit"]["follower_gain"] == reply_utility - believed


def test_a_result_that_cannot_be_audited_says_so(name):
    with pytest.warns(StackgaWarning, match="could not be audited"):
        result = solver(name, max_evaluations=300).solve(Raid(sites=40, unit_cost=0.1))
    assert result.details["audit"]["state"] == "none"
    assert result.bounds == (None, None)


def test_the_games_own_abilities_serve_only_the_audit(name):
    calls = []

    class Able(Raid):
        def best_response(self, leader_row, stop):
            calls.append(len(self.seen))
            return Evaluator(Raid()).enumerated_response(leader_row, stop)

    result = solver(name).solve(Able())
    assert calls == [result.evaluations]
    assert result.leader == solver(name).solve(Raid()).leader


def test_the_same_seed_gives_the_same_run_in_another_process(name):
    program = f"""
import json, random, stackga
from support.genetic import Log, Raid
log = Log()
result = stackga.make_solver({name!r}, max_evaluations=2000).solve(Raid(bend=1.3), 5, log)
print(json.dumps([result.to_dict() | {{"seconds": 0}}, log.steps]))
"""
    environment = {**os.environ, "PYTHONHASHSEED": "77", "PYTHONPATH": os.pathsep.join(sys.path)}
    output = subprocess.check_output([sys.executable, "-c", program], env=environment)
    here, other = Log(), Log()
    result = solver(name).solve(Raid(bend=1.3), 5, here)
    assert json.loads(output) == [replace(result, seconds=0).to_dict(), here.steps]
    solver(name).solve(Raid(bend=1.3), 6, other)
    assert other.steps != here.steps


def test_the_callers_random_state_survives_even_a_failure(name):
    def draws():
        return random.random(), np.random.random()

    def reseed():
        random.seed(1)
        np.random.seed(2)

    reseed()
    expected = draws()
    reseed()
    solver(name, generations=2).solve(Raid())
    with pytest.raises(InputError):
        solver(name, mutation=lambda individual: 1 / 0).solve(Raid())
    assert draws() == expected


def test_an_observer_that_draws_random_numbers_changes_nothing(name):
    class Gambler(Log):
        def on_step(self, step, metrics):
            super().on_step(step, metrics)
            random.random()
            np.random.random()

    logs = Log(), Gambler()
    for log in logs:
        solver(name, generations=4).solve(Raid(), 3, log)
    assert logs[0].steps == logs[1].steps


def test_every_generation_is_reported(name):
    log = Log()
    result = solver(name, generations=3).solve(Raid(), observer=log)
    assert log.progress == [(0, 3), (1, 3), (2, 3), (3, 3)]
    assert log.curve("evaluations")[-1] == result.evaluations
    for role in ("leader", "follower"):
        assert all(0 < share <= 1 for share in log.curve(f"{role}_diversity"))
        best, mean = (np.array(log.curve(f"{role}_{kind}_fitness")) for kind in ("best", "mean"))
        assert np.isfinite(mean).all() and (best >= mean - 1e-9).all()


@pytest.mark.parametrize(
    "player",
    [
        ChoicePlayer(["only"]),
        ChoicePlayer(list("abcde")),
        BudgetPlayer(range(3), 2, 5.0),
        BudgetPlayer(range(3), [1, 2, 1]),
        BudgetPlayer(range(2), 3, 1.0, [0, 1]),
        BudgetPlayer(["wide"], 300, 2.0),
    ],
    ids=["no choice", "one variable", "no budget left", "fixed", "free variable", "many levels"],
)
@pytest.mark.parametrize("zero_sum", [True, False])
def test_degenerate_players(name, player, zero_sum):
    def payoff(ours, theirs):
        return ours.sum() - theirs.sum() if zero_sum else (ours.sum(), theirs.sum())

    game = FunctionGame(payoff, player, player, zero_sum=zero_sum)
    result = solver(name, generations=11).solve(game)
    best = max(np.vstack(list(player.strategies())).sum(axis=1))
    assert player.row(result.follower.strategy).sum() == best
    if name == "bpega_plus":
        assert player.row(result.leader.strategy).sum() == best


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"leader_population": 7}, "solver.leader_population: a population size must be even"),
        ({"follower_population": 0}, "solver.follower_population"),
        ({"mutation_rate": 1.5}, "solver.mutation_rate"),
        ({"crossover_probability": float("nan")}, "solver.crossover_probability"),
        ({"generations": None, "max_evaluations": None}, "cannot both be null"),
        ({"generation": 3}, "Did you mean 'generations'"),
        ({"leader": {"mutaton": "creep"}}, "solver.leader: .*Did you mean 'mutation'"),
    ],
)
def test_bad_options_are_named(name, options, message):
    with pytest.raises(InputError, match=message):
        solver(name, **options)


@pytest.mark.parametrize("seed", [-1, 1.5, None])
def test_a_bad_seed_is_refused(name, seed):
    with pytest.raises(InputError, match="A seed must be a whole number"):
        solver(name).solve(Raid(), seed)

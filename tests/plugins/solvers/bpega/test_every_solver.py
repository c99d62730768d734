"""What every genetic solver promises."""

import json
import os
import random
import signal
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

pytestmark = pytest.mark.parametrize("name", ["bpega", "bpega_archive", "bpega_plus"])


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
    assert game.met_only_feasible()


@pytest.mark.parametrize("budget", [1, 2, 7, 31, 100, 640])
@pytest.mark.parametrize("spite", [False, True])
def test_any_budget_holds_and_buys_an_answer(name, budget, spite):
    game, log = Raid(9, spite=spite), Log()  # Too large to finish within these budgets.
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


@pytest.mark.slow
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


def numpy_mutation(individual):
    individual[np.random.randint(len(individual))] = int(np.random.normal() > 0)
    return (individual,)


@pytest.mark.parametrize("mutation", ["reset", numpy_mutation])
def test_an_observer_that_draws_random_numbers_changes_nothing(name, mutation):
    class Gambler(Log):
        def on_step(self, step, metrics):
            super().on_step(step, metrics)
            random.random()
            np.random.random()

    logs = Log(), Gambler()
    for log in logs:
        solver(name, generations=4, mutation=mutation).solve(Raid(), 3, log)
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
        ({"stop": "early"}, "solver.stop: should be module:function"),
        ({"stop": lambda: True}, r"The stop rule .* must take \(generation, metrics\)"),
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


def test_each_sources_children_and_successes_are_curves(name):
    log = Log()
    result = solver(name, generations=5).solve(Raid(), observer=log)
    for role in ("leader", "follower"):
        last, whole = log.steps[-1], result.details["operators"][role]["all"]
        assert 0 < last[f"{role}_crossover_children"] >= last[f"{role}_crossover_successes"]
        if name != "bpega_plus":
            for count, key in [("children", "children"), ("successes", "improved")]:
                sources = ("copy", "crossover", "mutation")
                assert sum(last[f"{role}_{each}_{count}"] for each in sources) == whole[key]
    assert ("leader_neighbours_children" in last) <= (name == "bpega_plus")


@pytest.mark.parametrize("calls", [1, 2, 12])
def test_an_interrupt_ends_it_before_the_next_payoff(name, calls):
    class Interrupting(Raid):
        left = calls

        def payoffs(self, leader_rows, follower_rows):
            self.left -= 1
            if self.left == 0:
                signal.raise_signal(signal.SIGINT)
                self.paid = len(self.seen) + len(leader_rows) * len(follower_rows)
            return super().payoffs(leader_rows, follower_rows)

    game = Interrupting()
    with pytest.raises(KeyboardInterrupt) as caught:
        solver(name).solve(game)
    result = caught.value.result
    assert (result.details["stopped_by"], result.evaluations) == ("interrupt", game.paid)


def test_a_time_limit_that_has_passed_still_buys_an_answer(name):
    result = solver(name, generations=None, max_evaluations=None, time_limit=1e-9).solve(Raid())
    assert result.details["stopped_by"] == "time_limit" and 0 < result.evaluations <= 8


def test_a_stop_rule_sees_each_generations_figures(name):
    class Third:
        calls = 0

        def __call__(self, generation, metrics, progress):
            self.calls += 1
            assert progress == metrics["evaluations"] / 9000 and self.calls == generation + 1
            return self.calls == 3

    stopping = solver(name, stop=Third(), generations=None, max_evaluations=9000)
    for seed in (0, 1):
        details = stopping.solve(Raid(), seed).details
        assert (details["stopped_by"], details["generations"]) == ("stop", 2)


def test_it_starts_from_a_result_in_any_form(name, tmp_path):
    game = Raid()
    proven = stackga.make_solver("exact").solve(game)
    (tmp_path / "result.json").write_text(json.dumps(proven.to_dict()))
    row = game.leader.row(proven.leader.strategy)
    forms = [proven, tmp_path / "result.json", proven.leader.strategy, row, {"leader": [row]}]
    for form in forms:
        started = solver(name, start_from=form, max_evaluations=1)
        assert started.solve(game).leader == proven.leader
        assert stackga.make_solver(name, **started.spec()).spec() == started.spec()
    assert solver(name, max_evaluations=1).solve(game).leader != proven.leader
    paired = solver(name, start_from=proven, max_evaluations=1).solve(game)
    assert paired.details["audit"]["follower_gain"] == 0


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ({"gate": 1}, "start_from, for the leader: Unknown variable 'gate'"),
        ({"follower": [2] * 7}, "for the follower: .* is not feasible"),
        ([0, 1], "not a level for each of 7 variables"),
        ([0.5] * 7, "not a level for each of 7 variables"),
        ({"leeder": [{"0": 1}]}, "start_from: should be a result"),
        ([[0] * 7] * 21, "more strategies than leader_population"),
        (__file__, "is not a result.json"),
    ],
)
def test_a_bad_start_is_named(name, start, message):
    with pytest.raises(InputError, match=message):
        solver(name, start_from=start).solve(Raid())

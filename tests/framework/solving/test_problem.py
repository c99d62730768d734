"""A solver that is a function of a Problem. The game counts its own calls, to check the meter."""

import copy
import math
import pickle
import random
import signal
import sys
import time
from contextlib import suppress
from functools import partial

import numpy as np
import pytest

import stackga
from stackga import InputError, StackgaWarning, make_solver
from stackga.evaluation import BudgetSpent, Evaluator
from stackga.running.discovery.catalogue import describe
from stackga.testing import CheckFailed, check_solver
from stackga_bpega.memory import PairMemory
from support.pages import blocks_of
from support.simulators import loss, noisy_raid, raid


class Counted(stackga.Game):
    zero_sum = True

    def __init__(self, sites=10):
        self.leader = self.follower = stackga.BudgetPlayer(range(sites), 2, 1 / 3)
        self.asked = []

    def payoffs(self, leader_rows, follower_rows):
        self.asked += [(*row, *reply) for row in leader_rows for reply in follower_rows]
        loot = (1 - leader_rows) * np.arange(1.0, len(self.leader.labels) + 1) @ follower_rows.T
        return -loot, loot


class Incumbents(stackga.Observer):
    def __init__(self):
        self.heard = []

    def on_incumbent(self, evaluations, leader_row):
        self.heard.append((evaluations, leader_row.tolist()))
        random.random(), np.random.random()


NOTHING, LAST = [0] * 10, [0] * 9 + [1]


def sampler(problem, panel=20):
    attacks, best = problem.follower.sample(problem.rng, panel), -math.inf
    while True:
        row = problem.leader.sample(problem.rng, 1)
        value = problem.payoffs(row, attacks)[0].min()
        if value > best:
            best = value
            problem.recommend(row[0])


def draw(problem):
    return problem.payoffs(*(each.sample(problem.rng, 3) for each in (problem.leader,) * 2))


def solved(function, game=None, seed=0, observer=None, **options):
    return make_solver(function, **options).solve(game or Counted(), seed, observer)


def answer(result):
    return result.leader, result.follower, result.evaluations


def test_the_meter_agrees_with_the_game_and_keeps_to_the_budget():
    game = Counted()
    result = solved(sampler, game, max_evaluations=500, audit=False)
    assert 480 < result.evaluations == len(game.asked) == len(set(game.asked)) <= 500
    assert (result.details["stopped_by"], result.bounds) == ("max_evaluations", (None, None))


def test_repeats_are_free_and_every_table_is_the_games_own():
    game, twin, rng = Counted(4), Counted(4), np.random.default_rng(0)

    def search(problem):
        for _ in range(40):
            rows, replies = (game.leader.sample(rng, rng.integers(1, 5)) for _ in range(2))
            tables = problem.payoffs(rows.tolist(), replies.astype(float))
            assert np.array_equal(tables, twin.payoffs(rows, replies))
            assert problem.evaluations == len(set(twin.asked)) == len(game.asked)
            tables[0][:] = 99  # This must not reach the memory.
        assert problem.payoffs([], replies)[0].shape == (0, len(replies))
        problem.recommend(rows[0])

    assert solved(search, game).evaluations < len(twin.asked)


def test_the_audit_corrects_a_recommendation_and_pays_for_no_known_pair():
    def flattered(problem):
        problem.payoffs(LAST, [NOTHING, LAST])
        problem.recommend(LAST)

    game = Counted()
    result = solved(flattered, game)
    assert result.details["unaudited"]["leader"]["utility"] == 0
    assert result.leader.utility == result.bounds[0] == -(9 + 8 + 7)
    assert len(game.asked) == game.follower.count() == 2 + result.details["audit"]["evaluations"]
    assert (result.evaluations, result.details["stopped_by"]) == (2, "finished")


@pytest.mark.parametrize("audit", [True, False])
def test_a_recommendation_that_met_no_response_is_not_charged(audit):
    game = Counted()
    result = solved(lambda problem: problem.recommend(LAST), game, audit=audit)
    assert (result.evaluations, result.details["audit"]["evaluations"]) == (0, len(game.asked))
    assert result.bounds[0] == (-24 if audit else None)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ([1] * 10, "infeasible"),
        ([256] + [0] * 9, "from 0 to 1, not 256"),
        ([-1] + [0] * 9, "not -1"),
        ([0.5] + [0] * 9, "not 0.5"),
        ([math.nan] * 10, "not nan"),
        ([0] * 9, "10 whole numbers"),
        ([NOTHING, [0]], "10 whole numbers"),
        (["0"] * 10, "10 whole numbers"),
        (None, "10 whole numbers"),
    ],
)
def test_what_is_no_strategy_is_refused_every_time_and_costs_nothing(row, message):
    game = Counted()
    problem = stackga.Problem(Evaluator(game), 10)
    calls = partial(problem.payoffs, NOTHING), partial(problem.payoffs, follower_rows=NOTHING)
    for call in (*calls, problem.recommend) * 2:
        with pytest.raises(InputError, match=message):
            call(row)
    assert (problem.evaluations, game.asked) == (0, [])


def test_a_problem_of_a_solver_class_can_spend_its_last_pair_but_no_more():
    problem = stackga.Problem(Evaluator(Counted()), 2)
    with pytest.raises(BudgetSpent):
        problem.payoffs([NOTHING, LAST], [NOTHING, LAST])
    copy.deepcopy(problem).payoffs(NOTHING, [NOTHING, LAST, LAST])
    with pytest.raises(BudgetSpent):
        problem.unremembered(np.array([NOTHING]), np.array([LAST]))
    with pytest.raises(InputError, match="one strategy"):
        problem.recommend([NOTHING, LAST])
    assert problem.evaluations == 2
    assert issubclass(PairMemory, stackga.Problem)


def test_the_global_generators_follow_the_seed_alone_and_are_given_back():
    def search(problem):
        for _ in range(5):
            rng = np.random.default_rng([random.getrandbits(32), np.random.randint(1000)])
            problem.recommend(problem.leader.sample(rng, 1))

    before = random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2]
    first, heard = solved(search), Incumbents()
    assert answer(solved(search, observer=heard)) == answer(first) != answer(solved(search, seed=1))
    assert heard.heard[-1] == (0, Counted().leader.row(first.leader.strategy).tolist())
    assert before == (
        random.getstate(),
        np.random.get_state()[1].tolist(),
        np.random.get_state()[2],
    )


def bare(problem):
    problem.recommend(LAST)
    while True:
        try:
            draw(problem)
        except:  # noqa: E722
            problem.recommend(NOTHING)


def doubly_bare(problem):
    problem.recommend(LAST)
    while True:
        with suppress(BaseException):
            try:
                draw(problem)
            except BaseException:
                problem.recommend(NOTHING)


def in_a_helper(problem):
    problem.recommend(LAST)
    with suppress(BaseException):
        doubly_bare(problem)


@pytest.mark.parametrize("function", [bare, doubly_bare, in_a_helper])
def test_a_function_that_swallows_the_end_gains_nothing_and_is_ended(function):
    game, tracer = Counted(), sys.gettrace()
    with pytest.warns(StackgaWarning, match="caught the end"):
        result = solved(function, game, max_evaluations=50, audit=False)
    assert (result.leader.strategy, result.details["stopped_by"]) == ({"9": 1}, "max_evaluations")
    assert len(game.asked) <= 51  # The last is where the audit would start.
    assert sys.gettrace() is tracer


@pytest.mark.filterwarnings("error")
def test_the_end_passes_except_exception_and_a_finally_clause_can_give_the_answer():
    def search(problem):
        try:
            while True:
                with suppress(Exception):
                    draw(problem)
        finally:
            problem.recommend(LAST)

    assert solved(search, max_evaluations=50).leader.strategy == {"9": 1}


def test_an_error_of_the_games_or_the_functions_is_never_lost():
    def swallowing(problem):
        problem.recommend(problem.leader.sample(problem.rng, 1))
        while True:
            with suppress(Exception):
                draw(problem)

    with pytest.raises(ZeroDivisionError):
        solved(swallowing, raid(lambda guarded, raided: 1 / 0), audit=False)
    with pytest.raises(KeyError):
        solved(lambda problem: (problem.recommend(LAST), {}["key"]))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (draw, "returned after"),
        (partial(sampler, panel=50), r"stopped \(max_evaluations\) after 0"),
    ],
)
def test_a_function_that_never_recommends_is_told_so(function, message):
    with pytest.raises(InputError, match=f"{message}.*problem.recommend"):
        solved(function, max_evaluations=10)


@pytest.mark.parametrize("step", ["repeat", "recommend", "infeasible"])
def test_a_loop_that_pays_for_nothing_stalls(step):
    def search(problem):
        problem.recommend(LAST)
        while step == "recommend":
            problem.recommend(LAST)
        while True:
            with suppress(InputError):
                problem.payoffs(LAST if step == "repeat" else [2] * 10, LAST)

    assert solved(search).details["stopped_by"] == "stalled"


def test_many_repeats_between_new_pairs_are_no_stall():
    def search(problem):
        for row in (NOTHING, LAST, [1] + [0] * 9):
            for _ in range(900):
                problem.payoffs(row, [LAST] * 50)
        problem.recommend(LAST)

    assert solved(search).details["stopped_by"] == "finished"


def test_the_time_limit_ends_even_free_repeats():
    def search(problem):
        problem.recommend(LAST)
        while problem.stop.seconds_left():
            pass
        problem.recommend(NOTHING)

    result = solved(search, time_limit=0.2, max_evaluations=None)
    assert (result.leader.strategy, result.details["stopped_by"]) == ({"9": 1}, "time_limit")


@pytest.mark.slow
def test_a_payoff_that_hangs_is_given_up_and_the_recommendation_is_kept():
    def hangs_once(guarded, raided):
        calls.append(None)
        if len(calls) == 30:
            time.sleep(100)
        return loss(guarded, raided)

    calls = []
    with pytest.warns(StackgaWarning, match="still running"):
        result = solved(sampler, raid(hangs_once), time_limit=0.5)
    assert (result.details["stopped_by"], result.evaluations) == ("time_limit", 29)


def test_a_stopped_run_resumes_from_its_journal(workdir, no_images):
    def stopped(problem):
        problem.recommend(problem.leader.sample(problem.rng, 1))
        draw(problem)
        if not (workdir / "stopped").exists():
            (workdir / "stopped").touch()
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        stackga.solve(raid(), stopped)
    result = stackga.solve(raid(), stopped, resume=True)
    assert result.details["calls"]["from_journal"] >= result.evaluations > 0


def test_an_interrupt_keeps_the_audited_recommendation():
    def search(problem):
        problem.recommend(LAST)
        draw(problem)
        signal.raise_signal(signal.SIGINT)
        sampler(problem)

    with pytest.raises(KeyboardInterrupt) as caught:
        solved(search)
    result = caught.value.result
    assert (result.leader.strategy, result.leader.utility) == ({"9": 1}, -24)
    assert result.details["stopped_by"] == "interrupt"


def test_a_noisy_game_charges_each_sample_and_estimates_the_answer_within_the_budget():
    samples = []

    def search(problem):
        row, reply = (each.sample(problem.rng, 1) for each in (problem.leader, problem.follower))
        problem.recommend(row)
        while True:
            samples.extend(problem.payoffs(row, [reply[0]] * 2)[0][0])

    result = solved(search, noisy_raid(), max_evaluations=200)
    assert (len(set(samples)), result.evaluations, result.bounds) == (170, 200, (None, None))
    assert result.details["estimated_payoffs"]["samples"] == 30


@pytest.mark.slow
@pytest.mark.parametrize("game", [raid, noisy_raid])
def test_workers_give_the_same_answer(game):
    alone, shared = (solved(sampler, game(), max_evaluations=200, workers=n) for n in (1, 2))
    assert answer(alone) == answer(shared)


def test_its_parameters_are_options_beside_the_usual_ones():
    solver = make_solver(partial(sampler, panel=5), time_limit=9)
    usual = {"workers": 1, "audit": True, "max_evaluations": 18_000, "time_limit": 9}
    assert solver.spec() == {"name": f"{__name__}:sampler", "panel": 5, **usual}
    assert pickle.loads(pickle.dumps(solver)).spec() == solver.spec()
    for options, message in [
        ({"panels": 5}, "unknown key 'panels'.*panel"),
        ({"max_evaluation": 5}, "max_evaluations"),
        ({"max_evaluations": 0}, "solver.max_evaluations"),
    ]:
        with pytest.raises(InputError, match=message):
            make_solver(sampler, **options)
    with pytest.raises(InputError, match="first parameter is 'problem'"):
        make_solver(lambda game: None)


def test_a_function_may_name_the_budget_or_take_any_key():
    seen = []

    def search(problem, max_evaluations=7, **more):
        seen.append((problem.max_evaluations, max_evaluations, more))
        problem.recommend(LAST)

    solved(search, audit=False)
    solved(search, max_evaluations=9, depth=2)
    assert seen == [(7, 7, {}), (9, 9, {"depth": 2})]


def test_a_file_names_it_and_a_factory_with_a_key_called_problem_is_still_a_factory(workdir):
    (workdir / "mine.py").write_text(
        "import stackga\n"
        "def first(problem, place=0):\n"
        "    problem.recommend(next(problem.leader.strategies())[place])\n"
        "def factory(problem):\n"
        "    return stackga.make_solver(problem)\n"
    )
    assert solved("mine.py:first", place=1).leader.strategy == {"9": 1}
    assert solved("mine.py:factory", Counted(3), problem="cbbi").status == "optimal"
    keys = [each.key for each in describe("solver", "mine.py:first").options]
    assert keys == ["place", "workers", "audit", "max_evaluations", "time_limit"]


def test_it_is_logged_as_any_solver_is(workdir, no_images):
    game, section = Counted(5), {"name": sampler, "panel": 4, "max_evaluations": 40}
    result = stackga.run({"game": game, "solver": section})
    assert (result.params["solver.panel"], stackga.load(result.run_id)) == (4, result)
    assert stackga.solve(game, sampler).params["solver.name"] == f"{__name__}:sampler"


def test_the_checks_fail_a_function_with_its_own_chance():
    def unseeded(problem):
        problem.recommend(problem.leader.sample(np.random.default_rng(), 1))

    with pytest.raises(CheckFailed, match="determinism"):
        check_solver(unseeded)


@pytest.mark.filterwarnings("ignore:A class named")
@pytest.mark.parametrize(
    "name", ["climb.py:hill_climb", "coevolve.py:coevolve", "asked.py:pymoo_ga"]
)
def test_the_manuals_functions_repeat_and_beat_their_first_answers(name, workdir):
    for file, _, text in blocks_of("plugins"):
        if name.startswith(f"{file}:"):
            (workdir / file).write_text(text)
    gains = []
    for seed in range(4):
        game, heard = Counted(12), Incumbents()
        result = solved(name, game, seed, heard, max_evaluations=6000)
        first = game.payoffs(np.array([heard.heard[0][1]]), next(game.follower.strategies()))
        gains.append(result.bounds[0] - first[0].min())
    assert answer(solved(name, game, seed, max_evaluations=6000)) == answer(result)
    assert sum(gains) > 0

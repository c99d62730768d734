"""Answers that cannot be audited, against variants that find only weak attacks."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import stackga
from stackga.studies.compare.judge.answers import Judge, Secured
from stackga.studies.compare.judge.challenge import Challenge, strongest_attacks
from stackga.studies.compare.plan.planning import Slot
from stackga.studies.compare.run.rating import rated
from support import honeynet
from support.games import TableGame, brute_response, feasible_rows
from support.store import client, logged_runs
from support.trials import compared, trial

pytestmark = pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")

SMALL = {"layers": 7, "width": 9, "pots": 6}
GAME = {"name": "honeynet.py:Plain", **SMALL}


def pure(row):
    return (tuple(row),), (1.0,)


def rate(game, results, search=600):
    def attack(challenges):
        return {slot: strongest_attacks(game, each) for slot, each in challenges.items()}

    runs = {Slot("a", 0, n): Judge(game).judged(each, []) for n, each in enumerate(results)}
    return list(rated(runs, search, attack).values())


@pytest.fixture
def own_game(workdir, no_images, monkeypatch):
    shutil.copy(honeynet.__file__, "honeynet.py")
    monkeypatch.setenv("STACKGA_CACHE_DIR", str(workdir / "cache"))


@pytest.mark.parametrize("seed", range(6))
def test_the_search_finds_the_best_response_under_the_tie_rule(seed):
    game = TableGame(seed, zero_sum=seed % 2)
    rows, idle = feasible_rows(game.leader)[:4], [0] * len(game.follower.labels)
    found = strongest_attacks(game, Challenge([pure(row) for row in rows], [idle], 500))
    expected = [brute_response(game, row)[1] for row in rows]
    assert [each.leader_utility for each in found] == expected


def test_a_mixture_is_rated_by_its_odds():
    game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    mixtures = [(((0,), (1,)), (p, 1 - p)) for p in (0.75, 0.5)]
    found = strongest_attacks(game, Challenge(mixtures, [[0]], 10))
    assert [each.leader_utility for each in found] == [1.75, 3.5]


def test_the_luckiest_sample_of_a_noisy_game_is_not_its_rating():
    wide = stackga.BudgetPlayer(range(40))
    game = stackga.FunctionGame(
        lambda a, b: np.random.normal(), wide, wide, zero_sum=True, noisy=True
    )
    answers = [pure(row) for row in np.eye(40, dtype=int)[:8]]
    found = strongest_attacks(game, Challenge(answers, [[0] * 40], 800))
    assert abs(np.mean([each.leader_utility for each in found])) < 0.4


def test_an_estimate_is_near_the_truth_whatever_the_solver_believed():
    game, exact = honeynet.Plain(**SMALL), honeynet.Answered(**SMALL)
    results = [honeynet.Early(boasts=seed % 2).solve(game, seed) for seed in range(6)]
    rows = [game.leader.row(each.leader.strategy) for each in results]
    truth = np.array([exact.best_response(row, None).leader_utility for row in rows])
    runs = rate(game, results, 2000)
    assert all(each.leader.utility > 0.6 * true for each, true in zip(results, truth, strict=True))
    assert [run.answer.utility for run in runs] == pytest.approx(truth, rel=0.1)
    assert {run.answer.audit for run in runs} == {"none"}


def test_a_solvers_floor_stands_if_no_attack_breaks_it():
    game = honeynet.Plain(**SMALL)
    floored = replace(honeynet.Early().solve(game), bounds=(-100, None))
    assert rate(game, [floored])[0].answer == Secured(-100, "bounded")


def test_an_attack_that_one_run_found_counts_against_all():
    wide, needle = stackga.BudgetPlayer(range(40)), np.arange(40) % 2
    game = stackga.FunctionGame(lambda a, b: -9 * all(b == needle), wide, wide, zero_sum=True)
    blind = honeynet.Early().solve(game)
    sharp = replace(blind, follower=replace(blind.follower, strategy=wide.describe(needle)))
    assert [run.answer.utility for run in rate(game, [blind], 50)] == [0]
    assert [run.answer.utility for run in rate(game, [blind, sharp], 50)] == [-9, -9]


def test_one_poor_proof_does_not_hide_the_regret_of_estimates():
    paths = {
        name: [[trial(x, audit="none", is_estimated=True)]] for name, x in (("a", 8), ("b", 6))
    }
    found = compared(paths, optimum=1, ceiling=None)
    assert [row["mean_regret"] for row in found.summary] == [0, 2]
    assert "Regret is an estimate" in found.headline
    assert "estimate" not in compared({"a": [[8]], "b": [[6]]}).headline


@pytest.mark.parametrize("nested", [False, True])
def test_a_resumed_comparison_rates_its_runs_as_before(own_game, nested):
    variants = {"stock": "bpega_archive", "early": "honeynet.py:Early"}
    section = {"variants": variants, "seeds": 2, "evaluations": 300, "reference": False}
    spec = {"game": GAME, "compare": {**section, "nested_runs": nested}}
    first, again = stackga.compare(spec), stackga.compare(spec, resume=True)
    for key in ("utility", "area", "believed_utility"):
        assert [run[key] for run in again.runs] == [run[key] for run in first.runs]
    assert all(run["utility"] < run["believed_utility"] for run in first.runs)
    assert any("regret is an estimate" in note for note in first.notes)
    early = next(run for run in logged_runs("variant") if run.info.run_name == "early")
    live = client().get_metric_history(early.info.run_id, "so_far/mean_regret")
    assert max(live, key=lambda point: point.step).value == first.summary[1]["mean_regret"]


def test_a_rating_that_fails_leaves_no_verdict(own_game, monkeypatch):
    def broken(game, challenge):
        raise stackga.InputError("no such host")

    monkeypatch.setattr("stackga.studies.compare.run.task.strongest_attacks", broken)
    variants = {"a": "honeynet.py:Early", "b": "random_search"}
    section = {"variants": variants, "seeds": 1, "evaluations": 100, "reference": False}
    with pytest.raises(stackga.InputError, match=r"In rating the answers of .*no such host"):
        stackga.compare({"game": GAME, "compare": section})


@pytest.mark.slow
def test_the_placebo_does_not_win_by_missing_attacks(own_game):
    suite = [{"game": {"name": "honeynet.py:Plain", "seed": seed}} for seed in (0, 1)]
    found = stackga.benchmark("bpega_plus", suite=suite, evaluations=3000, seeds=16, workers=2)
    plus, placebo = found.verdicts
    # By the exact best response, bpega_plus ends about level with stock here.
    assert plus["verdict"] in ("undecided", "equivalent") and plus["helped"] == ["follower"]
    assert placebo["win_chance"] < 0.5 and placebo["evaluations_ratio"] is None
    assert "Regret is an estimate" in found.headline
    beliefs = found.to_dataframe("runs").groupby("variant")["believed_utility"].mean()
    assert beliefs.idxmax() == "placebo"

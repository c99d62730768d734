import json
import sys
from pathlib import Path

import pytest

import stackga
from stackga import InputError
from stackga.studies.tune.broken import broken_choices
from stackga.studies.tune.result import Trial
from stackga.studies.tune.runner import tune
from stackga.studies.tune.scoring import Scorer
from stackga.studies.tune.space import probes
from support.ones import OPERATORS, ones
from support.store import logged_runs

RISE = {"name": "own.py:rise", "count": {"low": 1, "high": 4}}


def spec(**changes):
    settings = {"suite": ones(30), "test_suite": ones(40, 41), "test_seeds": 6, "trials": 5}
    settings |= {"evaluations": 300, "space": {"mutation": ["own.py:fall", RISE]}}
    return {"tune": settings | changes}


@pytest.fixture(autouse=True)
def own_code(workdir, no_images):
    Path("own.py").write_text(OPERATORS)


def test_it_finds_the_good_operator_and_tests_it_on_other_games(cli):
    Path("tune.json").write_text(json.dumps(spec()))
    answer = cli("tune", "tune.json", "--workers", "1", "--json")
    found = json.loads(answer.out)
    assert (found["solver"]["mutation"]["name"], found["verdict"]) == ("own.py:rise", "better")
    assert (found["suite"], found["avoided"]) == ("custom", [])
    assert {row["reference"] for row in found["comparison"]["games"]} == {40, 41}
    trials = [run for run in logged_runs() if run.data.tags["stackga.kind"] == "trial"]
    assert [run.data.tags["mlflow.parentRunId"] for run in trials] == [found["run_id"]] * 5
    (winner,) = Path("results").glob("*/winner.yaml")
    game = "game={name: own.py:Ones, size: 5}"
    assert cli("run", str(winner), "--set", f"folder={Path.cwd()}", "--set", game).code == 0


@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
def test_a_space_of_bad_operators_is_not_called_better():
    space = {"mutation": "own.py:fall", "crossover_probability": {"low": 0.0, "high": 0.2}}
    assert tune(spec(space=space, trials=2)).verdict == "worse"


@pytest.mark.slow
def test_it_gives_up_a_broken_choice_and_says_so():
    space = {"mutation": ["own.py:broken", "own.py:fall", "creep", RISE]}
    said = "mutation=own.py:broken failed in all 3 of its trials, so the search avoids it"
    with pytest.warns(stackga.StackgaWarning) as warnings:
        tuning = tune(spec(space=space, trials=24) | {"seed": 1})
    failed = [trial.number for trial in tuning.trials if trial.error]
    (avoided,) = tuning.to_dict()["avoided"]
    assert (len(failed), avoided["trials"], len(tuning.trials)) == (3, failed, 24)
    assert "ZeroDivisionError" in avoided["error"]
    assert sum(said in str(each.message) for each in warnings) == 1
    assert said in tuning._repr_html_()


@pytest.mark.parametrize(
    ("failed", "worked", "blamed"),
    [
        (["00", "01", "00"], ["10"], ["a=x"]),
        (["00", "01"], ["10"], []),
        (["00", "01", "00"], ["10", "01"], []),
        (["00", "01", "00"], [], []),
        # b=q has met only a=x: first they cannot be told apart, and then a=x explains it all.
        (["01", "01", "01"], ["10"], []),
        (["01", "01", "01", "00"], ["10"], ["a=x"]),
        (["00"] * 4 + ["11"] * 3, ["10"], ["a=x", "b=q"]),
    ],
)
def test_only_a_choice_that_always_fails_is_blamed(failed, worked, blamed):
    trials = [
        Trial(0, {"a": int(a), "b": int(b)}, {}, error=error)
        for points, error in ((failed, "It broke."), (worked, None))
        for a, b in points
    ]
    space = {"a": [{"name": "x", "k": {"low": 1, "high": 3}}, "y"], "b": ["p", "q"]}
    assert [choice.setting for choice in broken_choices(space, trials)] == blamed


@pytest.mark.slow
def test_a_resumed_search_pays_only_for_new_trials_and_draws_the_same(monkeypatch):
    whole, scores, calls = tune(spec(trials=13)), Scorer.scores, []

    def killed_once(*arguments):
        calls.append(arguments)
        if len(calls) == 12:
            raise KeyboardInterrupt
        return scores(*arguments)

    monkeypatch.setattr(Scorer, "scores", killed_once)
    with pytest.raises(KeyboardInterrupt):
        tune(spec(trials=12))
    resumed = tune(spec(trials=13), resume=True)
    assert (len(calls), resumed.trials) == (14, whole.trials)
    with pytest.warns(stackga.StackgaWarning, match="Nothing to resume"):
        tune(spec(trials=1, evaluations=200), resume=True)


@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
def test_an_upgrade_resumes_a_search_but_another_game_does_not(monkeypatch):
    def resumed(size):
        Path("suite.json").write_text(json.dumps({"version": 1, "games": ones(size)}))
        return tune(spec(suite="suite.json", trials=1, test_seeds=1), resume=True).run_id

    first = resumed(60)
    monkeypatch.setattr("stackga.running.survey.__version__", "99")
    assert resumed(60) == first
    assert resumed(70) != first


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"space": {"mutation": ["reset", "crep"]}}, "Did you mean 'creep'"),
        ({"space": {"mutation_rat": [0.1, 0.2]}}, "Did you mean 'mutation_rate'"),
        ({"space": {"mutation_rate": {"low": 0.1, "high": 2}}}, "mutation_rate"),
        ({"space": {"mutation_rate": {"low": 0.3, "high": 0.1}}}, "low must be below high"),
        ({"space": {"mutation_rate": {"low": 0.3}}}, "high: this key is required"),
        ({"space": {"mutation_rate": {"low": 0, "high": 1}}}, "0.0 and 1.0"),
        ({"space": {"mutation_rate": {"low": 0, "high": 0.5, "log": True}}}, "above 0"),
        ({"space": {"leader_population": {"low": 4, "high": 20}}}, "must be even"),
        ({"space": {"mutation": []}}, "nothing to choose"),
        ({"space": {"mutation": "creep"}}, "varies nothing"),
        ({"suite": "holdout"}, "also in holdout"),
        ({"suite": "hard_holdout"}, "also in hard_holdout"),
        ({"suite": "mixed_holdout@1"}, "also in mixed_holdout"),
        ({"suite": stackga.suite("hard_holdout")[-1:]}, "also in hard_holdout"),
        ({"suite": ones(40)}, "also in the test suite"),
        ({"test_suite": "holdot"}, "holdout"),
    ],
)
def test_a_bad_search_is_refused_before_any_run(changes, cause):
    with pytest.raises(InputError, match=cause):
        tune(spec(**changes))
    assert not logged_runs()


def test_without_optuna_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(InputError, match="'tune' extra"):
        tune(spec())


def test_the_probes_take_every_choice():
    space = {"a": ["x", {"name": "y", "k": [1, 2]}], "b": [[0, 1]]}
    choices = ["x", {"name": "y", "k": 1}, {"name": "y", "k": 2}]
    assert list(probes(space)) == [{"a": choice, "b": [0, 1]} for choice in choices]

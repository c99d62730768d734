"""The suites that ship, and a user's own."""

import json
import pickle
from collections import Counter

import pytest

import stackga
from experiments.suites import prove
from experiments.suites.candidates import FAMILIES, Dice, build
from experiments.suites.quick import DRAWS, stock_run
from experiments.suites.screen import RECIPES, Recipe, screened
from stackga import InputError
from stackga.studies.benchmark import benchmark_spec
from stackga.studies.compare.plan.controls import placebo_for
from stackga.studies.compare.plan.planning import make_plan

GAME = {"name": "bilinear", "bits": 10, "beta": 0.2}


@pytest.mark.parametrize("name", RECIPES)
def test_a_shipped_suite_is_a_plain_list_with_optima(name):
    suite = stackga.suite(f"{name}@1")
    assert isinstance(suite, list) and (suite.name, suite.evaluations) == (
        name,
        RECIPES[name].evaluations,
    )
    assert json.loads(json.dumps(suite)) == pickle.loads(pickle.dumps(suite)) == suite
    assert Counter(entry.family for entry in suite) == RECIPES[name].games
    for entry in suite:
        assert entry.game is entry["game"] and entry.scale == abs(entry["optimum"]) > 0


def test_no_game_is_in_two_suites():
    games = [json.dumps(entry.game) for name in RECIPES for entry in stackga.suite(name)]
    assert len(set(games)) == len(games) >= 2 * 24 + 8


def test_generated_games_still_have_their_stored_optima(capsys):
    entries = [entry for name in RECIPES for entry in stackga.suite(f"{name}@1")]
    prove.main(stackga.suite("permutation")[:1])
    prove.main([entry for entry in entries if entry.family in ("interdiction", "bilinear")][::3])
    assert "Every optimum is proven" in capsys.readouterr().out


def test_a_wrong_optimum_fails_the_proof():
    with pytest.raises(SystemExit, match="Not proven as stored: bilinear-2"):
        prove.main([{"game": GAME, "optimum": -8}, {"game": GAME, "optimum": -8.001}])


@pytest.mark.slow
def test_the_quick_suites_come_from_their_seeds_and_the_first_is_proven():
    prove.main("quick@1")
    for entry in stackga.suite("quick@1"):
        assert entry.game == FAMILIES[entry.family](Dice(int(entry.name[-4:]), small=True))
    for entry in stackga.suite("quick@2"):
        assert entry.game == DRAWS[entry.family](int(entry.name[-4:]))


def test_the_quick_suite_is_broad_and_its_runs_are_long():
    games = stackga.suite("quick")
    assert len(games) >= 16
    assert max(Counter(entry.family for entry in games).values()) <= len(games) / 4
    for entry in games[5::5]:
        assert stock_run(build(entry.game), games.evaluations, 0).details["generations"] >= 40


def test_a_suite_may_name_its_seeds_and_solver():
    games = {"seeds": 99, "solver": "bpega", "games": [{"game": GAME}]}
    plan = make_plan(benchmark_spec(["creep"], suite=games))
    assert (len(plan.seeds), plan.solvers["creep"]["name"]) == (99, "bpega")


def test_names_in_a_file_keep_their_spelling(tmp_path):
    entry = "- {name: 1.10, optimum: 1.10, game: {name: matrix, rows: [no, 1e3]}}"
    (tmp_path / "mine.yaml").write_text(entry)
    (found,) = stackga.suite(tmp_path / "mine.yaml")
    assert (found.name, found.optimum, found.game["rows"]) == ("1.10", 1.1, ["no", "1e3"])


def test_a_slip_in_a_familys_name_is_named(tmp_path):
    games = [{"game": GAME, "family": name} for name in ("bits", "bits.", "Bits")]
    (tmp_path / "mine.json").write_text(json.dumps({"version": 1.0, "games": games}))
    with (
        pytest.warns(stackga.StackgaWarning, match=r"'bits\.' as 'bits'"),
        pytest.warns(stackga.StackgaWarning, match="'bits' and 'Bits'"),
    ):
        suite = stackga.suite(tmp_path / "mine.json")
    assert [entry.family for entry in suite] == ["bits", "bits", "Bits"]


def test_the_screen_refuses_a_game_that_is_too_easy():
    recipe = Recipe(0, 300, {}, [placebo_for()], 4, 1.0)
    assert "against the placebo" in screened({**GAME, "bits": 3}, recipe)


def test_the_screen_refuses_an_optimum_of_zero():
    assert "no scale" in screened({**GAME, "beta": 0.0}, Recipe(0, 300, {}, [], 1, 1.0))


def test_a_list_needs_only_its_games():
    first, second = stackga.suite([{"game": "sensors"}, {"game": GAME, "optimum": 0, "name": 7}])
    assert (first.name, first.game, first.optimum) == ("sensors-1", {"name": "sensors"}, None)
    assert (second.name, second.family, second.scale) == ("7", "bilinear", 1)


@pytest.mark.parametrize("indent", [None, "\t"])
def test_files_beside_a_suite_are_found_from_anywhere(tmp_path, indent):
    (tmp_path / "two.ki").write_text("2\n1\n1\n1 1\n1 1\n5 3\n")
    games = [{"game": {"name": "interdiction", "file": "two.ki"}, "optimum": -3}]
    path = tmp_path / "mine.json"
    path.write_text(json.dumps({"version": 1, "evaluations": 50, "games": games}, indent=indent))
    suite = stackga.suite(path)
    assert (suite.name, suite.evaluations) == ("mine", 50)
    assert stackga.make_solver("exact").solve(build(suite[0].game)).leader.utility == -3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "mine.yaml needs a list of games"),
        ("games: []", "needs a list of games"),
        ("version: 2\nnovelty: 1", "has version 2, and this stackga reads 1"),
        ("gams: [{game: cbsg}]", "mine.yaml: unknown key 'gams'. Did you mean 'games'"),
        ("evaluations: 0\ngames: [{game: cbsg}]", "mine.yaml: evaluations: should be greater"),
        ("- {name: cbsg, grid: ieee9}", "game 1: needs the key 'game'"),
        ("- {game: cbsg}\n- {game: {grid: ieee9}}", "game 2: game: should be a spec's game"),
        ("- {game: cbsg, optimun: 1}", "Did you mean 'optimum'"),
        ("- {game: cbsg, optimum: .nan}", "game 1: optimum"),
        ("- {game: cbsg, optimum: true}", "game 1: optimum"),
        ("- {game: cbsg, optimum: 1, scale: 0}", "game 1: scale"),
        ("- {game: cbsg, name: a}\n- {game: cbsg, name: a}", "2 games named 'a'"),
    ],
)
def test_a_bad_suite_is_refused_with_its_cause(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        stackga.suite(tmp_path / "mine.yaml")


@pytest.mark.parametrize(
    ("source", "message"),
    [("standrd", "Did you mean 'standard'"), ("gone.yaml", "No such file"), (3, "needs a list")],
)
def test_an_unknown_suite_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        stackga.suite(source)

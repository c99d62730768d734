import pytest

import stackga
from stackga.running.spec.cells import cells_of
from stackga.running.spec.source import load_spec
from stackga.running.spec.yaml_text import parse_yaml

SPELLINGS = ["1.10", "1e3", "no", "ON", "true", "010", "+1", "1_000", "1.", "null", ".inf", "-0"]
OWN = """
from stackga import Options
from stackga.options import Name

class Post(Options):
    node: Name
    size: float

class Keys(Options):
    routes: dict[Name, list[Name]]
    pairs: list[tuple[Name, float]]
    posts: list[Post]
    spare: Name | None
    flag: bool

class Own:
    Options = Keys

def function(start: "str", size: float, other): ...
"""


@pytest.fixture
def loaded(tmp_path):
    def load(text, *overrides):
        (tmp_path / "own.py").write_text(OWN)
        (tmp_path / "study.yaml").write_text(text)
        return load_spec(tmp_path / "study.yaml", overrides)

    return load


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_name_keeps_its_spelling_wherever_it_is_given(loaded, name):
    roads = "game: {name: path_interdiction, directed: no, delay: 1.10, source: %s}\n"
    game = loaded(roads % name).game
    assert game == {"name": "path_interdiction", "directed": False, "delay": 1.1, "source": name}
    assert loaded(roads % "a", f"game.source={name}").game == game
    swept = [
        loaded(roads % "a" + f"sweep: {{game.source: [{name}], game.delay: [0.50]}}"),
        loaded(roads % "a" + f"sweep: {{game: {{source: [{name}], delay: [0.50]}}}}"),
        loaded(roads % "a", f"sweep.game.source=[{name}]", "sweep.game.delay=[0.50]"),
        loaded(f"sweep: {{game: [{{name: path_interdiction, source: {name}, delay: 0.50}}]}}"),
    ]
    for spec in swept:
        [cell] = cells_of(spec)
        assert (cell.game["source"], cell.game["delay"]) == (name, 0.5)


def test_names_are_found_at_any_depth_of_a_users_options(loaded):
    game = loaded(
        "game: {name: 'own.py:Own', routes: {1.10: [no, 1e3], 1.1: []}, pairs: [[1.10, 1.10]], "
        "posts: [{node: 010, size: 010}], spare: null, flag: no}"
    ).game
    assert game == {
        "name": "own.py:Own",
        "routes": {"1.10": ["no", "1e3"], 1.1: []},
        "pairs": [["1.10", 1.1]],
        "posts": [{"node": "010", "size": 10}],
        "spare": None,
        "flag": False,
    }
    game = loaded("game: {name: 'own.py:function', start: 1.10, size: 1.10, other: no}").game
    assert (game["start"], game["size"], game["other"]) == ("1.10", 1.1, False)


def test_what_is_no_name_is_read_as_a_value(loaded):
    spec = loaded("experiment: 1.10\nseed: 010\ngame: nonesuch\nsolver: {a: [no, 1e3, null]}")
    assert (spec.experiment, spec.seed, spec.solver) == ("1.10", 10, {"a": [False, 1000, None]})


def test_keys_that_are_equal_as_numbers_stay_apart():
    keys = list(parse_yaml("{1: a, 1.0: b, 1e0: c, 01: d, 1.5: e, 1.50: f, no: g}", "text"))
    assert keys == [1, "1.0", "1e0", "01", 1.5, "1.50", "no"]


def test_a_key_with_dots_can_be_set(loaded):
    spec = loaded(
        "game: {name: security, priors: {v1.2: 1}}", "game.priors.1.10=0.5", "game.priors.v1.2=0.5"
    )
    assert spec.game["priors"] == {"v1.2": 0.5, "1.10": 0.5}


@pytest.mark.usefixtures("no_images")
def test_a_stored_sweep_repeats_with_its_names_and_infinite_delay(workdir):
    from stackga.studies.logged.repeat import repeat

    (workdir / "roads.csv").write_text("from,to,length\n1.10,1.1,4\n1.1,no,1\n1.10,no,8\n1.1,no,2")
    (workdir / "roads.yaml").write_text(
        "game: {name: path_interdiction, file: roads.csv, target: no, delay: .inf}\n"
        "sweep: {game.source: [1.10, 1.1]}"
    )
    swept = stackga.run("roads.yaml")
    assert [each.leader.utility for each in swept] == [8, 2]
    for run_id in (swept.run_id, swept[0].run_id):
        assert repeat(run_id, None, stackga.Observer()).differences == []

import codecs
import json
import unicodedata

import pytest

import stackga
from stackga import InputError
from stackga.running.setup import set_up
from stackga.running.spec.cells import cells_of
from stackga.running.spec.examples import examples
from stackga.running.spec.source import MOST_MEGABYTES, load_spec
from support.damage import refusals_of_damaged

TEXT = """\
# Réseau
game:
  name: cbsg
  gamma_a: 1e-3
  control_buses: [4, 5]
solver: cbbi
experiment: été
sweep:
  game.gamma_d: {start: 0, stop: 1, step: 0.5}
  seed: [0, 1]
"""
SAVED_AS = {
    "utf-8": TEXT.encode(),
    "byte-order mark": codecs.BOM_UTF8 + TEXT.encode(),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 unmarked": TEXT.encode("utf-16-be"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "empty lines": TEXT.replace("\n", "  \n\n").encode(),
    "pasted from a web page": TEXT.replace(" ", "\N{NO-BREAK SPACE}").encode(),
    "document marks": f"---\n{TEXT}...\n".encode(),
}


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "mes études" / "study.YAML"
    path.parent.mkdir()
    path.write_text(TEXT, "utf-8")
    return path


@pytest.mark.parametrize("way", SAVED_AS)
def test_however_it_was_saved(path, way):
    path.write_bytes(SAVED_AS[way])
    spec = load_spec(path)
    assert spec.game == {"name": "cbsg", "gamma_a": 0.001, "control_buses": [4, 5]}
    assert (spec.solver, spec.experiment, spec.folder) == ("cbbi", "été", path.parent)
    assert spec.axes == {"game.gamma_d": [0, 0.5, 1], "seed": [0, 1]}


def test_a_windows_code_page_is_read_with_a_warning(path):
    path.write_bytes(TEXT.encode("cp1252"))
    with pytest.warns(stackga.StackgaWarning, match="Windows-1252"):
        assert load_spec(path).experiment == "été"


def test_a_path_as_another_system_spells_it(path):
    spelling = unicodedata.normalize("NFD", f"{path.parent}\\{path.name}")
    assert load_spec(spelling).path == path


def test_json_with_tabs_and_escapes(path):
    game = {"name": "cbsg", "grid": "\N{HIGH VOLTAGE SIGN}\N{ELECTRIC PLUG}é\\ud83d\\udd0c.m"}
    path.write_text(json.dumps({"game": game}, indent="\t"))
    spec = load_spec(path)
    assert (spec.game, spec.experiment, spec.seed) == (game, "study", 0)


REFUSALS = {
    "is empty": "# nothing\n",
    "is not a spec": "- game",
    "unknown key 'Game'. Did you mean 'game'": "Game: cbsg",
    "seed: should be greater": "seed: -1",
    "seed: true is not": "seed: yes",
    "experiment: the name is empty": "experiment: ' '",
    "format 2.*Upgrade": "format_version: 2\nnovelty: 1",
    f"the limit is {MOST_MEGABYTES} MB": "#" * (3 << 20),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals(path, cause):
    path.write_text(REFUSALS[cause])
    with pytest.raises(InputError, match=cause):
        load_spec(path)


def test_damaged_files_raise_nothing_else(path):
    def read(damaged):
        return list(cells_of(load_spec(damaged)))

    assert 0 < refusals_of_damaged(TEXT.encode(), path, read, 1000) < 1000


def test_overrides(path):
    settings = ["solver.max_pairs=1e3", "game.control_buses=[6]", "game.attack_caps.5 = 2"]
    spec = load_spec(path, settings)
    assert spec.solver == {"name": "cbbi", "max_pairs": 1000}
    assert (spec.game["control_buses"], spec.game["attack_caps"]) == ([6], {5: 2})


@pytest.mark.parametrize(
    ("setting", "axes"),
    [
        ("seed=7", {"game.gamma_d": [0, 0.5, 1]}),
        ("sweep.game.gamma_d.step=1", {"game.gamma_d": [0, 1], "seed": [0, 1]}),
        ("sweep.game.gamma_d=[3]", {"game.gamma_d": [3], "seed": [0, 1]}),
        ("sweep.game.gamma_d=null", {"seed": [0, 1]}),
        ("sweep=null", {}),
    ],
)
def test_overrides_of_a_sweep(path, setting, axes):
    assert load_spec(path, [setting]).axes == axes


def test_an_override_may_name_a_file_in_the_working_directory(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ops.py").touch()
    spec = load_spec(path, ["solver.mutation=ops.py:mine"])
    assert spec.solver["mutation"] == f"{tmp_path / 'ops.py'}:mine"


@pytest.mark.parametrize("name", examples())
def test_every_example_builds(name):
    spec = load_spec(name)
    setup = set_up(cells_of(spec)[0], spec.folder)
    assert (spec.experiment, setup.game.name) == (name, spec.game["name"])


def test_a_misspelt_example():
    with pytest.raises(InputError, match="Did you mean 'ieee39'"):
        load_spec("iee39")

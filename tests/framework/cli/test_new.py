import runpy
import sys
import tomllib
from pathlib import Path

import pytest

from stackga import registry
from stackga.running.discovery.kinds import KINDS
from stackga.running.discovery.loading import load_object
from stackga.running.spec.source import load_spec


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    sys.modules.pop("stackga_night_watch", None)


@pytest.mark.parametrize("kind", KINDS)
def test_the_package_has_an_entry_point_a_spec_and_tests_that_pass(cli, kind, monkeypatch):
    words = [kind] if kind in ("game", "solver") else ["operator", "--kind", kind]
    assert cli("new", *words, "night-watch").code == 0
    folder = Path("night-watch").absolute()
    monkeypatch.syspath_prepend(folder)
    project = tomllib.loads((folder / "pyproject.toml").read_text())["project"]
    assert callable(load_object(project["entry-points"][registry.GROUPS[kind]]["night-watch"]))
    spec = load_spec(next(folder.rglob("*.yaml")))
    assert "night-watch" in (spec.game if kind == "game" else spec.solver).values()
    module = runpy.run_path(str(folder / "tests/test_night_watch.py"))
    tests = [test for name, test in module.items() if name.startswith("test_")]
    assert tests
    for test in tests:
        test()


def test_an_existing_folder_is_left_alone(cli):
    Path("harbour").mkdir()
    Path("harbour/README.md").write_text("mine")
    answer = cli("new", "game", "harbour")
    assert (answer.code, Path("harbour/README.md").read_text()) == (2, "mine")
    assert "already exists" in answer.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["game", "../up"], "cannot name a plugin"),
        (["game", "2nd"], "cannot name a plugin"),
        (["operator", "lambda"], "means something in Python"),
        (["operator", "random"], "means something in Python"),
        (["game", "matrix"], "A game called 'matrix' is already installed"),
        (["game", "sse"], "'stackga_sse' is already installed"),
        (["game", "harbour", "--kind", "mutation"], "--kind is for operators"),
    ],
)
def test_a_name_that_would_not_work_is_refused(cli, words, message):
    answer = cli("new", *words)
    assert (answer.code, list(Path().iterdir())) == (2, [])
    assert message in answer.err

import sys
from pathlib import Path

import pytest

from stackga import InputError
from stackga.files.scope import file_scope
from stackga.provenance.imports import local_modules
from stackga.running.discovery.loading import load_object


@pytest.fixture
def scope(tmp_path):
    with file_scope(tmp_path) as scope:
        yield scope


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


@pytest.mark.parametrize("reference", ["mine.py:value", "mine:value"])
def test_edits_are_seen_and_neighbours_are_recorded(scope, reference):
    path_before = list(sys.path)
    write(scope.base, {"mine.py": "from kit.base import x\nvalue = x + 1", "kit/base.py": "x = 10"})
    assert load_object(reference) == 11
    write(scope.base, {"kit/base.py": "x = 20"})
    assert load_object(reference) == 21
    write(scope.base, {"mine.py": "from kit.base import x\nvalue = x + 2"})
    assert load_object(reference) == 22
    assert sorted(map(scope.name_of, scope.used)) == ["kit/base.py", "mine.py"]
    assert sys.path == path_before


def test_two_folders_with_the_same_names(scope):
    for folder in "ab":
        write(scope.base / folder, {"ops.py": "from aid import who", "aid.py": f"who = {folder!r}"})
    assert [load_object(f"{folder}/ops.py:who") for folder in "aba"] == ["a", "b", "a"]


def test_a_neighbour_imported_inside_a_function(scope):
    write(scope.base, {"ops.py": "def late():\n    import lazy\n    return lazy.x"})
    for value in (1, 222):
        write(scope.base, {"lazy.py": f"x = {value}"})
        assert load_object("ops.py:late")() == value


def test_a_file_runs_once_until_it_changes(scope):
    write(scope.base, {"ops.py": "thing = object()"})
    assert load_object("ops.py:thing") is load_object("ops.py:thing")


@pytest.mark.parametrize(
    ("code", "reference", "cause"),
    [
        ("creep = 1", "ops.py:creap", "has no 'creap'. Did you mean 'creep'"),
        ("", "ops.py", "should read module:name"),
        ("", "other.py:f", "No such file"),
        ("", "no_such_module:f", "No module named 'no_such_module'"),
        ("def f(:", "ops.py:f", "SyntaxError.*line 1"),
        ("x = 1\n1 / 0", "ops.py:f", r"ZeroDivisionError.*\(line 2\)"),
        ("raise SystemExit(3)", "ops.py:f", "SystemExit"),
    ],
)
def test_refusals(scope, code, reference, cause):
    write(scope.base, {"ops.py": code})
    with pytest.raises(InputError, match=cause):
        load_object(reference)


def test_stackga_is_never_taken_for_the_users_own_code():
    checkout = Path(__file__).parents[4]
    names = ["stackga.ties", "experiments.benchmarks.common"]
    assert {name.partition(".")[0] for name in local_modules(checkout, names)} == {"experiments"}

import hashlib
import json
import shutil
import sys
import warnings
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest

import stackga
from stackga.running.discovery import registry
from support.duel import Duel
from support.specs import MUTATION, duel_spec, grid_spec, start, write_spec
from support.store import artifact, client, logged_runs, put_store

pytestmark = pytest.mark.usefixtures("workdir", "no_images")

GAME = '''\
"""See notes.txt."""
from pathlib import Path

import stackga
from prizes import WALL

GATE = float((Path(__file__).parent / "data" / "gate.txt").read_text())


def game():
    losses = [[-GATE, 0], [0, -WALL]]
    return stackga.make_game("matrix", leader=losses, follower=[[1, 0], [0, 1]])


if __name__ == "__main__":
    Path("notes.txt").write_text(str(game()))
'''
KNAPSACK = {"name": "random_interdiction", "items": 20}


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def own_game(folder):
    """A game with a neighbour, and a file that it opens by itself."""
    write(folder / "prizes.py", "WALL = 2\n")
    write(folder / "data/gate.txt", "5")
    write(folder / "notes.txt", "private")
    return write(folder / "game.py", GAME)


def own_suite(folder, name="suite.yaml", seed=1):
    games = [{"game": {**KNAPSACK, "seed": seed}, "optimum": -1.0}]
    return write(folder / name, json.dumps({"evaluations": 100, "games": games}))


def own_files(folder):
    listed = json.loads((folder / "export.json").read_text())["files"]
    return sorted(name for name in listed if name.startswith(("files/", "elsewhere/")))


@pytest.fixture
def author(workdir):
    (workdir / "author").mkdir()
    return workdir / "author"


@pytest.fixture
def send(workdir, author, monkeypatch):
    """Exports a run, and leaves only that folder, in a place that has an empty store."""

    def call(run_id):
        folder = stackga.export(run_id, workdir / "out")
        assert str(author) not in (folder / "spec.yaml").read_text()
        reviewer = workdir / "reviewer"
        reviewer.mkdir()
        put_store(reviewer)
        monkeypatch.chdir(reviewer)
        shutil.rmtree(author)
        return folder.rename(reviewer / "paper")

    return call


def test_a_run_repeats_from_its_folder_alone(cli, author, send):
    first = stackga.run(grid_spec(author, seed=3))
    folder = send(first.run_id)
    assert own_files(folder) == ["files/four.m", "files/ops.py"]
    assert f"stackga=={stackga.__version__}\n" in (folder / "requirements.txt").read_text()
    assert "stackga rerun" in (folder / "README.md").read_text()
    again = cli("rerun", "paper", "--json")
    assert (again.code, again.json["same"], again.json["changes"], again.err) == (0, True, [], "")
    assert client().get_run(again.json["run_id"]).data.tags["stackga.rerun_of"] == first.run_id
    assert (Path.cwd(), list(folder.rglob("mlflow.db"))) == (folder.parent, [])
    assert stackga.run(folder / "spec.yaml").leader == first.leader


def test_an_archive_may_drop_an_empty_folder(send):
    folder = send(
        stackga.run({"game": KNAPSACK, "solver": {"name": "bpega", "generations": 2}}).run_id
    )
    (folder / "files").rmdir()
    assert stackga.rerun(folder).same


def test_a_file_that_is_slipped_in_fails_the_rerun(author, send):
    own_game(author)
    folder = send(stackga.run(write_spec(author / "a.yaml", {"game": "game.py:game"})).run_id)
    write(folder / "files/author/prizes/__init__.py", "WALL = 2")
    (difference,) = stackga.rerun(folder).differences
    assert difference.what == "file prizes/__init__.py"


def test_every_file_that_differs_is_named_before_anything_runs(cli, author, send):
    folder = send(stackga.run(grid_spec(author)).run_id)
    write(folder / "files/ops.py", "raise SystemExit('it ran')")
    (folder / "files/four.m").unlink()
    edit(folder / "spec.yaml", "seed: 0", "seed: 1")
    answer = cli("rerun", folder)
    assert (answer.code, logged_runs()) == (2, [])
    for cause in ("files/ops.py has changed", "files/four.m is missing", "spec.yaml has changed"):
        assert cause in answer.err


def test_a_wrong_result_is_found_out(cli, author, send):
    folder = send(stackga.run(duel_spec(author)).run_id)
    result = folder / "results/result.json"
    digest = hashlib.sha256(result.read_bytes()).hexdigest()
    edit(result, '"utility": -2.0', '"utility": -1.0')
    with pytest.raises(stackga.InputError, match=r"results/result\.json has changed"):
        stackga.rerun(folder)
    edit(folder / "export.json", digest, hashlib.sha256(result.read_bytes()).hexdigest())
    answer = cli("rerun", folder, "--json")
    assert answer.code == 1
    assert answer.json["differences"] == [{"what": "leader.utility", "before": -1, "now": -2}]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format_version": 1', '"format_version": 2', "has format 2"),
        ('"kind"', '"sort"', "is damaged"),
        ("{", "[", "is damaged"),
        ('"spec.yaml"', '"README.md"', "does not list spec.yaml"),
    ],
)
def test_a_manifest_that_cannot_be_read(author, send, old, new, cause):
    folder = send(stackga.run(duel_spec(author)).run_id)
    edit(folder / "export.json", old, new)
    with pytest.raises(stackga.InputError, match=cause):
        stackga.rerun(folder)


@pytest.mark.parametrize(("is_absolute", "place"), [(False, "files/lib"), (True, "elsewhere")])
def test_files_outside_the_specs_folder(author, send, is_absolute, place, monkeypatch):
    path = own_game(author / "lib")
    game = f"{path if is_absolute else '../lib/game.py'}:game"
    spec = write(author / "study/a.yaml", json.dumps({"game": game, "solver": "cbbi"}))
    put_store(spec.parent)
    monkeypatch.chdir(spec.parent)
    folder = send(stackga.run(spec).run_id)
    assert own_files(folder) == [f"{place}/{x}" for x in ("data/gate.txt", "game.py", "prizes.py")]
    again = stackga.rerun(folder)
    assert (again.same, again.changes) == (True, [])


def test_data_from_the_working_directory_but_no_output(author, send):
    code = GAME.replace(
        'Path(__file__).parent / "data" / "gate.txt"', 'Path("author/data/gate.txt")'
    )
    own_game(author).write_text(code)
    with (author / "duel.py").open("w") as file:
        file.write(Path(sys.modules[Duel.__module__].__file__).read_text())
        file.write("\nclass Loud(Guess):\n    def solve(self, *given):\n")
        file.write(
            "        with open('author/calls.log', 'a') as log:\n            log.write('.')\n"
        )
        file.write("        return super().solve(*given)\n")
    write(author / "calls.log", "")
    spec = write_spec(author / "a.yaml", {"game": "game.py:game", "solver": "duel.py:Loud"})
    folder = send(stackga.run(spec).run_id)
    assert "files/author/data/gate.txt" in own_files(folder)
    assert "files/author/calls.log" not in own_files(folder)
    assert [stackga.rerun(folder).same for _ in range(2)] == [True, True]


def test_a_path_that_code_spells_out_draws_a_warning(author, workdir):
    data = write(workdir / "far/gate.txt", "5")
    edit(own_game(author), 'Path(__file__).parent / "data" / "gate.txt"', f"Path({str(data)!r})")
    first = stackga.run(write_spec(author / "a.yaml", {"game": "game.py:game"}))
    with pytest.warns(stackga.StackgaWarning, match=r"gate\.txt by its full path"):
        stackga.export(first.run_id, "out")


def test_code_that_was_edited_since_is_exported_as_it_ran(author, send):
    first = stackga.run(duel_spec(author))
    edit(author / "duel.py", "[self.prize, 2]", "[self.prize, 3]")
    with pytest.warns(stackga.StackgaWarning, match=r"duel\.py. The export has the run's copy"):
        folder = send(first.run_id)
    assert stackga.rerun(folder).same


def test_data_that_was_edited_or_deleted_is_refused(cli, author):
    first = stackga.run(grid_spec(author))
    write(author / "four.m", "edited")
    edited = cli("export", first.run_id, "out")
    (author / "four.m").unlink()
    deleted = cli("export", first.run_id, "out")
    assert (edited.code, deleted.code, Path("out").exists()) == (2, 2, False)
    assert "four.m has changed" in edited.err
    assert "four.m is missing" in deleted.err


def test_the_folder_must_be_free(cli, author):
    run_id = stackga.run(duel_spec(author)).run_id
    before = sorted(author.iterdir())
    for target in (author, author / "duel.py", author / "duel.py/out"):
        assert cli("export", run_id, target).code == 2
    assert sorted(author.iterdir()) == before
    assert "it has no export.json" in cli("rerun", author).err
    Path("empty").mkdir()
    assert "files/duel.py" in cli("export", run_id, "empty", "--json").json["files"]


def test_a_game_that_was_made_by_its_name_in_python(author, send):
    grid_spec(author)
    own_game(author)
    grid = stackga.make_game("cbsg", grid="author/four.m", control_buses=[20, 35])
    runs = [
        stackga.solve(game, "cbbi") for game in (grid, stackga.make_game("author/game.py:game"))
    ]
    folders = [stackga.export(runs[0].run_id, Path("grid").absolute()), send(runs[1].run_id)]
    assert [stackga.rerun(folder).same for folder in folders] == [True, True]


def test_python_objects_are_refused():
    solver = stackga.make_solver("bpega", mutation=lambda individual: (individual,), generations=1)
    duel = Duel()
    function = stackga.FunctionGame(lambda *_: 0.0, duel.leader, duel.follower, zero_sum=True)
    causes = {
        stackga.solve(function, "cbbi").run_id: "cannot be repeated or exported",
        stackga.solve(stackga.make_game("bilinear", bits=4), solver).run_id: "<lambda>",
        stackga.solve(Duel(prize=1), "cbbi").run_id: "an object of support.duel:Duel",
    }
    for run_id, cause in causes.items():
        with pytest.raises(stackga.InputError, match=cause):
            stackga.export(run_id, "out")
    assert not Path("out").exists()


@pytest.mark.parametrize("is_plugin", [False, True])
def test_a_module_on_pythons_path_comes_along(author, send, monkeypatch, is_plugin):
    write(author / "lib/my_ops/__init__.py", "")
    write(author / "lib/my_ops/moves.py", MUTATION)
    solver = {"name": "bpega", "generations": 2, "mutation": "my_ops.moves:nudge"}
    with monkeypatch.context() as patch:
        patch.syspath_prepend(author / "lib")
        if is_plugin:
            entry = EntryPoint("mine", solver["mutation"], "stackga.mutation")
            patch.setitem(registry.installed("mutation"), "mine", entry)
            solver["mutation"] = "mine"
        spec = write_spec(author / "a.yaml", {"game": KNAPSACK, "solver": solver})
        first = stackga.run(spec)
        shutil.copytree(author / "lib", author.parent / "other")
        folder = send(first.run_id)

    def repeated():
        try:
            return stackga.rerun(folder)
        finally:
            del sys.modules["my_ops"], sys.modules["my_ops.moves"]

    del sys.modules["my_ops"], sys.modules["my_ops.moves"]
    assert repeated().same
    # A reviewer's session has already imported another version.
    edit(author.parent / "other/my_ops/moves.py", "import random", "import random  # Edited.")
    monkeypatch.syspath_prepend(author.parent / "other")
    __import__("my_ops.moves")
    (difference,) = repeated().differences
    assert difference.what.endswith("other/my_ops/moves.py")


def test_a_sweep_and_one_of_its_cells(author, send, workdir):
    own_game(author)
    games = ["duel.py:Duel", f"{author}/game.py:game"]
    sweep = stackga.run(duel_spec(author, sweep={"game": games}))
    cell = stackga.export(sweep[0].run_id, workdir / "cell")
    assert "files/game.py" not in own_files(cell)
    folder = send(sweep.run_id)
    assert (folder / "results/sweep.csv").is_file()
    assert (len(sweep), sweep.failures) == (2, [])
    assert [stackga.rerun(each).same for each in (folder, cell)] == [True, True]


def test_a_benchmark_with_a_suite_file(author, send, monkeypatch):
    game = own_game(author / "games")
    games = [{"game": "games/game.py:game"}, {"game": f"{game}:game"}, {"game": KNAPSACK}]
    suite = write(author / "suite.yaml", json.dumps({"evaluations": 1000, "games": games}))
    operator = write(author / "ops.py", MUTATION)
    with warnings.catch_warnings(action="ignore"):  # The suite is too small for a verdict.
        first = stackga.benchmark(f"{operator}:nudge", suite=suite, seeds=2, workers=1)
        assert stackga.rerun(first.run_id).same
        edit(operator, "random.randrange(player.levels[place])", "0")
        edited = stackga.rerun(first.run_id)
        assert [change.what for change in edited.changes] == ["file author/ops.py"]
        assert {each.what[:5] for each in edited.differences} == {"nudge"}
        again = stackga.rerun(send(first.run_id))
    assert (again.differences, again.changes) == ([], [])
    tags = client().get_run(again.run_id).data.tags
    assert (tags["stackga.kind"], tags["stackga.rerun_of"]) == ("benchmark", first.run_id)


def test_a_suite_that_was_read_in_python_keeps_its_budget(author, send):
    own_game(author)
    games = [{"game": "game.py:game"}, {"game": KNAPSACK}]
    suite = stackga.suite(write_spec(author / "suite.json", {"evaluations": 100, "games": games}))
    with warnings.catch_warnings(action="ignore"):
        first = stackga.benchmark("creep", suite=suite, seeds=2, workers=1)
        again = stackga.rerun(send(first.run_id))
    assert (again.differences, stackga.load(again.run_id).settings["evaluations"]) == ([], 100)


@pytest.mark.slow
def test_a_tuning(author, send):
    write(author / "ops.py", MUTATION)
    own_suite(author)
    own_game(author / "unseen")
    write(author / "unseen/test.yaml", "games: [{game: 'game.py:game'}]\nevaluations: 100\n")
    tune = {"trials": 2, "suite": "suite.yaml", "test_suite": "unseen/test.yaml", "test_seeds": 2}
    tune["space"] = {"mutation": ["creep", "ops.py:nudge"]}
    with warnings.catch_warnings(action="ignore"):
        first = stackga.tune(write_spec(author / "tune.yaml", {"tune": tune}))
        with pytest.raises(stackga.InputError, match=f"The whole is the run {first.run_id}"):
            stackga.export(logged_runs("trial")[0].info.run_id, "out")
        again = stackga.rerun(send(first.run_id))
    assert (again.differences, again.changes) == ([], [])


@pytest.mark.slow
def test_a_comparison_in_a_new_process_with_workers_and_no_store(author, send):
    own_game(author)
    write(author / "ops.py", MUTATION)
    variants = {"stock": {}, "own": {"mutation": "ops.py:nudge"}}
    compare = {"seeds": 2, "evaluations": 100, "variants": variants}
    spec = {"game": "game.py:game", "solver": "bpega", "compare": compare}
    with warnings.catch_warnings(action="ignore"):
        send(stackga.compare(write_spec(author / "a.yaml", spec)).run_id)
    Path("mlflow.db").unlink()
    process = start("rerun", "paper", "--workers", 2, "--json")
    out, err = process.communicate()
    assert (process.returncode, json.loads(out)["changes"]) == (0, []), err


@pytest.mark.parametrize("name", ["game.py", "prizes.py", "data/gate.txt"])
def test_a_logged_spec_tells_of_an_edit(cli, author, name):
    own_game(author)
    sweep = stackga.run(
        write_spec(author / "a.yaml", {"game": "game.py:game", "sweep": {"seed": [1]}})
    )
    for run_id in (sweep.run_id, sweep[0].run_id):
        write(Path(f"{run_id}.yaml"), artifact(run_id, "spec.yaml"))
    write(author / "notes.txt", "No run reads this.")
    assert "logged" not in cli("run", f"{sweep[0].run_id}.yaml").err
    write(author / name, (author / name).read_text() + "\n")
    for run_id in (sweep.run_id, sweep[0].run_id):
        assert f"{name} has changed" in cli("run", f"{run_id}.yaml").err


def test_a_logged_benchmark_tells_of_an_edit(cli, author):
    operator, suite = write(author / "ops.py", MUTATION), own_suite(author)
    words = [f"{operator}:nudge", "--suite", suite, "--seeds", 2, "--workers", 1, "--json"]
    write(Path("spec.yaml"), artifact(cli("benchmark", *words).json["run_id"], "spec.yaml"))
    edit(operator, "random.randrange(player.levels[place])", "0")
    own_suite(author, seed=2)
    warned = cli("compare", "spec.yaml").err
    assert "ops.py has changed" in warned
    assert "suite.yaml has changed" in warned
    first = logged_runs("benchmark")[0].info.run_id
    assert "suite.yaml has changed" in cli("export", first, "out").err


def test_a_solver_that_is_a_function(author, send):
    code = "def guess(problem, draws=1):\n    rows = problem.leader.sample(problem.rng, draws)\n"
    write(author / "guess.py", code + "    problem.recommend(rows[-1])\n")
    solver = {"name": "guess.py:guess", "draws": 3}
    first = stackga.run(write_spec(author / "a.yaml", {"game": KNAPSACK, "solver": solver}))
    again = stackga.rerun(send(first.run_id))
    assert (again.same, stackga.load(again.run_id).params["solver.draws"]) == (True, 3)

import pytest

import stackga
from support.duel import Duel
from support.specs import duel_spec, grid_spec
from support.store import client, logged_runs

pytestmark = pytest.mark.usefixtures("workdir", "no_images")


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_a_genetic_run_repeats(cli, workdir):
    first = stackga.run(grid_spec(workdir / "study", seed=3))
    again = cli("rerun", first.run_id, "--json")
    assert (again.code, again.json["same"], again.json["changes"]) == (0, True, [])
    assert client().get_run(again.json["run_id"]).data.tags["stackga.rerun_of"] == first.run_id
    assert "The result is the same" in cli("rerun", first.run_id).out


@pytest.mark.parametrize("example", ["ieee9", "matrix", "security", "interdiction"])
def test_the_resolved_spec_of_each_game_repeats(cli, example):
    answer = cli("rerun", stackga.run(example).run_id, "--json")
    assert (answer.code, answer.json["changes"]) == (0, []), answer.err


def test_a_changed_file_is_named_beside_what_differs(cli, workdir):
    first = stackga.run(duel_spec(workdir))
    edit(workdir / "duel.py", "[self.prize, 2]", "[self.prize, 3]")
    answer = cli("rerun", first.run_id, "--json")
    assert (answer.code, answer.json["same"]) == (1, False)
    assert {"what": "leader.utility", "before": -2, "now": -3} in answer.json["differences"]
    assert [change["what"] for change in answer.json["changes"]] == ["file duel.py"]
    assert "The result differs" in cli("rerun", first.run_id).out


def test_code_never_comes_from_the_store(cli, workdir):
    first = stackga.run(duel_spec(workdir / "old"))
    assert list(workdir.glob("mlartifacts/*/artifacts/code/duel.py"))
    (workdir / "old").rename(workdir / "new")
    answer = cli("rerun", first.run_id)
    assert answer.code == 2
    assert f"No such file: '{workdir / 'old/duel.py'}'" in answer.err
    assert cli("rerun", first.run_id, "--folder", "new").code == 0


def test_a_sweep_and_one_of_its_cells(cli, workdir):
    sweep = stackga.run(duel_spec(workdir, sweep={"game.prize": [1, 3]}))
    assert cli("rerun", sweep.run_id).code == 0
    edit(workdir / "duel.py", "[self.prize, 2]", "[self.prize, 2.5]")
    assert [cli("rerun", cell.run_id).code for cell in sweep] == [0, 1]
    differences = cli("rerun", sweep.run_id, "--json").json["differences"]
    assert {each["what"].partition(":")[0] for each in differences} == {"game.prize=3"}


def test_runs_that_cannot_be_repeated(cli, workdir):
    solver = stackga.make_solver("bpega", mutation=lambda individual: (individual,))
    from_python = stackga.solve(Duel(), solver).run_id
    stackga.run(duel_spec(workdir, solver={"name": "rd", "inner": "cbbi"}))
    causes = {
        from_python: "which a spec cannot name",
        logged_runs("inner")[0].info.run_id: "is an inner solve",
        client().create_run("0").info.run_id: "not made by stackga",
        "absent": "There is no run",
    }
    for run_id, cause in causes.items():
        answer = cli("rerun", run_id)
        assert answer.code == 2
        assert cause in answer.err

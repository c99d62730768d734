import csv
import io

import pytest

import stackga
from support.specs import answers, duel_spec, grid_spec
from support.store import artifact, logged_runs

pytestmark = pytest.mark.usefixtures("workdir", "no_images")


def test_every_combination_under_one_parent(cli, workdir):
    axes = {"game.prize": {"start": 0.5, "stop": 2.5, "step": 1}, "seed": [0, 1]}
    printed = cli("run", duel_spec(workdir, sweep=axes), "--json").json
    expected = [(prize, seed, -min(prize, 2)) for prize in (0.5, 1.5, 2.5) for seed in (0, 1)]
    assert [
        (each["params"]["game.prize"], each["params"]["seed"], each["leader"]["utility"])
        for each in printed
    ] == expected
    (parent,) = logged_runs("sweep")
    parents = {run.info.run_id: run.data.tags["mlflow.parentRunId"] for run in logged_runs("cell")}
    assert parents == {each["run_id"]: parent.info.run_id for each in printed}
    assert (parent.info.status, parent.data.metrics["finished_cells"]) == ("FINISHED", 6)
    (table,) = workdir.glob("results/duel-*/sweep.csv")
    assert table.read_text() == artifact(parent.info.run_id, "sweep.csv")
    rows = csv.DictReader(io.StringIO(table.read_text()))
    columns = ("game.prize", "seed", "leader_utility")
    assert [tuple(float(row[name]) for name in columns) for row in rows] == expected
    assert [each.to_dict() for each in stackga.load(parent.info.run_id)] == printed


def test_a_cell_is_what_the_single_run_gives(workdir):
    sweep = stackga.run(grid_spec(workdir, sweep={"seed": [5, 6]}))
    assert answers(sweep[1:]) == answers([stackga.run(grid_spec(workdir, seed=6))])


def test_a_dataframe_from_python(workdir):
    spec = duel_spec(workdir, sweep={"game.prize": [1, -1], "solver": ["cbbi", "duel.py:Guess"]})
    with pytest.warns(stackga.StackgaWarning, match="The prize is negative"):
        sweep = stackga.run(spec)
    table = sweep.to_dataframe()
    assert list(table.columns[:3]) == ["game.prize", "solver", "status"]
    assert list(table["status"]) == ["optimal", "heuristic", "failed", "failed"]
    assert table["leader_utility"].dtype == float
    assert table.loc[1, "details.luck"] == sweep[1].details["luck"]
    assert [each.labels["game.prize"] for each in sweep.failures] == [-1, -1]
    assert stackga.load(sweep.run_id).to_dataframe().equals(table)


@pytest.mark.parametrize(("prize", "code", "cause"), [(3, 1, "fell over"), (-1, 2, "negative")])
def test_a_failing_cell_loses_no_other(cli, workdir, monkeypatch, prize, code, cause):
    monkeypatch.setenv("DUEL_TROUBLE", "raise 3")
    answer = cli("run", duel_spec(workdir, sweep={"game.prize": [prize, 1, 4]}))
    assert answer.code == code
    assert "2 proven optimal; 1 failed" in answer.out
    assert cause in answer.out
    assert sorted(run.info.status for run in logged_runs("cell")) == ["FAILED", *["FINISHED"] * 2]
    assert logged_runs("sweep")[0].info.status == "FAILED"


def test_users_text_stays_text(cli, workdir):
    answer = cli("run", duel_spec(workdir, sweep={"game.note": ["=1+1", "[red]\x1b[2J"]}))
    assert r"[red]\x1b[2J" in answer.out
    assert "\n'=1+1," in next(workdir.glob("results/*/sweep.csv")).read_text()


def test_progress_counts_cells(workdir):
    heard = []

    class Listener(stackga.Observer):
        def on_progress(self, done, total, task):
            heard.append((done, total, task))

    stackga.run(duel_spec(workdir, sweep={"seed": [0, 1]}), observer=Listener())
    assert heard == [(done, 2, "cells") for done in range(3)]


def test_the_grid_is_set_up_once(workdir, monkeypatch):
    from stackga_grid.grid import Grid

    built, build = [], Grid.__init__
    monkeypatch.setattr(Grid, "__init__", lambda *given: built.append(build(*given)))
    assert len(stackga.run(grid_spec(workdir, sweep={"game.gamma_a": [0.3, 0.6, 0.9]}))) == 3
    assert len(built) == 1


def test_a_file_edited_during_the_sweep_is_not_mixed_in(workdir):
    class Editor(stackga.Observer):
        def on_result(self, result):
            with (workdir / "duel.py").open("a") as file:
                file.write("# edited\n")

    with pytest.warns(stackga.StackgaWarning, match=r"duel\.py is not as it was"):
        sweep = stackga.run(duel_spec(workdir, sweep={"seed": [0, 1]}), observer=Editor())
    assert (len(sweep), len(sweep.failures)) == (1, 1)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"workers": 0}, "from 1 to 256"), ({"workers": 2, "scheduler": "127.0.0.1:1"}, "not both")],
)
def test_bad_worker_settings(workdir, settings, cause):
    with pytest.raises(stackga.InputError, match=cause):
        stackga.run(duel_spec(workdir, sweep={"seed": [0]}), **settings)

import json
import logging
import shutil
import socket

import pytest
from sqlalchemy import event
from sqlalchemy.pool import Pool

import stackga
from stackga.output.tracking import location
from support.duel import Duel
from support.specs import duel_spec, start
from support.store import client, logged_runs, put_store
from support.waiting import free_port

pytestmark = pytest.mark.usefixtures("no_images")


@pytest.mark.slow
def test_two_commands_start_together_on_a_new_store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mlflow.db.new").write_text("what a kill left behind")
    spec = duel_spec(tmp_path, sweep={"seed": [0, 1, 2]})
    commands = [start("run", spec, "--json") for _ in range(2)]
    outputs = [command.communicate() for command in commands]
    assert [command.returncode for command in commands] == [0, 0], outputs
    printed = {result["run_id"] for out, _ in outputs for result in json.loads(out)}
    assert printed == {run.info.run_id for run in logged_runs("cell")}
    assert [run.info.status for run in logged_runs()] == ["FINISHED"] * 8
    assert [path.name for path in tmp_path.glob("mlflow*")] == ["mlflow.db"]


def test_a_folder_with_an_awkward_name(tmp_path, monkeypatch):
    folder = tmp_path / "été 100%20? #1"
    folder.mkdir()
    put_store(folder)
    monkeypatch.chdir(folder)
    result = stackga.solve(Duel(), "cbbi")
    assert stackga.load(result.run_id) == result
    assert (folder / "mlartifacts" / result.run_id / "artifacts/result.json").exists()
    assert list(tmp_path.iterdir()) == [folder]


def test_artifacts_lie_beside_the_store_that_the_environment_names(workdir, monkeypatch):
    (workdir / "kept").mkdir()
    put_store(workdir / "kept")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///kept/mlflow.db")
    run_id = stackga.solve(Duel(), "cbbi").run_id
    assert (workdir / "kept/mlartifacts" / run_id).is_dir()
    assert not (workdir / "mlartifacts").exists()


@pytest.mark.parametrize("move", [shutil.move, shutil.copytree])
def test_a_store_follows_its_folder(tmp_path, monkeypatch, move):
    old, new = tmp_path / "old", tmp_path / "new"
    old.mkdir()
    put_store(old)
    monkeypatch.chdir(old)
    first = stackga.solve(Duel(), "cbbi")
    move(old, new)
    monkeypatch.chdir(new)
    assert stackga.load(first.run_id) == first
    second = stackga.solve(Duel(), "cbbi")
    assert (new / "mlartifacts" / second.run_id).is_dir()
    assert not (old / "mlartifacts" / second.run_id).exists()


def test_a_database_copied_alone_still_finds_its_artifacts(workdir, monkeypatch):
    first = stackga.solve(Duel(), "cbbi")
    (workdir / "copy").mkdir()
    shutil.copy("mlflow.db", "copy")
    monkeypatch.chdir("copy")
    assert stackga.load(first.run_id) == first


def test_a_deleted_experiment_gets_a_successor(workdir):
    stackga.solve(Duel(), "cbbi", experiment="trial")
    client().delete_experiment(client().get_experiment_by_name("trial").experiment_id)
    with pytest.warns(stackga.StackgaWarning, match="logged to 'trial-2'"):
        result = stackga.solve(Duel(), "cbbi", experiment="trial")
    assert stackga.load(result.run_id) == result


@pytest.mark.parametrize("sweep", [None, {"seed": [0, 1]}])
def test_the_report_names_the_successor(cli, workdir, sweep):
    spec = duel_spec(workdir, sweep=sweep)
    client().delete_experiment(client().create_experiment("duel"))
    assert "in the experiment 'duel-2'" in cli("run", spec).out


@pytest.mark.parametrize(
    ("pragma", "cause"),
    [("query_only = 1", "readonly database"), ("max_page_count = 1", "database or disk is full")],
)
def test_a_database_that_takes_no_more_is_told_in_one_line(cli, workdir, caplog, pragma, cause):
    def cripple(connection, *_):
        connection.execute(f"PRAGMA {pragma}")

    spec = duel_spec(workdir, sweep={"game.note": ["a" * 5000, "b" * 5000]})
    stackga.solve(Duel(), "cbbi", experiment="duel")
    logging.getLogger("mlflow").addHandler(caplog.handler)
    event.listen(Pool, "checkout", cripple)
    try:
        answer = cli("run", spec)
    finally:
        event.remove(Pool, "checkout", cripple)
        logging.getLogger("mlflow").removeHandler(caplog.handler)
    fault, saved = answer.err.splitlines()
    assert (fault.endswith(cause), "is saved in" in saved, caplog.text) == (True, True, "")
    assert "2 proven optimal" in answer.out
    assert answer.out.splitlines()[-1].startswith("Not ")


def test_cells_that_the_store_lost_are_counted_and_resumed(cli, workdir, monkeypatch):
    def create_run(self, experiment, started, tags, name):
        if tags.get("stackga.cell") == "1":
            raise ConnectionRefusedError(111, "Connection refused")
        return working(self, experiment, started, tags, name)

    spec, working = duel_spec(workdir, sweep={"seed": [0, 1, 2]}), type(client()).create_run
    with monkeypatch.context() as patch:
        patch.setattr(type(client()), "create_run", create_run)
        last_line = cli("run", spec).out.splitlines()[-1]
    for words in ("Not fully logged", "lacks 2 of its runs", "--resume"):
        assert words in last_line
    assert "1 cells were already done" in cli("run", spec, "--resume").out
    assert [run.info.status for run in logged_runs("sweep")] == ["FINISHED"]


def test_keys_and_values_that_mlflow_would_refuse(workdir):
    class Odd(Duel):
        def spec(self):
            return {"name": "odd", "a(b)=γ": 1, "../up": None, "long": "x" * 7000}

        def analyse(self, result, seed):
            return {"share (%)": 0.5, "nothing": None}

    run = client().get_run(stackga.solve(Odd(), "cbbi").run_id)
    assert run.info.status == "FINISHED"
    assert run.data.params["game.a_b__γ"] == "1"
    assert run.data.params["game.long"].endswith("x...")
    assert run.data.metrics["details.share ___"] == 0.5


def test_a_file_that_is_no_store_is_left_alone(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mlflow.db").write_text("my notes")
    answer = cli("run", duel_spec(tmp_path))
    assert answer.code == 2
    assert "Cannot use the MLflow store" in answer.err
    assert (tmp_path / "mlflow.db").read_text() == "my notes"


@pytest.mark.parametrize("scheme", ["http", "postgresql"])
@pytest.mark.parametrize("sweep", [None, {"seed": [0, 1]}])
def test_an_unreachable_server_is_told_before_solving(cli, workdir, monkeypatch, scheme, sweep):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"{scheme}://me:secret@127.0.0.1:{free_port()}")
    monkeypatch.setenv("DUEL_TROUBLE", "print 5")
    answer = cli("run", duel_spec(workdir, sweep=sweep))
    assert (answer.code, answer.err.count("\n")) == (2, 1)
    assert "Cannot reach the MLflow server" in answer.err
    assert "secret" not in answer.err


def test_a_server_that_never_answers(cli, workdir, monkeypatch):
    monkeypatch.setattr(location, "_PATIENCE_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{silent.getsockname()[1]}")
        answer = cli("run", duel_spec(workdir))
    assert answer.code == 2
    assert "no answer in" in answer.err


def test_a_result_outlives_a_store_that_fails_later(cli, workdir):
    stackga.run(duel_spec(workdir))
    shutil.rmtree("mlartifacts")
    (workdir / "mlartifacts").touch()
    answer = cli("run", "duel.yaml", "--json")
    assert (answer.code, answer.json["leader"]["utility"], answer.json["run_id"]) == (0, -2, None)
    (saved,) = workdir.glob("results/duel-*/result.json")
    assert json.loads(saved.read_text()) == answer.json
    assert str(saved.parent.relative_to(workdir)) in answer.err
    assert [run.info.status for run in logged_runs()] == ["FINISHED", "FAILED"]

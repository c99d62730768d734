"""The user's experiment, active run and settings in MLflow are followed, and left as they were."""

import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import mlflow
import pytest
from mlflow.environment_variables import MLFLOW_HTTP_REQUEST_MAX_RETRIES as RETRIES
from mlflow.environment_variables import MLFLOW_HTTP_REQUEST_TIMEOUT as TIMEOUT

import stackga
from stackga.output.tracking.settings import own_calls
from stackga.output.tracking.store import Store
from support.store import client, logged_runs

GAME = {"name": "matrix", "leader": [[2, 4], [1, 3]], "follower": [[1, 0], [0, 1]]}
SPEC = {"game": GAME, "solver": "cbbi"}
SWEEP = {**SPEC, "sweep": {"seed": [0, 1]}}
PARENT = "mlflow.parentRunId"


@pytest.fixture(autouse=True)
def fresh_mlflow(workdir, no_images, monkeypatch):
    monkeypatch.setattr("mlflow.tracking.fluent._active_experiment_id", None)
    yield
    os.environ.pop("MLFLOW_EXPERIMENT_ID", None)


def experiment_of(run_id):
    return client().get_experiment(client().get_run(run_id).info.experiment_id).name


def test_the_users_experiment_is_followed_unless_one_is_named(workdir, monkeypatch):
    game = stackga.make_game("bilinear", bits=2)
    (workdir / "study.yaml").write_text("game: {name: bilinear, bits: 2}\nsolver: cbbi")
    assert experiment_of(stackga.run("study.yaml").run_id) == "study"
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "by name")
    assert experiment_of(stackga.run("study.yaml").run_id) == "by name"
    before = mlflow.set_experiment("by call")
    assert experiment_of(stackga.solve(game, "cbbi").run_id) == "by call"
    assert experiment_of(stackga.solve(game, "cbbi", experiment="stackga").run_id) == "stackga"
    assert experiment_of(stackga.run({**SPEC, "experiment": "named"}).run_id) == "named"
    assert client().get_experiment(before.experiment_id).tags == before.tags


@pytest.mark.filterwarnings("ignore:.*cannot tell operators apart")
def test_a_benchmark_follows_it_too(monkeypatch):
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "mine")
    games = [{"game": GAME, "optimum": 3.0}]
    stackga.benchmark("two_point", suite=games, seeds=2, evaluations=50, workers=1)
    assert {experiment_of(run.info.run_id) for run in logged_runs()} == {"mine"}


def test_runs_nest_under_the_active_run_and_leave_it_alone():
    mlflow.set_experiment("set")
    with mlflow.start_run(experiment_id=mlflow.create_experiment("active")) as own:
        single, sweep = stackga.run(SPEC), stackga.run(SWEEP)
        assert mlflow.active_run() is own
        kept = client().get_run(own.info.run_id)
    assert (kept.info.status, kept.data.metrics, kept.data.params) == ("RUNNING", {}, {})
    for each in (single, sweep):
        assert client().get_run(each.run_id).data.tags[PARENT] == own.info.run_id
        assert experiment_of(each.run_id) == "active"
    assert [client().get_run(cell.run_id).data.tags[PARENT] for cell in sweep] == [sweep.run_id] * 2
    assert len(stackga.load(sweep.run_id)) == 2
    assert PARENT not in client().get_run(stackga.run(SPEC).run_id).data.tags


def test_a_command_nests_under_the_run_that_the_environment_names(cli, monkeypatch):
    own = client().create_run("0").info.run_id
    monkeypatch.setenv("MLFLOW_RUN_ID", own)
    run_id = cli("run", "matrix", "--json").json["run_id"]
    assert client().get_run(run_id).data.tags[PARENT] == own


@pytest.mark.parametrize("variable", ["MLFLOW_RUN_ID", "MLFLOW_EXPERIMENT_ID"])
def test_an_id_from_another_store_draws_a_warning(variable, monkeypatch):
    monkeypatch.setenv(variable, "77")
    with pytest.warns(stackga.StackgaWarning, match="in MLflow is not used"):
        run_id = stackga.run(SPEC).run_id
    assert experiment_of(run_id) == "stackga"
    assert PARENT not in client().get_run(run_id).data.tags


def test_a_rerun_stays_beside_the_first_unless_the_user_has_chosen(cli, monkeypatch):
    first = cli("run", "matrix", "--json").json["run_id"]
    cli("rerun", first)
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "mine")
    cli("rerun", first)
    assert [experiment_of(run.info.run_id) for run in logged_runs()] == ["matrix", "matrix", "mine"]


def test_a_sweep_that_began_in_the_default_experiment_resumes_there(monkeypatch):
    first = stackga.run(SWEEP)
    client().delete_run(first[1].run_id)
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "mine")
    again = stackga.run(SWEEP, resume=True)
    assert (again.run_id, again[0].run_id) == (first.run_id, first[0].run_id)
    assert experiment_of(again[1].run_id) == "stackga"


def test_our_settings_reach_no_other_thread_and_yield_to_the_users(monkeypatch):
    seen = []
    with own_calls():
        other = threading.Thread(target=lambda: seen.extend([TIMEOUT.get(), RETRIES.get()]))
        other.start()
        other.join()
        assert (TIMEOUT.get(), RETRIES.get()) == (15, 2)
        monkeypatch.setenv(TIMEOUT.name, "99")
        assert TIMEOUT.get() == 99
    assert seen == [TIMEOUT.default, RETRIES.default]


@pytest.mark.slow
def test_a_first_solve_leaves_the_environment_as_it_was():
    script = f"""
import os, stackga
del os.environ["MLFLOW_DISABLE_TELEMETRY"]
before = dict(os.environ)
stackga.run({SPEC})
assert not [name for name in os.environ.keys() - before.keys() if name.startswith("MLFLOW")]
from mlflow import environment_variables, telemetry
assert environment_variables.MLFLOW_HTTP_REQUEST_TIMEOUT.get() == 120
assert telemetry.get_telemetry_client() is None
"""
    # Should our own setting fail, this one still keeps MLflow from calling out.
    environment = {**os.environ, "DO_NOT_TRACK": "true"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def test_against_a_failing_server_only_our_own_calls_give_up_early(monkeypatch):
    asked = []

    class Failing(BaseHTTPRequestHandler):
        def do_GET(self):
            fails = "runs/get" in self.path or "/result.json" in self.path
            asked.extend([self.path] * fails)
            self.send_response(500 if fails else 200)
            self.end_headers()
            self.wfile.write(b"{}")

    def tries(call, *arguments):
        asked.clear()
        with pytest.raises(mlflow.MlflowException):
            call(*arguments)
        return len(asked)

    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR", "0")
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_BACKOFF_JITTER", "0")
    with HTTPServer(("127.0.0.1", 0), Failing) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("MLFLOW_TRACKING_URI", address)
        try:
            store = Store()
            run = SimpleNamespace(info=SimpleNamespace(artifact_uri="mlflow-artifacts:/0/a"))
            assert tries(store.client.get_run, "a") == 3
            assert tries(store.artifacts(run).download_artifacts, "result.json", ".") == 3
            assert tries(mlflow.MlflowClient(address).get_run, "a") == 1 + RETRIES.default
        finally:
            server.shutdown()

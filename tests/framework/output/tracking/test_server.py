"""A real MLflow server on loopback: the one that ``stackga ui`` starts."""

import json
import signal

import psutil
import pytest

import stackga
from support.specs import answers, duel_spec, start
from support.store import logged_runs
from support.waiting import free_port, has_ended, wait_until


class Stopper(stackga.Observer):
    """Stops the server after the first cell."""

    def __init__(self, ui):
        self.ui, self.servers = ui, psutil.Process(ui.pid).children(recursive=True)

    def on_result(self, result):
        self.ui.send_signal(signal.SIGTERM)
        self.ui.wait()
        wait_until(lambda: all(map(has_ended, self.servers)))


@pytest.fixture
def ui(workdir):
    command = start("ui", "--no-browser", "--port", free_port())
    yield command
    command.terminate()
    command.communicate()


@pytest.mark.slow
def test_logging_to_a_server_until_it_goes_away(cli, workdir, no_images, ui, monkeypatch):
    address = ui.stdout.readline()
    assert address.startswith("http://127.0.0.1:"), ui.stderr.read()
    server = address.partition("/#")[0]
    assert cli("ui", "--port", server.rpartition(":")[2]).code == 2
    (workdir / "client").mkdir()
    monkeypatch.chdir("client")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", server)
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")

    single = cli("run", duel_spec(workdir), "--json").json
    assert stackga.load(single["run_id"]).to_dict() == single
    assert cli("rerun", single["run_id"]).code == 0
    spec = duel_spec(workdir, sweep={"game.prize": [0, 1, 3]})
    sweep = stackga.run(spec, workers=2)
    assert list(stackga.run(spec, resume=True)) == list(sweep)
    assert [run.info.status for run in logged_runs()] == ["FINISHED"] * 6
    assert not list((workdir / "client").iterdir())
    experiment = logged_runs()[0].info.experiment_id
    assert cli("ui", "--no-browser").out.startswith(f"{server}/#/experiments/{experiment}/runs")

    with pytest.warns(stackga.StackgaWarning) as warnings:
        orphaned = stackga.run(spec, observer=Stopper(ui))
    assert ui.returncode == 0
    assert "Logging to http" in str(warnings[0].message)
    assert answers(orphaned) == answers(sweep)
    (folder,) = (workdir / "client/results").iterdir()
    assert json.loads((folder / "cell-2.json").read_text()) == orphaned[2].to_dict()
    assert len((folder / "sweep.csv").read_text().splitlines()) == 4

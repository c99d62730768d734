"""Runs as a released version stored them. Add a folder for a new format; never edit an old one."""

import json
import re
from pathlib import Path

import pytest

import stackga
from stackga.output.tracking.store import Store
from support.store import artifact, client

FORMAT_1 = Path(__file__).parent / "format_1"


@pytest.fixture
def old_runs(workdir):
    """Writes them to a real store through MLflow alone, and gives their ids by name."""
    stored, mlflow = json.loads((FORMAT_1 / "runs.json").read_text("utf-8")), client()
    experiment = Store().experiment("old").experiment_id
    ids = {name: mlflow.create_run(experiment).info.run_id for name in stored}

    def linked(text):
        return re.sub(r"ID_OF_(\w+)", lambda found: ids[found[1]], text)

    for name, run in stored.items():
        for key, value in run["tags"].items():
            mlflow.set_tag(ids[name], key, linked(value))
        for key, value in run["params"].items():
            mlflow.log_param(ids[name], key, value)
        for key, value in run["metrics"].items():
            mlflow.log_metric(ids[name], key, value)
        for path in (FORMAT_1 / name).iterdir():
            mlflow.log_text(ids[name], linked(path.read_text("utf-8")), path.name)
        mlflow.set_terminated(ids[name], run["status"])
    return ids


def test_a_result_opens_whole(old_runs):
    written = json.loads(artifact(old_runs["single"], "result.json"))
    assert written.items() <= stackga.load(old_runs["single"]).to_dict().items()
    assert written["leader"]["utility"] == 3


def test_a_sweep_opens_with_its_failures(old_runs):
    sweep = stackga.load(old_runs["sweep"])
    assert [result.run_id for result in sweep] == [old_runs["finished_cell"]]
    assert [failure.labels for failure in sweep.failures] == [{"solver.max_pairs": 3}]
    assert sweep.csv_text().splitlines() == artifact(old_runs["sweep"], "sweep.csv").splitlines()


@pytest.mark.parametrize("name", ["single", "sweep", "finished_cell"])
@pytest.mark.slow
def test_a_run_is_repeated_and_drawn(old_runs, cli, name):
    assert cli("rerun", old_runs[name], "--json").json["same"]
    assert cli("plot", old_runs[name], "--json").json["files"]


def test_a_newer_run_is_refused(old_runs):
    client().set_tag(old_runs["single"], "stackga.format_version", "2")
    with pytest.raises(stackga.InputError, match="Upgrade stackga"):
        stackga.load(old_runs["single"])

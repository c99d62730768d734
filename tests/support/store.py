"""Real MLflow stores for tests, and what is in them."""

import tempfile
from functools import cache
from pathlib import Path

from stackga.output.tracking.client import open_client
from stackga.output.tracking.location import sqlite_uri, tracking_uri


@cache
def _empty_store():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mlflow.db")
        open_client(sqlite_uri(path))
        return path.read_bytes()


def put_store(folder):
    """Puts an empty mlflow.db in ``folder``: a copy, since creating one takes seconds."""
    (folder / "mlflow.db").write_bytes(_empty_store())


def client():
    return open_client(tracking_uri())


def logged_runs(kind=None):
    """The MLflow runs of the current store, oldest first."""
    mlflow = client()
    experiments = [each.experiment_id for each in mlflow.search_experiments()]
    runs = mlflow.search_runs(experiments, order_by=["attributes.start_time"])
    return [run for run in runs if kind in (None, run.data.tags["stackga.kind"])]


def artifact(run_id, path):
    with tempfile.TemporaryDirectory() as folder:
        return Path(client().download_artifacts(run_id, path, folder)).read_text("utf-8")

"""What each release stored, as record.py wrote it down."""

import json
import pickle
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest

RELEASE = Path(__file__).parent / "0.1.0"


@pytest.fixture
def study(tmp_path, monkeypatch):
    """The working directory, with the user's specs and code in it."""
    shutil.copytree(RELEASE / "study", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def released_store(tmp_path_factory):
    from mlflow.store.db.utils import _get_latest_schema_revision, _upgrade_db
    from sqlalchemy import create_engine

    folder = tmp_path_factory.mktemp("released")
    with ZipFile(RELEASE / "store.zip") as archive:
        archive.extractall(folder)
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        database.executescript((folder / "mlflow.sql").read_text("utf-8"))
        (schema,) = database.execute("SELECT version_num FROM alembic_version").fetchone()
    if schema != _get_latest_schema_revision():  # What `mlflow db upgrade` does.
        _upgrade_db(create_engine(f"sqlite:///{folder / 'mlflow.db'}"))
    return folder


@pytest.fixture
def ids(study, released_store, no_images):
    """Puts the store in the study, and gives each spec's run."""
    shutil.copytree(released_store, study, dirs_exist_ok=True)
    return json.loads((study / "ids.json").read_text())


@pytest.fixture
def unpickled(study, monkeypatch):
    """Gives an object, and the result that the release got with it."""
    monkeypatch.syspath_prepend(study)

    def load(name):
        with ZipFile(RELEASE / "pickles.zip") as archive:
            has_result = f"{name}.json" in archive.namelist()
            result = json.loads(archive.read(f"{name}.json")) if has_result else None
            return pickle.loads(archive.read(f"{name}.pickle")), result

    yield load
    sys.modules.pop("own", None)

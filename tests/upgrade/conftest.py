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

from stackga.cli import main

HERE = Path(__file__).parent


LATER = [pytest.param(each, marks=pytest.mark.slow) for each in ("c6a50e5", "010ace3")]


@pytest.fixture(scope="module", params=["30ac563", *LATER])
def release(request):
    return HERE / request.param


@pytest.fixture
def study(tmp_path, monkeypatch):
    """The working directory, with the user's specs and code in it."""
    shutil.copytree(HERE / "study", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def released_store(release, tmp_path_factory):
    from mlflow.store.db.utils import _get_latest_schema_revision, _upgrade_db
    from sqlalchemy import create_engine

    folder = tmp_path_factory.mktemp("released")
    with ZipFile(release / "store.zip") as archive:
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
def unpickled(release, study, monkeypatch):
    """Gives an object, and the result that the release got with it."""
    monkeypatch.syspath_prepend(study)

    def load(name):
        with ZipFile(release / "pickles.zip") as archive:
            has_result = f"{name}.json" in archive.namelist()
            result = json.loads(archive.read(f"{name}.json")) if has_result else None
            return pickle.loads(archive.read(f"{name}.pickle")), result

    yield load
    sys.modules.pop("own", None)


@pytest.fixture
def command(capfd):
    def call(*words):
        code, printed = main([*map(str, words), "--json"]), capfd.readouterr()
        assert printed.out, printed.err
        return code, json.loads(printed.out), printed.err

    return call

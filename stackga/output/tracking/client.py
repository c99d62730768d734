"""Opens a client on a store, and says why if that fails."""

import logging
import sqlite3
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from stackga.core.basics.errors import InputError, is_interruption
from stackga.output.tracking.layout import ARTIFACT_FOLDER
from stackga.output.tracking.location import shown, sqlite_path, sqlite_uri, without_passwords
from stackga.output.tracking.moved import follow_move
from stackga.output.tracking.settings import is_own_call, own_calls

_DATABASE_LOG = "mlflow.store.db.utils"


def open_client(uri: str) -> Any:
    """An ``MlflowClient``. A SQLite store is created when it is missing."""
    logging.getLogger(_DATABASE_LOG).addFilter(_is_worth_logging)
    path = sqlite_path(uri)
    with own_calls():
        from mlflow import MlflowClient

        try:
            if path and not _exists(path):
                _create_store(path)
            elif path:
                sqlite3.connect(path).close()  # MLflow would retry for minutes.
                follow_move(path)
            return MlflowClient(uri)
        except Exception as error:
            raise unusable(uri, error) from error


def unusable(uri: str, error: Exception) -> InputError:
    return InputError(f"Cannot use the MLflow store {shown(uri)}: {brief(error)}")


def brief(error: BaseException) -> str:
    """The cause in one line: the database's or the system's own words, where there are any."""
    cause: BaseException | None = error
    while cause and not is_interruption(cause):
        if getattr(cause, "orig", None):  # SQLAlchemy's name for the driver's error.
            error = cause.orig  # type: ignore[attr-defined]
        elif isinstance(cause, OSError) and cause.strerror:
            return cause.strerror
        cause = cause.__cause__ or cause.__context__
    lines = without_passwords(str(error)).strip().splitlines() or [type(error).__name__]
    return lines[0][:300]


def artifact_root(database: Path) -> str:
    return (database.parent / ARTIFACT_FOLDER).as_uri()


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """MLflow logs each error of the database in full, and then raises it too."""
    return not (record.exc_info and is_own_call.get())


def _exists(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _create_store(path: Path) -> None:
    """MLflow's own way survives neither a second process nor a kill."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.new")
    lock = Path(f"{path}.lock")
    with FileLock(lock):
        if not _exists(path):
            for leftover in (draft, Path(f"{draft}-journal"), Path(f"{path}-journal")):
                leftover.unlink(missing_ok=True)
            _initialise(draft)
            draft.replace(path)
            _initialise(path)  # Drops any connection that this process has to a deleted store.
    with suppress(OSError):
        lock.unlink()  # Once the store exists, the lock guards nothing.


def _initialise(path: Path) -> None:
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    chatter = logging.getLogger(_DATABASE_LOG)
    level = chatter.level
    chatter.setLevel(logging.WARNING)
    try:
        SqlAlchemyStore(sqlite_uri(path), artifact_root(path)).engine.dispose()
    finally:
        chatter.setLevel(level)

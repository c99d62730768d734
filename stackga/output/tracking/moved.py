"""Keeps a SQLite store whole when its folder is moved, copied or sent to a colleague.

MLflow records where artifacts are as absolute addresses, and has no call that changes them.
"""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from stackga.output.tracking.layout import ARTIFACT_FOLDER


def follow_move(database: Path) -> None:
    """Points the store at the artifacts beside it, if they came along from its old folder."""
    folder = database.parent / ARTIFACT_FOLDER
    with suppress(sqlite3.Error, OSError), closing(sqlite3.connect(database, timeout=20)) as link:
        places = link.execute("SELECT DISTINCT artifact_location FROM experiments").fetchall()
        for (old,) in places:
            if _is_ours(old) and old != folder.as_uri() and _came_along(link, old, folder):
                _readdress(link, old, folder.as_uri())


def _is_ours(address: str | None) -> bool:
    return bool(address and address.startswith("file:") and address.endswith(f"/{ARTIFACT_FOLDER}"))


def _came_along(link: sqlite3.Connection, old: str, folder: Path) -> bool:
    runs = link.execute("SELECT run_uuid FROM runs WHERE instr(artifact_uri, ?) = 1", [old])
    with closing(runs):
        return any((folder / run_id).is_dir() for (run_id,) in runs)


def _readdress(link: sqlite3.Connection, old: str, new: str) -> None:
    with link:
        for table, column in (("experiments", "artifact_location"), ("runs", "artifact_uri")):
            link.execute(
                f"UPDATE {table} SET {column} = :new || substr({column}, length(:old) + 1) "
                f"WHERE instr({column} || '/', :old || '/') = 1",
                {"old": old, "new": new},
            )

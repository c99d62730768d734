"""The files and code that a solve depends on."""

import hashlib
from functools import lru_cache
from pathlib import Path

from stackga.core.abilities import HasSources
from stackga.files.scope import FileScope

OPERATORS_FILE = "operators_in_use.py"


def file_digests(scope: FileScope) -> dict[str, str]:
    """The SHA-256 of each file that was used, by a name that is the same on every worker."""
    return {scope.name_of(path): _digest(path) for path in [*scope.used, *scope.libraries]}


def source_files(scope: FileScope, solver: object) -> dict[str, bytes]:
    """The user's own files of code, and the operators in use wherever they come from."""
    files: dict[str, bytes] = {}
    if isinstance(solver, HasSources) and (operators := solver.sources()):
        parts = (f"# {name}\n{source}" for name, source in operators.items())
        files[OPERATORS_FILE] = "\n\n".join(parts).encode(errors="replace")
    for path in [*scope.used, *scope.libraries]:
        if path.suffix == ".py" and path.is_file():
            name = f"{len(files)}_{path.name}" if path.name in files else path.name
            files[name] = path.read_bytes()
    return files


def _digest(path: Path) -> str:
    try:
        status = path.stat()
        return _cached_digest(path, (status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    except OSError:
        return "unreadable"


@lru_cache(maxsize=256)
def _cached_digest(path: Path, stamp: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

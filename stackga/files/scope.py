"""Where relative paths start, and which files a spec has used."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from stackga.errors import InputError


@dataclass
class FileScope:
    base: Path
    used: list[Path] = field(default_factory=list)
    """Every file that was located, so that a run can log them and send them to workers."""

    def record(self, path: Path) -> None:
        if path not in self.used:
            self.used.append(path)


_SCOPE: ContextVar[FileScope | None] = ContextVar("file_scope", default=None)


def current_scope() -> FileScope:
    return _SCOPE.get() or FileScope(Path.cwd())


@contextmanager
def file_scope(base: Path) -> Iterator[FileScope]:
    """Within it, relative paths start at ``base``."""
    scope = FileScope(base.absolute())
    token = _SCOPE.set(scope)
    try:
        yield scope
    finally:
        _SCOPE.reset(token)


def locate(path: str | os.PathLike[str]) -> Path:
    """The file that a user named. Call this for each use, even when the content is cached."""
    scope = current_scope()
    try:
        found = scope.base / Path(path).expanduser()
        exists, regular = found.exists(), found.is_file()
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"Cannot open '{path}': {error}") from None
    if not regular:
        raise InputError(f"'{found}' is not a file." if exists else f"No such file: '{found}'.")
    scope.record(found)
    return found

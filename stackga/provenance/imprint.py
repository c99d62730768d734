"""The user's code and data as a run found them, by which a resume knows of any edit."""

import os
from collections.abc import Mapping
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path, PurePath
from typing import Any

from stackga.provenance.digests import file_digest, variable_digests
from stackga.provenance.reach import Reach

_MOST_TEXTS = 2000
_LONGEST_TEXT = 1024
_LARGEST_READ = 1 << 26


class Imprint:
    def __init__(self, reach: Reach) -> None:
        self.variables = variable_digests(reach)
        self.files = {str(path): _state(path) for path in _named_files(reach)}

    def stored(self) -> dict[str, Any]:
        """Call it once a payoff has run: a file that has changed by then is an output, not data."""
        files = {name: then for name, then in self.files.items() if _state(Path(name)) == then}
        return {"variables": self.variables, "files": files}

    def changed_variables(self, stored: Mapping[str, Any]) -> list[str]:
        now, then = self.variables, stored["variables"]
        names = (name for name in {**now, **then} if now.get(name) != then.get(name))
        return [name or "the game itself" for name in names]

    def changed_files(self, stored: Mapping[str, Any]) -> list[str]:
        """One that has come or gone is let pass: it is more often a lock or a flag than data."""
        then = stored.get("files", {})
        return [Path(name).name for name, now in self.files.items() if then.get(name, now) != now]


def _named_files(reach: Reach) -> list[Path]:
    """The files that some text within reach names, from here or from beside the user's code."""
    texts = dict.fromkeys(str(each) for _, each in reach.values if isinstance(each, str | PurePath))
    short = [text for text in texts if len(text) < _LONGEST_TEXT][:_MOST_TEXTS]
    words = {word for text in short for word in (text, *text.split())}  # It may be a command.
    homes = [Path(each["__file__"]) for each in reach.namespaces.values() if each.get("__file__")]
    folders = {Path.cwd(), *(home.absolute().parent for home in homes)}
    # A file's name may be joined to a folder's. Path's own tests raise on text that is no name.
    folders |= set(filter(os.path.isdir, (folder / word for folder in folders for word in words)))
    found = set(filter(os.path.isfile, (folder / word for folder in folders for word in words)))
    return sorted(found | {home for home in homes if home.name.endswith(tuple(EXTENSION_SUFFIXES))})


def _state(path: Path) -> str:
    try:
        status = path.stat()
    except OSError:
        return "unreadable"
    if status.st_size > _LARGEST_READ:
        return f"{status.st_size} bytes at {status.st_mtime_ns}"
    return file_digest(path)

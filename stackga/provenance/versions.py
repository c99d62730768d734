"""A digest of a package's source, which tells whether a worker runs the same code."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path


@cache  # A process keeps running the code that it started with, whatever happens on disk.
def source_digest(package: str) -> str | None:
    if not (found := find_spec(package)):
        return None
    folders = [Path(each) for each in found.submodule_search_locations or ()]
    files = {
        path.relative_to(folder).as_posix(): path
        for folder in folders
        for path in folder.rglob("*.py")
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
    }
    if not folders and found.has_location and found.origin:
        files[package] = Path(found.origin)
    summary = hashlib.sha256()
    for name, path in sorted(files.items()):
        summary.update(name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return summary.hexdigest()

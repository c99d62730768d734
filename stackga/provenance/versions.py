"""Tells whether two processes run the same code, which a version number alone does not."""

import hashlib
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

import stackga
from stackga.core.basics.digest import digest
from stackga.provenance.ownership import our_packages, package_of


def plugin_packages() -> list[str]:
    """stackga with all that it ships, and the package of every installed plugin."""
    entries = (entry for each in metadata.distributions() for entry in each.entry_points)
    plugins = {package_of(each.module) for each in entries if each.group.startswith("stackga.")}
    return sorted(plugins | our_packages())


def installation(packages: Iterable[str]) -> str:
    """What a worker must share with its caller. Pickled code crashes another minor Python."""
    sources = digest([_source_at_first(name) for name in packages])
    python = ".".join(map(str, sys.version_info[:2]))
    return f"Python {python} and stackga {stackga.__version__} (source {sources})"


def installed_code() -> str:
    """A digest of the source of stackga and of every plugin, and of every library's version.

    After an edit, a notebook runs the old code and its workers the new, so both count.
    """
    versions = {each.name for folder in sys.path for each in Path(folder).glob("*.dist-info")}
    sources = [(_source_at_first(name), source_digest(name)) for name in _plugins_at_first()]
    return digest(sys.version, sorted(versions), sources)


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


# A process keeps running the code that it started with, whatever happens on disk.
_source_at_first, _plugins_at_first = cache(source_digest), cache(plugin_packages)

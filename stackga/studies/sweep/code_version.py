"""Tells whether two machines run the same code, which a version number alone does not."""

import sys
from collections.abc import Iterable

import stackga
from stackga.core.basics.digest import digest
from stackga.provenance.versions import source_digest
from stackga.running.discovery import registry


def packages_in_use() -> tuple[str, ...]:
    """stackga with all that it ships, and the other plugins that this process has loaded."""
    names = {"stackga", "stackga_grid"}
    for kind in registry.GROUPS:
        for entry in registry.installed(kind).values():
            name = entry.module.partition(".")[0]
            if name in sys.modules or (entry.dist and entry.dist.name == "stackga"):
                names.add(name)
    return tuple(sorted(names))


def code_version(packages: Iterable[str]) -> str:
    """stackga's version, with a digest of the source of these packages."""
    return f"{stackga.__version__} (source {digest([source_digest(name) for name in packages])})"

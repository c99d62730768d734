"""The example specs that ship with the installed games."""

from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from stackga.running.discovery import registry


def examples() -> dict[str, Path]:
    """Each ``examples/*.yaml`` beside a game's module, by name. No game is imported."""
    found: dict[str, Path] = {}
    for entry in registry.installed("game").values():
        for folder in _folders(entry.module):
            for path in folder.glob("examples/*.yaml"):
                found.setdefault(path.stem, path)
    return dict(sorted(found.items()))


def _folders(module: str) -> list[Path]:
    """The folder of each package on the way to ``module``."""
    package, *inner = module.split(".")
    with suppress(ImportError, ValueError):
        roots = getattr(find_spec(package), "submodule_search_locations", None) or ()
        return [Path(root, *inner[:depth]) for root in roots for depth in range(len(inner) + 1)]
    return []

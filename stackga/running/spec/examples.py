"""The example specs that ship with the installed games."""

from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from stackga.core.basics.errors import warn
from stackga.running.discovery import registry


def examples() -> dict[str, Path]:
    """Each ``examples/*.yaml`` beside a game's module, by name. No game is imported.

    A user's example keeps its name, and a built-in one of that name gets the prefix.
    """
    found = _examples(built_in=False)
    for name, path in _examples(built_in=True).items():
        found[registry.BUILT_IN + name if name in found else name] = path
    return dict(sorted(found.items()))


def example(name: str) -> Path | None:
    if name.startswith(registry.BUILT_IN):
        return _examples(built_in=True).get(name.removeprefix(registry.BUILT_IN))
    known, built_in = examples(), registry.BUILT_IN + name
    if built_in in known:
        warn(f"The example '{name}' is {known[name]}. For the built-in one, write '{built_in}'.")
    return known.get(name)


def is_built_in_example(path: Path) -> bool:
    return path.parent.name == "examples" and path in _examples(built_in=True).values()


def _examples(*, built_in: bool) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for entry in registry.installed("game").values():
        if registry.is_built_in(entry) == built_in:
            for folder in _folders(entry.module):
                for path in folder.glob("examples/*.yaml"):
                    found.setdefault(path.stem, path)
    return found


def _folders(module: str) -> list[Path]:
    """The folder of each package on the way to ``module``."""
    package, *inner = module.split(".")
    with suppress(ImportError, ValueError):
        roots = getattr(find_spec(package), "submodule_search_locations", None) or ()
        return [Path(root, *inner[:depth]) for root in roots for depth in range(len(inner) + 1)]
    return []

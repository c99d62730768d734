"""The one test of whose code a module holds: ours, a library's, or the user's."""

import sys
import sysconfig
from collections.abc import Collection, Sequence
from functools import cache
from importlib import metadata
from importlib.machinery import PathFinder
from pathlib import Path

_OUR_LIBRARIES = ("deap", "networkx", "numba", "numpy", "pandapower", "pandas", "pydantic", "scipy")


def package_of(module: object) -> str:
    return str(module or "").partition(".")[0]


@cache
def our_packages() -> frozenset[str]:
    """Those that the distribution ships. A user's plugin may be called stackga_something too."""
    entries = metadata.distribution("stackga").entry_points
    return frozenset({"stackga_grid", *(package_of(entry.module) for entry in entries)})


@cache  # Its name is read from a long file.
def is_our_distribution(distribution: metadata.Distribution | None) -> bool:
    return distribution is not None and distribution.name == "stackga"


def is_ours(module: object) -> bool:
    """Whether the module of this name is stackga's, or a built-in plugin's."""
    package = package_of(module)
    return package == "stackga" or (package.startswith("stackga_") and package in our_packages())


def is_users(module: object, brought: Collection[str] = ()) -> bool:
    """Whether the module of this name comes from neither Python, an installed library nor stackga.

    The packages that were ``brought`` as a game, a solver or an operator count wherever they lie.
    """
    package = package_of(module)
    if not package or package in _OUR_LIBRARIES or is_ours(package):
        return False
    file = getattr(sys.modules.get(str(module)), "__file__", None)
    file = file or getattr(sys.modules.get(package), "__file__", None)
    if package == "__main__" or not file:  # Compiled libraries make up private modules.
        return package == "__main__" or not (
            package in sys.stdlib_module_names or package[0] == "_"
        )
    return is_users_file(file) or (package in brought and package not in sys.stdlib_module_names)


@cache
def is_users_file(file: str) -> bool:
    path = Path(file)
    is_installed = {"site-packages", "dist-packages"} & {*path.parts}
    return not (is_installed or path.is_relative_to(sysconfig.get_path("stdlib")))


def import_root(module: str) -> Path | None:
    """The folder from which another process could import this loaded module by its name."""
    file = getattr(sys.modules.get(module), "__file__", None)
    if module == "__main__" or not file or not Path(file).is_file():
        return None
    path, names = Path(file).absolute(), module.split(".")
    stem = path.name.partition(".")[0]
    steps = [*path.parent.parts] if stem == "__init__" else [*path.parent.parts, stem]
    if steps[-len(names) :] != names:
        return None
    root = Path(*steps[: -len(names)])
    return root if _leads_to(path, names, (*sys.path, str(root))) else None


def _leads_to(file: Path, names: list[str], folders: Sequence[str]) -> bool:
    """Another package of the same name may come first."""
    spec = None
    for depth in range(1, len(names) + 1):
        spec = PathFinder.find_spec(".".join(names[:depth]), folders)
        if spec is None:
            return False
        folders = list(spec.submodule_search_locations or ())
    return spec is not None and Path(spec.origin or "").absolute() == file

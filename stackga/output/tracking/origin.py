"""Who ran what, with which versions. ``MlflowClient`` adds none of this by itself."""

import getpass
import inspect
import json
import platform
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import stackga
from stackga.core.basics.plain import plain
from stackga.core.plugin import Plugin
from stackga.output.tracking.inventory import Inventory
from stackga.output.tracking.layout import SURROUNDINGS, VERSION_PREFIX
from stackga.provenance.imports import imported_names
from stackga.provenance.ownership import is_ours, package_of
from stackga.running.discovery import registry
from stackga.running.spec.model import Spec

_LIBRARIES = ("numpy", "scipy", "numba", "deap", "pandapower", "mlflow", "highspy", "optuna")


def origin_tags(spec: Spec) -> dict[str, str]:
    tags = {"mlflow.source.type": "LOCAL", "mlflow.source.name": str(spec.path or sys.argv[0])}
    with suppress(KeyError, OSError):
        tags["mlflow.user"] = getpass.getuser()
    if commit := _git_commit(spec.folder):
        tags["mlflow.source.git.commit"] = commit
    return tags | version_tags()


@cache
def version_tags() -> dict[str, str]:
    """The versions of Python, of the libraries that compute, and of every plugin's package."""
    versions = {"python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    entries = (entry for kind in registry.GROUPS for entry in registry.installed(kind).values())
    for package in {entry.dist for entry in entries if entry.dist}:
        versions[package.name] = package.version
    versions["stackga"] = stackga.__version__
    return {VERSION_PREFIX + name: version for name, version in versions.items()}


def surroundings_tags(spec: Spec, inventory: Inventory) -> dict[str, str]:
    """What an export needs beside the files: where code looked for them, and what it imported."""
    surroundings = {
        "working_folder": Path.cwd(),
        "import_folders": inventory.import_roots,
        "objects": [type(each) for each in (spec.game, spec.solver) if _hides_arguments(each)],
    }
    tags = {SURROUNDINGS: json.dumps(plain(surroundings))}
    imported: set[str] = set()
    for path in inventory.sources:
        with suppress(OSError):
            imported.update(map(package_of, imported_names(path.read_bytes())))
    own = {part for path in inventory.sources for part in (path.stem, path.parent.name)}
    for package in imported - own - sys.stdlib_module_names - {*_LIBRARIES, ""}:
        for name in () if is_ours(package) else _distributions().get(package, ()):
            tags[VERSION_PREFIX + name] = metadata.version(name)
    return tags


_distributions = cache(metadata.packages_distributions)


def _hides_arguments(given: object) -> bool:
    """Whether it was made in Python, from arguments that its section of a spec will lack."""
    if not isinstance(given, Plugin) or given.name:
        return False
    parameters = inspect.signature(type(given)).parameters.values()
    return any(
        each.kind is not each.VAR_KEYWORD and each.name not in given.spec() for each in parameters
    )


def _git_commit(folder: Path) -> str:
    with suppress(OSError, ValueError, subprocess.SubprocessError):
        command = ["git", "rev-parse", "--verify", "--quiet", "HEAD"]
        answer = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=5)
        return answer.stdout.strip()
    return ""

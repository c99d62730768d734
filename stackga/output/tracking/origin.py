"""Who ran what, with which versions. ``MlflowClient`` adds none of this by itself."""

import getpass
import platform
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import stackga
from stackga.output.tracking.layout import VERSION_PREFIX
from stackga.running.discovery import registry
from stackga.running.spec.model import Spec

_LIBRARIES = ("numpy", "scipy", "numba", "deap", "pandapower", "mlflow")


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


def _git_commit(folder: Path) -> str:
    with suppress(OSError, ValueError, subprocess.SubprocessError):
        command = ["git", "rev-parse", "--verify", "--quiet", "HEAD"]
        answer = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=5)
        return answer.stdout.strip()
    return ""

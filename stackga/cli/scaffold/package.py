"""Fills in the templates of a new plugin's package."""

import keyword
import re
from importlib import resources
from importlib.util import find_spec
from pathlib import Path
from string import Template

from stackga import __version__
from stackga.core.basics.errors import InputError
from stackga.running.discovery import registry

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:[_-][A-Za-z0-9]+)*")
_LONGEST_NAME = 40
# What the templates import or use, which a plugin's own name must not hide.
_RESERVED = {
    *("check_operator", "check_solver", "enumerate", "int", "len", "math", "max"),
    *("random", "range", "sorted", "stackga"),
}


def write_package(kind: str, name: str, parent: Path) -> Path:
    """Makes the folder ``name`` in ``parent``. ``kind`` is "game", "solver" or an operator's."""
    files = _files(kind, name)
    folder = parent / name
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"'{folder}' already exists. Choose another name, or move it away.")
        for path, text in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write '{folder}': {error.strerror}.") from None
    return folder


def spec_name(kind: str, name: str) -> str:
    """What ``stackga run`` calls the package's spec. A game's is an installed example."""
    return name if kind == "game" else f"{name}.yaml"


def _files(kind: str, name: str) -> dict[str, str]:
    identifier = name.lower().replace("-", "_")
    package = f"stackga_{identifier}"
    _require_free(kind, name, identifier, package)
    family = kind if kind in ("game", "solver") else "operator"
    class_name = identifier.title().replace("_", "") + kind.title()
    words = {
        "kind": kind,
        "name": name,
        "package": package,
        "group": registry.GROUPS[kind],
        "object": class_name if kind == "game" else identifier,
        "version": __version__,
        "run": spec_name(kind, name),
    }
    spec = f"{package}/examples/{name}.yaml" if kind == "game" else f"{name}.yaml"
    templates = {
        "README.md": "readme",
        "pyproject.toml": "pyproject",
        f"{package}/__init__.py": kind,
        f"tests/test_{identifier}.py": f"{family}_test",
        spec: f"{family}_spec",
    }
    return {path: _template(each).substitute(words) for path, each in templates.items()}


def _require_free(kind: str, name: str, identifier: str, package: str) -> None:
    if not _NAME.fullmatch(name) or len(name) > _LONGEST_NAME:
        raise InputError(
            f"'{name}' cannot name a plugin. Use up to {_LONGEST_NAME} letters a-z, digits, "
            "'_' and '-', starting with a letter."
        )
    if keyword.iskeyword(identifier) or identifier in _RESERVED:
        raise InputError(f"'{name}' already means something in Python. Choose another name.")
    if name in registry.installed(kind):
        raise InputError(f"A {kind} called '{name}' is already installed. Choose another name.")
    if find_spec(package):
        raise InputError(f"The package '{package}' is already installed. Choose another name.")


def _template(name: str) -> Template:
    file = resources.files(__package__) / "templates" / f"{name}.txt"
    return Template(file.read_text(encoding="utf-8"))

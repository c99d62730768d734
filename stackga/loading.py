"""Loads the user's own code: ``module:name`` or ``path/to/file.py:name``."""

import hashlib
import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from stackga.errors import InputError, suggestion
from stackga.files.scope import current_scope, locate

# The user's own modules that each loaded module brought in, since a second import is silent.
_NEIGHBOURS: dict[str, list[Path]] = {}


def load_object(reference: str) -> Any:
    """The object that ``reference`` names. A file is looked for beside the spec."""
    source, _, name = reference.rpartition(":")
    if not source or not name:
        raise InputError(f"'{reference}' should read module:name or path/to/file.py:name.")
    try:
        module = _load_file(locate(source)) if source.endswith(".py") else _load_module(source)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"Cannot load '{source}': {type(error).__name__}: {error}") from error
    for neighbour in _NEIGHBOURS.get(module.__name__, ()):
        current_scope().record(neighbour)
    found: Any = module
    for part in name.split("."):
        if not hasattr(found, part):
            public = [each for each in dir(found) if not each.startswith("_")]
            raise InputError(f"'{source}' has no '{name}'. {suggestion(part, public)}")
        found = getattr(found, part)
    return found


def _load_file(path: Path) -> ModuleType:
    # Named by content, and compiled without a .pyc, so that an edited file is never stale.
    code = path.read_bytes()
    name = f"stackga_user_{hashlib.sha256(bytes(path) + code).hexdigest()[:16]}"
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        try:
            with _importing_from(path.parent, name):
                exec(compile(code, path, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _load_module(name: str) -> ModuleType:
    if name not in sys.modules:
        with _importing_from(current_scope().base, name):
            importlib.import_module(name)
    return sys.modules[name]


@contextmanager
def _importing_from(folder: Path, importer: str) -> Iterator[None]:
    """Lets code import what lies in ``folder``, and notes which files it took from there."""
    before = set(sys.modules)
    sys.path.append(str(folder))
    importlib.invalidate_caches()
    try:
        yield
    finally:
        sys.path.remove(str(folder))
    _NEIGHBOURS[importer] = [
        Path(file)
        for name, module in list(sys.modules.items())
        if name not in before
        and (file := getattr(module, "__file__", None))
        and Path(file) in _module_files(folder, name)
    ]


def _module_files(folder: Path, name: str) -> tuple[Path, Path]:
    stem = folder.joinpath(*name.split("."))
    return stem.with_name(f"{stem.name}.py"), stem / "__init__.py"

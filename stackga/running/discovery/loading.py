"""Loads the user's own code: ``module:name`` or ``path/to/file.py:name``.

Edited code is never stale, even in a notebook or on a long-lived worker.
"""

import hashlib
import importlib
import sys
import tempfile
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from stackga.core.basics.errors import InputError, is_interruption, suggestion
from stackga.files.scope import FileScope, current_scope, locate
from stackga.provenance.imports import imported_names, local_modules

# The file and content of each module that was imported from a user's folder.
_imported: dict[str, tuple[Path, bytes]] = {}


class _LateImports:
    """Finds a neighbour that is imported inside a function, long after its file was loaded."""

    def __init__(self) -> None:
        self.folders: dict[str, Path] = {}

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        folder = self.folders.get(name)
        return PathFinder.find_spec(name, [str(folder)]) if folder else None


_late_imports = _LateImports()
sys.meta_path.append(_late_imports)


def load_object(reference: str) -> Any:
    """The object that ``reference`` names. A file is looked for beside the spec."""
    source, _, name = reference.rpartition(":")
    if not source or not name or (reference.endswith(".py") and not name.isidentifier()):
        raise InputError(f"'{reference}' should read module:name or path/to/file.py:name.")
    try:
        module = _load_file(locate(source)) if source.endswith(".py") else _load_module(source)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        if is_interruption(error):
            raise
        raise InputError(f"Cannot load '{source}': {_explain(error, source)}") from error
    found: Any = module
    for part in name.split("."):
        if not hasattr(found, part):
            public = [each for each in dir(found) if not each.startswith("_")]
            raise InputError(f"'{source}' has no '{name}'. {suggestion(part, public)}")
        found = getattr(found, part)
    return found


def imported_for(scope: FileScope) -> set[str]:
    """The modules that were imported for this scope's files, and not by the user's own program."""
    return {name for name, (path, _) in _imported.items() if path in scope.used}


def _load_file(path: Path) -> ModuleType:
    code = path.read_bytes()
    neighbours = _read(local_modules(path.parent, imported_names(code)))
    identity = hashlib.sha256(repr((path, code, neighbours)).encode()).hexdigest()
    name = f"stackga_user_{identity[:16]}"
    sources = b"".join([code, *(text for _, text in neighbours.values())])
    has_pool = b"multiprocessing" in sources or b"ProcessPool" in sources
    if has_pool and not PathFinder.find_spec(name):
        _make_importable(name, path)
    with _importing_from(path.parent, neighbours):
        # A worker may hold a part of it under that name, which came with a pickled function.
        is_whole = getattr(sys.modules.get(name), "__spec__", None) is not None
        return sys.modules[name] if is_whole else _execute(name, path, code)


def _make_importable(name: str, path: Path) -> None:
    """A pool that does not fork, as on Windows and macOS, imports the file's module by its name."""
    folder = _stand_ins().name
    lines = (
        "import pathlib, sys",
        f"from {__name__} import _load_file",
        "del sys.modules[__name__]",
        f"sys.modules[__name__] = _load_file(pathlib.Path({str(path)!r}))",
    )
    Path(folder, f"{name}.py").write_text("\n".join(lines), "utf-8")
    if folder not in sys.path:
        sys.path.append(folder)


@cache
def _stand_ins() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="stackga-")


def _execute(name: str, path: Path, code: bytes) -> ModuleType:
    _watch_kernels(code)
    module = sys.modules[name] = ModuleType(name)
    module.__file__, module.__spec__ = str(path), ModuleSpec(name, None, origin=str(path))
    try:
        exec(compile(code, path, "exec"), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    cloudpickle.register_pickle_by_value(module)  # A worker could not import it by name.
    return module


def _load_module(name: str) -> ModuleType:
    scope = current_scope()
    with _importing_from(scope.base, _read(local_modules(scope.base, [name]))):
        module = importlib.import_module(name)
    file = getattr(module, "__file__", None)
    if file and Path(file) not in scope.used + scope.libraries:
        scope.libraries.append(Path(file))
    return module


def _read(modules: Mapping[str, Path]) -> dict[str, tuple[Path, bytes]]:
    for path in modules.values():
        current_scope().record(path)
    return {name: (path, path.read_bytes()) for name, path in modules.items()}


@contextmanager
def _importing_from(folder: Path, modules: Mapping[str, tuple[Path, bytes]]) -> Iterator[None]:
    """Lets code import ``modules`` from ``folder``, as they are now."""
    if any(_imported.get(name, now) != now for name, now in modules.items()):
        # All of them, since an unchanged module may hold on to one that has changed.
        for name in [name for name, was in _imported.items() if _came_from(name, was[0])]:
            sys.modules.pop(name, None)
            sys.modules.pop(name.partition(".")[0], None)
        _imported.clear()
    new = {name: now for name, now in modules.items() if name not in sys.modules}
    if new:
        importlib.invalidate_caches()
    _imported.update(new)
    _watch_kernels(*(code for _, code in new.values()))
    _late_imports.folders.update({name.partition(".")[0]: folder for name in modules})
    sys.path.append(str(folder))
    # A .pyc would hide an edit that kept the file's size within the same second.
    writes_none = sys.dont_write_bytecode
    sys.dont_write_bytecode = writes_none or bool(new)
    try:
        yield
    finally:
        sys.dont_write_bytecode = writes_none
        sys.path.pop(len(sys.path) - 1 - sys.path[::-1].index(str(folder)))


def _watch_kernels(*sources: bytes) -> None:
    if any(b"numba" in source for source in sources):  # It is slow to import.
        importlib.import_module("stackga.provenance.kernels")


def _came_from(name: str, path: Path) -> bool:
    return getattr(sys.modules.get(name), "__file__", None) == str(path)


def _explain(error: BaseException, source: str) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [each.lineno for each in frames if Path(each.filename).name == Path(source).name]
    return f"{type(error).__name__}: {error}" + (f" (line {lines[-1]})" if lines else "")

"""Names for a solver and a game that change whenever their results could."""

import hashlib
import io
import pickle
import re
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import stackga
from stackga.core.abilities import HasFingerprint
from stackga.core.basics.digest import digest
from stackga.core.basics.errors import InputError
from stackga.files.scope import FileScope, entered
from stackga.running.discovery import registry
from stackga.running.inputs import file_digests
from stackga.running.warned import collecting_warnings
from stackga.workers.pickling import CodePickler

# cloudpickle gives each class that it sends whole a new id in each process.
_CLASS_ID = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True)
class Identity:
    key: str
    is_stock: bool
    """It is made of installed plugins alone, with no file or object of the user's."""


def identity(base: Any, section: Any, folder: Path) -> Identity:
    """Covers the options, and the files and objects that they name."""
    scope, pickler = FileScope(folder.absolute()), _Pickler()
    with entered(scope), collecting_warnings([]):
        plugin = registry.build(base, section)
    try:
        pickler.dump(section)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"This {base.kind} cannot be sent to workers: {error}") from None
    scope.libraries += sorted(pickler.files)
    parts = (
        plugin.spec(),
        hashlib.sha256(pickler.stream.getvalue()).hexdigest() if pickler.has_code else None,
        file_digests(scope),
        plugin.fingerprint() if isinstance(plugin, HasFingerprint) else None,
    )
    ours = all(any(map(path.is_relative_to, _packages())) for path in scope.libraries)
    return Identity(digest(*parts), ours and not (scope.used or pickler.has_code))


class _Pickler(CodePickler):
    """Notes the files of the code that it meets, since it may write only that code's name."""

    def __init__(self) -> None:
        self.stream, self.files, self.has_code = io.BytesIO(), set[Path](), False
        super().__init__(self.stream)

    def persistent_id(self, value: Any) -> str | None:
        if isinstance(value, FunctionType | type | ModuleType):
            self.has_code = True
            name = value.__name__ if isinstance(value, ModuleType) else value.__module__
            if name != "__main__" and (file := getattr(sys.modules.get(name), "__file__", None)):
                self.files.add(Path(file))
        return "id" if isinstance(value, str) and _CLASS_ID.fullmatch(value) else None


def installed_code() -> str:
    """Of the source of stackga and of every plugin, and the version of every library.

    After an edit, a notebook runs the old code and its workers the new, so both count.
    """
    return digest(_code_at_first(), _code_now())


@cache
def _code_at_first() -> str:
    return _code_now()


def _code_now() -> str:
    versions = {each.name for folder in sys.path for each in Path(folder).glob("*.dist-info")}
    found = hashlib.sha256(repr([sys.version, *sorted(versions)]).encode())
    for package in _packages():
        for path in sorted(package.rglob("*.py")) if package.is_dir() else [package]:
            with suppress(OSError):
                found.update(path.read_bytes())
    return found.hexdigest()


@cache
def _packages() -> list[Path]:
    """An edit to a package that is installed in place changes no version."""
    entries = (entry for kind in registry.GROUPS for entry in registry.installed(kind).values())
    found = {Path(stackga.__file__).parent}
    for name in {entry.module.partition(".")[0] for entry in entries}:
        if (spec := find_spec(name)) and spec.origin:
            file = Path(spec.origin)
            found.add(file.parent if spec.submodule_search_locations else file)
    libraries = {
        each.parent for path in found for each in path.parent.glob("stackga_*/__init__.py")
    }
    return sorted(found | libraries)

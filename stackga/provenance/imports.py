"""Finds the user's own modules that some code imports, without running it."""

import ast
import dis
import sys
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from types import CodeType, FunctionType

from stackga.provenance.ownership import is_ours, is_users_file


def local_modules(folder: Path, names: Iterable[str]) -> dict[str, Path]:
    """Those of ``names`` that lie in ``folder``, and all that they import from there."""
    found: dict[str, Path] = {}
    pending = list(names)
    while pending:
        name = pending.pop()
        # In a checkout stackga lies in the folder too, but it must never be loaded a second time.
        if name in found or not name.partition(".")[0] or is_ours(name):
            continue
        package = name.rpartition(".")[0]
        pending.append(package)
        stem = folder.joinpath(*name.split("."))
        for path, home in ((stem / "__init__.py", name), (Path(f"{stem}.py"), package)):
            if name not in found and path.is_file():
                found[name] = path
                pending += imported_names(path.read_bytes(), home)
    return found


@lru_cache(maxsize=128)
def imported_names(code: bytes, package: str = "") -> tuple[str, ...]:
    """Every name in the code's import statements that could be a module's."""
    try:
        tree = ast.parse(code)
    except (SyntaxError, ValueError):
        return ()  # Running it will tell the user.
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            above = package.rsplit(".", node.level - 1)[0] if node.level else ""
            names += [
                ".".join(filter(None, [above, node.module, alias.name])) for alias in node.names
            ]
    return tuple(names)


def imported_sources(function: FunctionType) -> dict[str, Path]:
    """The user's modules that the function imports as it runs, with all that those import."""
    namespace = function.__globals__
    names = list(_imports_in(function.__code__, namespace.get("__package__") or ""))
    if not names:
        return {}
    # The neighbours of a file that a spec names are on no path.
    beside = [Path(namespace["__file__"]).parent] if namespace.get("__file__") else []
    folders = [Path(each).absolute() for each in sys.path if is_users_file(str(each))] + beside
    found: dict[str, Path] = {}
    for folder in reversed(folders):
        found |= local_modules(folder, names)
    return dict(sorted(found.items()))


def _imports_in(code: CodeType, package: str) -> Iterator[str]:
    module = ""
    for step in dis.get_instructions(code):
        if step.opname == "IMPORT_NAME":
            module = step.argval
            yield from (module, f"{package}.{module}".strip("."))  # It may be relative.
        elif step.opname == "IMPORT_FROM":
            yield from (f"{each}.{step.argval}".strip(".") for each in (module, package))
        elif isinstance(step.argval, CodeType):
            yield from _imports_in(step.argval, package)

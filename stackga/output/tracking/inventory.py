"""Every file of the user's that a spec depends on, as its logged copy lists them."""

import ast
import os
import re
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.basics.plain import plain
from stackga.core.plugin import Plugin
from stackga.files.scope import FileScope
from stackga.files.text import read_text
from stackga.provenance.digests import file_digest
from stackga.provenance.imports import imported_names, local_modules
from stackga.provenance.imprint import Imprint
from stackga.provenance.ownership import import_root, is_users_file
from stackga.provenance.reach import Reach
from stackga.running.spec.model import Spec
from stackga.running.spec.source import AFTER_A_FILE, MOST_MEGABYTES
from stackga.running.spec.yaml_text import parse_yaml

SUITE_KEYS = (("compare", "suite"), ("tune", "suite"), ("tune", "test_suite"))


class Inventory:
    """Runs no code. ``scope`` and ``code`` add what building the games and solvers brought out."""

    def __init__(self, spec: Spec, scope: FileScope | None = None, code: Any = None) -> None:
        self._base = spec.folder.absolute()
        self._scope = scope or FileScope(self._base)
        self.import_roots: list[Path] = []
        """The folders on Python's path from which the user's modules came."""
        suites = suite_files(spec)
        # One that was made in Python read its files before the run began.
        made = [x.spec() if isinstance(x, Plugin) else x for x in (spec.game, spec.solver)]
        texts = set(texts_in(plain([*made, spec.axes, spec.compare, spec.tune])))
        named = _sources(texts, self._base)
        for path in suites:
            with suppress(InputError):  # Whoever reads it as a suite will say what is wrong.
                written = set(texts_in(parse_yaml(read_text(path, MOST_MEGABYTES), path.name)))
                named += _sources(written, path.parent)
                texts |= written
        certain = [*self._scope.used, *suites, *named, *self._modules(code)]
        self._certain = {path: file_digest(path) for path in certain}
        self.sources = [path for path in self._certain if path.suffix == ".py"]
        # Code may open a file by itself, so any that it or the spec mentions counts too.
        words = sorted({AFTER_A_FILE.sub("", each) for each in texts})
        words.sort(key=lambda word: "." not in word)  # Only so many are looked for.
        reach = Reach([*_code(self.sources), words])
        homes = [self._base / "spec", *suites, *self.sources]
        reach.namespaces = {str(path): {"__file__": path} for path in homes}
        self._mentions = Imprint(reach)

    def digests(self) -> dict[str, str]:
        """By ``listed_name``. A file that the run has written to by now is left out."""
        late = {path: file_digest(path) for path in self._scope.used if path not in self._certain}
        return self._listed(self._mentioned() | late | self._certain)

    def cell_digests(self, used: Collection[str]) -> dict[str, str]:
        """Without the files that only other cells were built from. ``used`` holds digests."""
        others = set(self._scope.used)
        own = {p: each for p, each in self._certain.items() if each in used or p not in others}
        return self._listed(self._mentioned_after_a_cell | own)

    def _listed(self, digests: Mapping[Path, str]) -> dict[str, str]:
        return dict(sorted((listed_name(path, self._base), each) for path, each in digests.items()))

    def _mentioned(self) -> dict[Path, str]:
        found, names = {}, {path.name for path in self._scope.used}
        located = set(map(os.path.normpath, self._scope.used))
        for path in map(Path, self._mentions.stored()["files"]):
            is_outside = not path.is_relative_to(self._base)
            is_program = is_outside and not path.suffix and os.access(path, os.X_OK)  # As /bin/sh.
            # The working directory may have a namesake of a file that was found beside the spec.
            is_known = os.path.normpath(path) in located or (is_outside and path.name in names)
            # A hidden file, such as .env, more often holds a password than data.
            if not (is_known or is_program or path.name.startswith(".")):
                found[path] = file_digest(path)
        return found

    @cached_property
    def _mentioned_after_a_cell(self) -> dict[Path, str]:
        return self._mentioned()

    def _modules(self, code: Any) -> Iterator[Path]:
        for module, namespace in Reach(code).namespaces.items():
            file = str(namespace.get("__file__"))
            if module == "__main__" or not (file.endswith(".py") and is_users_file(file)):
                continue
            yield Path(file).absolute()
            root = import_root(module)
            if root:
                self.import_roots += [] if root in self.import_roots else [root]
                yield from local_modules(root, [module]).values()


def listed_name(path: Path, base: Path) -> str:
    """Relative if the path was reached from the spec's folder, so that the two can move."""
    return Path(
        os.path.normpath(path.relative_to(base) if path.is_relative_to(base) else path)
    ).as_posix()


def suite_files(spec: Spec) -> list[Path]:
    sections = [(getattr(spec, section), key) for section, key in SUITE_KEYS]
    given = [section.get(key) for section, key in sections if isinstance(section, Mapping)]
    paths = [path_of(each, spec.folder) for each in given if isinstance(each, str | os.PathLike)]
    return [path for path in paths if os.path.isfile(path)]  # noqa: PTH113 (Path's may raise)


def path_of(name: str | os.PathLike[str], folder: Path) -> Path:
    portable = os.fspath(name).replace("\\", "/")
    return folder.absolute() / os.path.expanduser(portable)  # noqa: PTH111 (Path's would raise)


def texts_in(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list):
        for item in data.values() if isinstance(data, dict) else data:
            yield from texts_in(item)


def _sources(texts: Iterable[str], folder: Path) -> list[Path]:
    """The files behind each ``file.py:name`` and ``module:name``, with their neighbours."""
    found: list[Path] = []
    for source in sorted(text.rpartition(":")[0] for text in texts):
        path = path_of(source, folder)
        with suppress(OSError, ValueError):
            if source.endswith(".py"):
                imported = imported_names(path.read_bytes())
                found += [path, *local_modules(path.parent, imported).values()]
            elif re.fullmatch(r"[\w.]+", source):
                found += local_modules(folder, [source]).values()
    return found


def _code(sources: Iterable[Path]) -> list[CodeType]:
    """Without docstrings and ``if __name__ ...``, which mention files that no run reads."""
    found = []
    for path in sources:
        with suppress(OSError, SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
            tree = ast.parse(path.read_bytes())
            tree.body = [each for each in tree.body if not _is_for_a_script(each)]
            found.append(compile(tree, path, "exec", optimize=2))
    return found


def _is_for_a_script(statement: ast.stmt) -> bool:
    is_plain_if = isinstance(statement, ast.If) and not statement.orelse
    return is_plain_if and ast.unparse(statement).startswith("if __name__ == '__main__':")

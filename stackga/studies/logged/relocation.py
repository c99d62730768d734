"""Gives each file of a run a place in an exported folder, and makes the spec point there."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from stackga.core.basics.plain import plain
from stackga.files.scope import file_scope
from stackga.output.tracking.inventory import SUITE_KEYS, path_of
from stackga.provenance.ownership import is_ours
from stackga.running.discovery import registry
from stackga.running.spec.model import Spec
from stackga.running.spec.source import AFTER_A_FILE
from stackga.running.spec.yaml_text import dump_yaml
from stackga.studies.compare.plan.suites import suite

_FILES, _ELSEWHERE = Path("files"), Path("elsewhere")
_LABEL_KEYS = ("name", "family", "baseline", "placebo", "experiment")


class Relocation:
    """Files keep their positions among each other, since code finds its neighbours by them.

    ``names`` are as the spec lists them. The folders ``near`` keep their positions too.
    """

    def __init__(self, spec: Spec, names: Collection[str], near: Collection[Path]) -> None:
        self._spec, self._base = spec, _normal(spec.folder)
        self._paths = {_normal(self._base / name) for name in names}
        relative = [_normal(self._base / n).parent for n in names if not Path(n).is_absolute()]
        self._root = Path(os.path.commonpath([self._base, *relative, *near]))
        others = [path.parent for path in self._paths if not path.is_relative_to(self._root)]
        others = [_without_drive(_above_packages(each)) for each in others]
        self._other_root = Path(os.path.commonpath(others)) if others else None
        self.home = self.place(self._base)
        """Of the spec's folder."""
        # A plugin whose code comes along is called by its module, so it need not be installed.
        self._plugins = {
            name: entry.value
            for kind in registry.GROUPS
            for name, entry in registry.installed(kind).items()
            if not is_ours(entry.module) and self._has_module(entry.module)
        }

    def place(self, path: Path) -> Path:
        """Raises a ValueError for a folder that holds none of the files."""
        path = _normal(self._base / path)
        if path.is_relative_to(self._root) or not self._other_root:
            return _FILES / path.relative_to(self._root)
        return _ELSEWHERE / _without_drive(path).relative_to(self._other_root)

    def name(self, path: Path, start: Path | None = None) -> str:
        """As the exported spec spells it."""
        return Path(os.path.relpath(self.place(path), start or self.home)).as_posix()

    def document(self) -> dict[str, Any]:
        written = plain(self._spec.document(), finite=False)
        del written["folder"]
        written.pop("files", None)
        moved: dict[str, Any] = self._moved(written, self.home)
        variants = written.get("compare", {}).get("variants")
        if isinstance(variants, list) and variants != moved["compare"]["variants"]:
            # Each is its own name, under which its results are stored.
            sections = moved["compare"]["variants"]
            moved["compare"]["variants"] = dict(zip(variants, sections, strict=True))
        for section, key in SUITE_KEYS:
            given = written.get(section, {}).get(key)
            if isinstance(given, list | dict) and given != moved[section][key]:
                moved[section][key] = self._suite(given, self.home)
        return {**moved, "folder": self.home.as_posix()}

    def suite_text(self, listed: Path, source: Path, written: Any) -> str | None:
        """What a suite file must hold in its new place, unless it can stay as it is."""
        start = self.place(listed).parent
        if self._moved(written, start) == written:
            return None
        return dump_yaml(self._suite(source, start))

    def _suite(self, source: Any, start: Path) -> dict[str, Any]:
        """With every name spelt out: a name may come from a path, and it seeds the game's runs."""
        with file_scope(self._base):
            games = suite(source)
        keys = {"evaluations": games.evaluations, "seeds": games.seeds}
        keys["solver"] = self._moved(games.solver, self.home)
        written = self._moved(plain(list(games), finite=False), start)
        return {key: value for key, value in keys.items() if value} | {"games": written}

    def _moved(self, value: Any, start: Path) -> Any:
        if isinstance(value, list):
            return [self._moved(item, start) for item in value]
        if isinstance(value, Mapping):
            # These only label a suite's game, or a part of a comparison.
            is_labelled = "game" in value or "variants" in value
            labels = {key: value[key] for key in _LABEL_KEYS if is_labelled and key in value}
            return {key: self._moved(item, start) for key, item in value.items()} | labels
        if not isinstance(value, str):
            return value
        file = AFTER_A_FILE.sub("", value)
        path = path_of(file, self._base)
        is_relative = path == self._base / file.replace("\\", "/") and not Path(file).is_absolute()
        if is_relative or _normal(path) not in self._paths:
            return self._plugins.get(value, value)
        return self.name(path, start) + value.removeprefix(file)

    def _has_module(self, module: str) -> bool:
        stem = module.replace(".", "/")
        return any(p.match(f"{stem}.py") or p.match(f"{stem}/__init__.py") for p in self._paths)


def _normal(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))


def _without_drive(path: Path) -> Path:
    """Windows has no folder above its drives."""
    return Path(path.drive.strip(":\\/"), *path.parts[1:])


def _above_packages(folder: Path) -> Path:
    """A package is imported by its folder's name, so that must come along."""
    while (folder / "__init__.py").is_file() and folder != folder.parent:
        folder = folder.parent
    return folder

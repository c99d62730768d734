"""What every worker gets once, before its first task."""

import os
import sys
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path, PurePath
from typing import Any

from stackga.provenance.imports import imported_names, local_modules
from stackga.provenance.ownership import import_root
from stackga.provenance.reach import Reach
from stackga.workers.pickling import pickled, unpickled


@dataclass(frozen=True)
class Parcel:
    """A value, with the user's code and variables that it needs. It holds only plain data."""

    key: str
    content: bytes
    folders: list[str]
    """Where the user's modules lie."""
    files: Mapping[str, bytes] | None
    """For workers that may not share our disk: the content of each file, by its path here."""
    command_line: list[str] = field(default_factory=lambda: list(sys.argv))
    root: Path | None = None
    """Where those files have been written."""

    @classmethod
    def of(cls, value: Any, reach: Reach, files: Iterable[Path] | None = None) -> "Parcel":
        """With ``files``, those and the user's source files are packed too."""
        folders, sources = dict[str, None](), set(files or ())
        for module, namespace in reach.namespaces.items():
            if not str(namespace.get("__file__")).endswith(".py"):
                continue
            file = Path(namespace["__file__"]).absolute()
            folder = import_root(module) or file.parent
            folders[str(folder)] = None
            if files is not None and file.is_file():
                names = [module, *imported_names(file.read_bytes())]
                sources.update(local_modules(folder, names).values())
        packed = None if files is None else {str(path): path.read_bytes() for path in sources}
        return cls(uuid.uuid4().hex, pickled(value, reach.variables), list(folders), packed)

    def unpacked(self, root: Path) -> "Parcel":
        """On another machine: writes the files below ``root``, in their order of folders."""
        opened = replace(self, files=None, root=root)
        for name, content in (self.files or {}).items():
            opened.copy_of(name).parent.mkdir(parents=True, exist_ok=True)
            opened.copy_of(name).write_bytes(content)
        return opened

    def copy_of(self, path: str | Path) -> Path:
        """Where a worker finds a file or a folder of the caller's."""
        if self.root is None:
            return Path(path)
        return self.root.joinpath(*PurePath(os.path.normpath(path)).parts[1:])

    def open(self) -> Any:
        """In a worker: sets the user's code up as the caller has it, and gives the value."""
        folders = dict.fromkeys([*self.folders, *map(str, map(self.copy_of, self.folders))])
        sys.path += [each for each in folders if each not in sys.path]
        sys.argv = self.command_line
        value = unpickled(self.content)
        if "numba" in sys.modules:
            import_module("stackga.provenance.kernels")
        return value

"""The top level of a spec. Games and solvers check their own sections."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from stackga.core.basics.errors import InputError
from stackga.core.basics.options import Count, Name, Options, validate
from stackga.running.spec.axes import read_axes


class DefaultExperiment(str):
    """A name that the user did not give. It yields to the experiment of their MLflow set-up."""


FORMAT_VERSION = 1
DEFAULT_EXPERIMENT = DefaultExperiment("stackga")

Seed = Annotated[int, Field(ge=0, lt=2**32)]


def _not_blank(name: Any) -> Any:
    if isinstance(name, str) and not name.strip():
        raise ValueError("the name is empty")
    return name


_Experiment = Annotated[Name, Field(max_length=250), BeforeValidator(_not_blank)]


class _Keys(Options):
    format_version: Count = FORMAT_VERSION
    game: Any = None
    solver: Any = None
    seed: Seed = 0
    experiment: _Experiment | None = None
    folder: Path | None = None
    sweep: dict[str, Any] | None = None
    compare: Any = None
    tune: Any = None
    files: dict[str, str] | None = None


@dataclass(frozen=True)
class Spec:
    game: Any
    solver: Any = None
    seed: int = 0
    experiment: str = DEFAULT_EXPERIMENT
    folder: Path = field(default_factory=Path.cwd)
    """Where relative paths start."""
    axes: Mapping[str, list[Any]] = field(default_factory=dict)
    """The values of each swept key; empty for a single run."""
    compare: Any = None
    """The ``compare`` section as written."""
    path: Path | None = None
    """The file that it was read from."""
    tune: Any = None
    """The ``tune`` section as written."""
    files: Mapping[str, str] = field(default_factory=dict)
    """In a logged spec: the SHA-256 that each of the user's files had."""

    def document(self) -> dict[str, Any]:
        """What to write in a spec file, anywhere, that says the same."""
        is_named = not isinstance(self.experiment, DefaultExperiment)
        keys = {
            "format_version": FORMAT_VERSION,
            "game": self.game,
            "solver": self.solver,
            "seed": self.seed,
            "experiment": self.experiment if is_named else None,
            "folder": self.folder,
            "sweep": self.axes or None,
            "compare": self.compare,
            "tune": self.tune,
            "files": self.files or None,
        }
        return {key: value for key, value in keys.items() if value is not None}


def read_spec(
    data: Mapping[str, Any], path: Path | None = None, default_experiment: str = DEFAULT_EXPERIMENT
) -> Spec:
    """Checks the keys of a spec that came from ``path``, or from Python."""
    version = data.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"This spec has format {version}, and this stackga reads up to {FORMAT_VERSION}. "
            "Upgrade stackga."
        )
    keys = validate(_Keys, data)
    home = path.parent if path else Path.cwd()
    return Spec(
        game=keys.game,
        solver=keys.solver,
        seed=keys.seed,
        experiment=keys.experiment or DefaultExperiment(path.stem if path else default_experiment),
        folder=home / os.path.expanduser(keys.folder or ""),  # noqa: PTH111 (Path's would raise)
        axes=read_axes(keys.sweep or {}),
        compare=keys.compare,
        path=path,
        tune=keys.tune,
        files=keys.files or {},
    )


def checked_seed(seed: Any) -> int:
    return validate(_Keys, {"seed": seed}).seed

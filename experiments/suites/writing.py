"""Writes a version of a suite that ships. A released version never changes."""

from pathlib import Path
from typing import Any

import yaml

from stackga.studies.compare.plan.suites import SHIPPED
from stackga.studies.compare.plan.suites.reading import FORMAT_VERSION


def new_path(name: str) -> Path:
    """Where a version such as "hard@2" goes. Ask before the long search for its games."""
    path = SHIPPED["standard"].with_name(f"{name}.yaml")
    if path.exists():
        raise SystemExit(f"{name} is released. Name a new version, or delete {path.name} first.")
    return path


def write(
    path: Path, script: str, evaluations: int, games: list[dict[str, Any]], **keys: Any
) -> None:
    document = {"version": FORMAT_VERSION, "evaluations": evaluations, **keys, "games": games}
    text = yaml.safe_dump(document, sort_keys=False, default_flow_style=None, width=200)
    path.write_text(f"# Written by python -m experiments.suites.{script} {path.stem}\n{text}")

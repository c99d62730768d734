"""The suites that ship. Each version is a file NAME@N.yaml, which never changes once released."""

from pathlib import Path

FOLDER = Path(__file__).parent


def name_and_version(path: Path) -> tuple[str, int]:
    name, _, version = path.stem.partition("@")
    return name, int(version)


VERSIONS = {path.stem: path for path in sorted(FOLDER.glob("*@*.yaml"), key=name_and_version)}
"""By full name, such as quick@1."""
SHIPPED = {name_and_version(path)[0]: path for path in VERSIONS.values()}
"""The newest version of each, by its bare name."""

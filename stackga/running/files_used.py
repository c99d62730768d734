"""The files and operators that a spec has used, as a run logs them."""

from stackga.core.abilities import HasSources
from stackga.files.scope import FileScope
from stackga.provenance.digests import file_digest

OPERATORS_FILE = "operators_in_use.py"


def file_digests(scope: FileScope) -> dict[str, str]:
    """The SHA-256 of each file that was used, by a name that is the same on every worker."""
    return {scope.name_of(path): file_digest(path) for path in [*scope.used, *scope.libraries]}


def source_files(scope: FileScope, solver: object) -> dict[str, bytes]:
    """The user's own files of code, and the operators in use wherever they come from."""
    files: dict[str, bytes] = {}
    if isinstance(solver, HasSources) and (operators := solver.sources()):
        parts = (f"# {name}\n{source}" for name, source in operators.items())
        files[OPERATORS_FILE] = "\n\n".join(parts).encode(errors="replace")
    for path in [*scope.used, *scope.libraries]:
        if path.suffix == ".py" and path.is_file():
            name = f"{len(files)}_{path.name}" if path.name in files else path.name
            files[name] = path.read_bytes()
    return files

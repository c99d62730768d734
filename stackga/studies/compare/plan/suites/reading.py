"""Gets a suite from its name, a file or a list."""

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError, listing, suggestion
from stackga.core.basics.options import Count, Options, validate
from stackga.files.names import Names
from stackga.files.scope import locate
from stackga.files.text import read_text
from stackga.running.discovery.registry import with_built_ins
from stackga.running.spec.names import with_names_kept
from stackga.running.spec.source import MOST_MEGABYTES
from stackga.running.spec.yaml_text import parse_yaml
from stackga.studies.compare.plan.suites.entry import Suite, SuiteGame, WrittenGame
from stackga.studies.compare.plan.suites.shipped import SHIPPED, VERSIONS, name_and_version

FORMAT_VERSION = 1
_AFTER_A_FILE = re.compile(r"(?<=\.py):[\w.]+$|(?<=\.\w{3})#.+|(?<=\.\w{4})#.+")

SuiteSource = str | os.PathLike[str] | Sequence[Mapping[str, Any]] | Mapping[str, Any]


class _Document(Options):
    version: Any = FORMAT_VERSION
    evaluations: Count | None = None
    seeds: Count | None = None
    solver: str | dict[str, Any] | None = None
    games: Any


def suite(source: SuiteSource) -> Suite:
    """Get the games of a suite. No game is built.

    Parameters
    ----------
    source
        The name of a suite that ships, a YAML or JSON file, or a list of entries. A bare name such
        as "quick" means the newest version, and "quick@1" means version 1, which never changes.

    Returns
    -------
    Suite
        A list of games. Each has ``name``, ``family``, ``game`` (a spec's game section),
        ``optimum`` (the leader's utility) and ``scale``, as keys and as attributes.

    Raises
    ------
    InputError
        If there is no such suite, or an entry is malformed.

    Examples
    --------
    >>> games = suite("quick@1")
    >>> games.full_name, len(games), games[0].family
    ('quick@1', 8, 'voltage')
    """
    if not isinstance(source, str | os.PathLike):
        games = _games(source, "suite")
        if isinstance(source, Suite):
            vars(games).update(vars(source))
        return games
    path = _find(os.fspath(source))
    shipped = path in VERSIONS.values()
    # A user's names, such as 1.10, keep their spelling. That imports the games' classes.
    written = parse_yaml(read_text(path, MOST_MEGABYTES), path.name, keep_spelling=not shipped)
    written = with_built_ins(written) if shipped else written
    games = _games(with_names_kept(written, path.parent), path.name)
    games.name, games.version = name_and_version(path) if shipped else (path.stem, None)
    for each in games:
        each.game = _anchored(each.game, path.parent)
    return games


def _find(name: str) -> Path:
    if path := SHIPPED.get(name) or VERSIONS.get(name):
        return path
    try:
        return locate(name)
    except InputError:
        if not re.fullmatch(r"[\w@-]*", name):
            raise
    known = VERSIONS if "@" in name else SHIPPED
    raise InputError(
        f"There is no suite '{name}'. Give a file, or one of {listing(known)}. "
        + suggestion(name, known)
    )


def _games(written: Any, where: str) -> Suite:
    document = _Document(games=written)
    if isinstance(written, Mapping):
        version = written.get("version", FORMAT_VERSION)
        if str(version).removesuffix(".0") != str(FORMAT_VERSION):
            raise InputError(
                f"{where} has version {version!r}, and this stackga reads {FORMAT_VERSION}."
            )
        try:
            document = validate(_Document, written)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        written = document.games
    if not isinstance(written, list | tuple) or not written:
        raise InputError(f"{where} needs a list of games, each as in '- game: {{name: cbsg}}'.")
    games = [_game(each, position, where) for position, each in enumerate(written, 1)]
    name, times = Counter(each.name for each in games).most_common(1)[0]
    if times > 1:
        raise InputError(f"{where} has {times} games named '{name}'.")
    # Results are grouped by family, so a slip in a family's name would split it.
    families = Names((each.family for each in games), where, "family")
    for each in games:
        each.family = families[families.position(each.family, where)]
    found = Suite(games, "custom", document.evaluations)
    found.seeds, found.solver = document.seeds, document.solver
    return found


def _game(written: Any, position: int, where: str) -> SuiteGame:
    try:
        if not isinstance(written, Mapping) or "game" not in written:
            raise InputError("needs the key 'game', as in {game: {name: cbsg}, optimum: -0.5}.")
        return validate(WrittenGame, dict(written)).completed(position)
    except InputError as error:
        raise InputError(f"{where}, game {position}: {error}") from None


def _anchored(value: Any, folder: Path) -> Any:
    """Makes absolute the name of each file beside the suite, so that its games build anywhere."""
    if isinstance(value, list):
        return [_anchored(item, folder) for item in value]
    if isinstance(value, dict):
        return {key: _anchored(item, folder) for key, item in value.items()}
    if isinstance(value, str):
        portable = value.replace("\\", "/")
        file = Path(_AFTER_A_FILE.sub("", portable))
        with suppress(OSError, ValueError):
            if file.suffix and (folder / file).is_file():
                return str(folder / portable)
    return value

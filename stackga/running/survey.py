"""A look at the cells before any is solved: can they be built, and which files do they use?"""

import hashlib
import json
import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from stackga import __version__
from stackga.core.basics.errors import InputError, is_interruption
from stackga.core.basics.plain import plain
from stackga.core.game import Game
from stackga.files.scope import FileScope, current_scope, entered, file_scope
from stackga.provenance.digests import variable_digests
from stackga.provenance.imprint import Imprint
from stackga.provenance.reach import CONTAINERS, SCALARS, Reach, is_users_game
from stackga.running.discovery import registry
from stackga.running.discovery.loading import imported_for
from stackga.running.files_used import file_digests, source_files
from stackga.running.setup import fingerprint_of
from stackga.running.spec.cells import Cell
from stackga.running.spec.model import Spec
from stackga.running.warned import collecting_warnings
from stackga.solving.context import time_limit_of
from stackga.solving.solver import Solver

_TRIES = 20


@dataclass
class Survey:
    scope: FileScope
    cells: Sequence[Cell]
    spec_digest: str = ""
    """Covers the cells, the content of their files and operators, and stackga's version."""
    digests: dict[str, str] = field(default_factory=dict)
    sources: dict[str, bytes] = field(default_factory=dict)
    code: list[Any] = field(default_factory=list)
    """The user's games, and whatever makes a game or a solver or is given to one."""
    imprint: Imprint = field(init=False)
    """Of that code, before any payoff."""

    def for_workers(self) -> Reach:
        """A worker runs the spec's files itself, so what those set must not be set twice."""
        reach, own = Reach(self.code), imported_for(self.scope)
        reach.variables = [each for each in reach.variables if each.module not in own]
        return reach

    def imprints(self) -> list[dict[str, Any]]:
        """As it was and as it is, since a game that lives on here may count its calls."""
        now, first = Reach(self.code), self.imprint.stored()
        return [first, first | {"variables": variable_digests(now)}]


def survey_cells(spec: Spec, cells: Sequence[Cell]) -> Survey:
    """Raises the first error if no solver, or no game, can be built: then no cell could run."""
    survey = Survey(FileScope(spec.folder.absolute()), cells)
    identity = hashlib.sha256(_encoded([__version__, spec.compare]))
    for cell in cells:
        identity.update(_encoded([cell.game, cell.solver, cell.seed, cell.labels]))
    with entered(survey.scope), collecting_warnings([]):
        solvers = list(_representatives(Solver, cells))
        survey.code = [*_objects_in([spec.game, spec.solver, spec.axes]), *map(users_code, solvers)]
        for solver in solvers:
            identity.update(b"".join(source_files(FileScope(Path()), solver).values()))
        fingerprints = []
        for game in _representatives(Game, cells):
            survey.code.append(users_code(game))
            # A user's game must wait for the imprint. Ours are let go, as they may be large.
            fingerprints.append(game if is_users_game(game) else fingerprint_of(game))
        survey.imprint = Imprint(Reach(survey.code))
        for each in fingerprints:
            if isinstance(each, Game):
                each = fingerprint_of(each, time_limit_of(solvers[0]))
            identity.update(b"" if each is None else _encoded(each))
    survey.digests = file_digests(survey.scope)
    survey.sources = source_files(survey.scope, None)
    identity.update(_encoded(survey.digests))
    survey.spec_digest = identity.hexdigest()
    return survey


def users_code(plugin: Game | Solver) -> list[Any]:
    """What the user has a hand in. A built-in's own parts may change from release to release."""
    factory = None
    # One that was made in Python may have any name, and its file is none of the spec's.
    with suppress(InputError), file_scope(current_scope().base):
        factory = registry.load(plugin.kind, plugin.name) if plugin.name else None
    if isinstance(plugin, Game) and is_users_game(plugin):
        return [factory, plugin]
    reach = Reach(plugin)
    held = (value for label, value in reach.values if not label and type(value) not in SCALARS)
    return [factory, *(each for each in held if reach.is_users(getattr(each, "__module__", None)))]


def _objects_in(sections: Any) -> list[Any]:
    """What a spec from Python holds beside plain data."""
    values = Reach(sections, enters=lambda value: type(value) in CONTAINERS).values
    return [value for _, value in values if type(value) not in {*SCALARS, *CONTAINERS}]


def _representatives(base: Any, cells: Sequence[Cell]) -> Iterator[Any]:
    """A plugin for each group of cells that differ only in numbers, and so use the same files."""
    groups: dict[bytes, list[int]] = {}
    for index, cell in enumerate(cells):
        groups.setdefault(_encoded(_words(getattr(cell, base.kind))), []).append(index)
    errors: list[Exception] = []
    built = False
    for indices in groups.values():
        tries = [indices[0], *random.Random(0).sample(indices, min(_TRIES, len(indices)))]
        sections = (getattr(cells[index], base.kind) for index in tries)
        for section in {_encoded(section): section for section in sections}.values():
            try:
                plugin = registry.build(base, section)
            except Exception as error:
                if is_interruption(error):
                    raise
                errors = errors or [error]
            else:
                built = True
                yield plugin
                break
    if not built:
        raise errors[0] if errors else InputError("There are no cells to run.")


def _words(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _words(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [item for item in map(_words, value) if item is not None]
    return None if isinstance(value, int | float) else value


def _encoded(value: Any) -> bytes:
    return json.dumps(plain(value), sort_keys=True).encode()

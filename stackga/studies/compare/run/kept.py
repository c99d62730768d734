"""Judged runs, kept in the user's cache folder: a file for each solver and game, a line a seed."""

import json
import os
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from stackga.core.basics.digest import digest
from stackga.core.basics.errors import warn
from stackga.core.game import Game
from stackga.files.scope import FileScope, entered
from stackga.provenance.imprint import Imprint
from stackga.provenance.reach import Reach
from stackga.provenance.versions import installed_code
from stackga.running.discovery import registry
from stackga.running.files_used import file_digests
from stackga.running.outcome import Outcome
from stackga.running.setup import fingerprint_of
from stackga.running.survey import users_code
from stackga.running.warned import collecting_warnings
from stackga.solving.solver import Solver
from stackga.studies.compare.judge.answers import JudgedRun
from stackga.studies.compare.plan.planning import Plan, Slot
from stackga.studies.compare.run.task import JudgedOutcome

FORMAT_VERSION = 1
_UNUSED_SECONDS = 30 * 24 * 3600


class Identity(NamedTuple):
    key: str
    imprint: Imprint
    is_stock: bool
    """It is made of built-in plugins and libraries alone, with no file or code of the user's."""


def identity(base: Any, section: Any, folder: Path) -> Identity:
    """Changes whenever the results of this game or solver could."""
    with entered(FileScope(folder.absolute())) as scope, collecting_warnings([]):
        plugin = registry.build(base, section)
        reach = Reach([section, users_code(plugin)])
    imprint = Imprint(reach)
    parts = (
        plugin.spec(),
        imprint.variables,
        file_digests(scope),
        fingerprint_of(plugin),
    )
    return Identity(digest(*parts), imprint, not (scope.used or reach.variables))


class KeptRuns:
    """A keeper. With ``resume``, only what is damaged or missing is run again."""

    logs_runs = False

    def __init__(self, plan: Plan, slots: Sequence[Slot], folder: Path, resume: bool) -> None:
        root = os.environ.get("STACKGA_CACHE_DIR") or platformdirs.user_cache_dir("stackga")
        self._folder = Path(root).expanduser() / f"runs-v{FORMAT_VERSION}"
        self._plan, self._slots, self._resume, self._writable = plan, slots, resume, True
        variants, games = {(s.variant, s.budget) for s in slots}, {slot.game for slot in slots}
        self._solvers = {each: identity(Solver, plan.solver(*each), folder) for each in variants}
        self._games = {game: identity(Game, plan.games[game].game, folder) for game in games}
        self._code = installed_code()
        with suppress(OSError):
            for path in self._folder.glob("*.jsonl"):
                if path.stat().st_mtime < time.time() - _UNUSED_SECONDS:
                    path.unlink()

    def game_key(self, game: int) -> str:
        return self._games[game].key

    def earlier(self) -> dict[Slot, JudgedRun]:
        paths = {slot: self._path(slot) for slot in self._slots if self._resume}
        kept = {path: _read(path) for path in set(paths.values())}
        found = {slot: kept[path].get(self._plan.solver_seed(slot)) for slot, path in paths.items()}
        return {
            slot: line[0]
            for slot, line in found.items()
            if line and not any(each.changed_files(line[1]) for each in self._imprints(slot))
        }

    def keep(self, slot: Slot, outcome: Outcome) -> None:
        if not (isinstance(outcome, JudgedOutcome) and outcome.judged):
            return
        solver, game = (each.stored()["files"] for each in self._imprints(slot))
        line = json.dumps([self._plan.solver_seed(slot), asdict(outcome.judged), solver | game])
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with self._path(slot).open("ab", buffering=0) as file:
                # It starts a new line, since a kill may have cut the last one short.
                file.write(b"\n" + line.encode())
        except OSError as error:
            if self._writable:
                warn(
                    f"Cannot keep the runs in {self._folder} ({error.strerror}), so this cannot "
                    "be resumed. Set STACKGA_CACHE_DIR to another folder."
                )
            self._writable = False

    def forget_own(self) -> None:
        """The user's code may read what no digest covers, so its runs are kept only to resume."""
        own = (s for s in self._slots if not self._solvers[s.variant, s.budget].is_stock)
        for path in set(map(self._path, own)):
            with suppress(OSError):
                path.unlink()

    def _imprints(self, slot: Slot) -> tuple[Imprint, Imprint]:
        return self._solvers[slot.variant, slot.budget].imprint, self._games[slot.game].imprint

    def _path(self, slot: Slot) -> Path:
        solver = self._solvers[slot.variant, slot.budget].key
        return self._folder / f"{self._code}-{solver}-{self._games[slot.game].key}.jsonl"


def _read(file: Path) -> dict[int, tuple[JudgedRun, dict[str, Any]]]:
    """By seed, each with the state of the files that its code names."""
    runs = {}
    with suppress(OSError):
        for line in file.read_bytes().splitlines():
            with suppress(KeyError, TypeError, ValueError):
                seed, fields, files = json.loads(line)
                runs[seed] = JudgedRun.from_dict(fields), {"files": files}
        file.touch()
    return runs

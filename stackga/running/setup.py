"""Builds a cell's game and solver, and solves."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from stackga.core.abilities import HasAnalysis, HasFingerprint
from stackga.core.basics.errors import InputError, interruption_in
from stackga.core.basics.plain import flatten
from stackga.core.game import Game
from stackga.core.observer import Observer
from stackga.core.result import Result
from stackga.files.scope import FileScope, entered
from stackga.running.discovery import registry
from stackga.running.failure import dispensable
from stackga.running.inputs import file_digests, source_files
from stackga.running.spec.cells import Cell
from stackga.running.warned import collecting_warnings
from stackga.solving.guard import RunState, within_run
from stackga.solving.solver import Solver
from stackga.workers.interrupts import EXPLAIN_BY, carrying, cut_off, wind_down


@dataclass(frozen=True)
class Description:
    """What is known of a run before it starts, as plain data."""

    sections: Mapping[str, Any]
    """The game, solver and seed of the resolved spec."""
    fingerprint: str | None
    digests: Mapping[str, str]
    sources: Mapping[str, bytes]


@dataclass(frozen=True)
class Setup:
    game: Game
    solver: Solver
    seed: int
    scope: FileScope
    warnings: list[str]
    """Those of building, and then of solving. They are kept here, not shown."""
    state: RunState = field(default_factory=RunState)

    @property
    def solves(self) -> RunState:
        """The former name of ``state``."""
        return self.state

    def sections(self) -> dict[str, Any]:
        return {"game": self.game.spec(), "solver": self.solver.spec(), "seed": self.seed}

    def describe(self) -> Description:
        return Description(
            self.sections(),
            str(self.game.fingerprint()) if isinstance(self.game, HasFingerprint) else None,
            file_digests(self.scope),
            source_files(self.scope, self.solver),
        )

    def solve(self, observer: Observer) -> Result:
        """The solver's result, with the game's analysis and the warnings in its details.

        An interrupt is raised with as much of that as there is.
        """
        result = None
        try:
            with entered(self.scope), collecting_warnings(self.warnings):
                result = self._solved(observer)
                result = self._analysed(result)
        except BaseException as error:
            if not (interruption := interruption_in(error)):
                raise
            wind_down(interruption)
            best = result or self._best_so_far(interruption)
            raise carrying(interruption, best and self._finished(best.as_interrupted())) from None
        return self._finished(result)

    def rescued(self) -> Result | None:
        """For another thread: the best answer of a solve that is stuck."""
        with entered(self.scope):
            best = self.state.first.rescued() if self.state.first else None
        return best and self._finished(best.as_interrupted())

    def _solved(self, observer: Observer) -> Result:
        with within_run(self.state):
            result = self.solver.solve(self.game, self.seed, observer)
        if not isinstance(result, Result):
            culprit = f"{type(self.solver).__name__}.solve"
            raise InputError(f"{culprit} returned a {type(result).__name__}, not a Result.")
        return replace(result, params=flatten(self.sections()))

    def _best_so_far(self, interruption: BaseException) -> Result | None:
        best: Result | None = getattr(interruption, "result", None)
        if best:
            best = replace(best, params=flatten(self.sections()))
            with entered(self.scope), collecting_warnings(self.warnings), cut_off(EXPLAIN_BY):
                best = self._analysed(best)
        return best

    def _analysed(self, result: Result) -> Result:
        if isinstance(self.game, HasAnalysis) and self.game.can_explain(result):
            with dispensable("The game's analysis of the result"):
                return result.with_details(self.game.analyse(result, self.seed))
        return result

    def _finished(self, result: Result) -> Result:
        if paid := getattr(self.game, "fingerprint_calls", 0):
            calls = result.details.get("calls", {"total": result.evaluations})
            calls = {**calls, "total": calls["total"] + paid, "fingerprint": paid}
            result = result.with_details({"calls": calls})
        return result.with_details({"warnings": self.warnings}) if self.warnings else result


def set_up(cell: Cell, folder: Path, copies: Mapping[str, Path] | None = None) -> Setup:
    """Relative paths start at ``folder``. A remote worker has ``copies`` of the named files."""
    scope = FileScope(folder.absolute(), copies=copies or {})
    warnings: list[str] = []
    with entered(scope), collecting_warnings(warnings):
        # The solver is first because it is quick to build, and so to refuse.
        solver = registry.build(Solver, cell.solver)  # type: ignore[type-abstract]
        game = registry.build(Game, cell.game)  # type: ignore[type-abstract]
    return Setup(game, solver, cell.seed, scope, warnings)

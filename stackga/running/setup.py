"""Builds a cell's game and solver, and solves."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stackga.core.abilities import HasAnalysis, HasFingerprint
from stackga.core.basics.errors import InputError, interruption_in, warn
from stackga.core.basics.plain import flatten
from stackga.core.function_game import FunctionGame
from stackga.core.game import Game
from stackga.core.observer import Observer
from stackga.core.result import Result
from stackga.files.scope import FileScope, entered
from stackga.running.discovery import registry
from stackga.running.failure import dispensable
from stackga.running.files_used import file_digests, source_files
from stackga.running.spec.cells import Cell
from stackga.running.warned import collecting_warnings
from stackga.solving.context import SolveContext, time_limit_of
from stackga.solving.payoffs.hangs import HangWatch
from stackga.solving.payoffs.journal import Journal, StaleJournal
from stackga.solving.rescue import rescued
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


@dataclass
class Setup:
    game: Game
    solver: Solver
    seed: int
    scope: FileScope
    warnings: list[str]
    """Those of building, and then of solving. They are kept here, not shown."""
    context: SolveContext | None = None
    """Of the latest solve."""
    fingerprint_calls: int = 0

    @property
    def revisions(self) -> Mapping[str, int]:
        """Of each solver that has run, by name."""
        return self.context.revisions if self.context else {}

    def sections(self) -> dict[str, Any]:
        return {"game": self.game.spec(), "solver": self.solver.spec(), "seed": self.seed}

    def describe(self) -> Description:
        if isinstance(self.game, FunctionGame):
            self.fingerprint_calls = self.game.fingerprint_calls
        return Description(
            self.sections(),
            fingerprint_of(self.game, time_limit_of(self.solver)),
            file_digests(self.scope),
            source_files(self.scope, self.solver),
        )

    def solve(
        self,
        observer: Observer,
        workers: int | str = 1,
        journal: Journal | None = None,
        analyses: bool = True,
    ) -> Result:
        """The solver's result, with the game's analysis and the warnings in its details.

        An interrupt is raised with as much of that as there is.
        """
        result = None
        with entered(self.scope), collecting_warnings(self.warnings):
            try:
                result = self._solved(observer, workers, journal)
                result = self._analysed(result) if analyses else result
            except BaseException as error:
                interruption = interruption_in(error)
                if not interruption:
                    raise
                wind_down(interruption)
                best = result or self._best_so_far(interruption, analyses)
                raise carrying(
                    interruption, best and self._finished(best.as_interrupted())
                ) from None
        return self._finished(result)

    def rescued(self) -> Result | None:
        """For another thread: the best answer of a solve that is stuck."""
        with entered(self.scope):
            best = self.context and rescued(self.context)
        return self._finished(best.as_interrupted()) if best else None

    def _solved(
        self, observer: Observer, workers: int | str, journal: Journal | None, wasted_calls: int = 0
    ) -> Result:
        self.context = context = SolveContext(self.solver, self.game, self.seed, workers, journal)
        context.calls.witnessed += wasted_calls
        try:
            with context.entered():
                return self._named(self.solver.solve(self.game, self.seed, observer))
        except StaleJournal as objection:
            warn(f"The game no longer pays what its journal says: {objection}. It starts afresh.")
        assert journal
        journal.earlier.clear()
        return self._solved(
            observer, workers, journal, context.calls.made + context.calls.witnessed
        )

    def _named(self, result: Result) -> Result:
        if not isinstance(result, Result):
            culprit = f"{type(self.solver).__name__}.solve"
            raise InputError(f"{culprit} returned a {type(result).__name__}, not a Result.")
        return replace(result, params=flatten(self.sections()))

    def _best_so_far(self, interruption: BaseException, analyses: bool) -> Result | None:
        best: Result | None = getattr(interruption, "result", None)
        best = best and self._named(best)
        if best and analyses:
            with cut_off(EXPLAIN_BY):
                best = self._analysed(best)
        return best

    def _analysed(self, result: Result) -> Result:
        if isinstance(self.game, HasAnalysis) and self.game.can_explain(result):
            with dispensable("The game's analysis of the result"):
                return result.with_details(self.game.analyse(result, self.seed))
        return result

    def _finished(self, result: Result) -> Result:
        details: dict[str, Any] = {"warnings": self.warnings} if self.warnings else {}
        if self.fingerprint_calls:
            calls = result.details.get("calls", {"total": result.evaluations})
            total = calls["total"] + self.fingerprint_calls
            details["calls"] = {**calls, "total": total, "fingerprint": self.fingerprint_calls}
        return result.with_details(details) if details else result


def set_up(cell: Cell, folder: Path, copies: Mapping[str, Path] | None = None) -> Setup:
    """Relative paths start at ``folder``. A remote worker has ``copies`` of the named files."""
    scope = FileScope(folder.absolute(), copies=copies or {})
    warnings: list[str] = []
    with entered(scope), collecting_warnings(warnings):
        # The solver is first because it is quick to build, and so to refuse.
        solver = registry.build(Solver, cell.solver)  # type: ignore[type-abstract]
        game = registry.build(Game, cell.game)  # type: ignore[type-abstract]
    return Setup(game, solver, cell.seed, scope, warnings)


def fingerprint_of(game: Any, time_limit: float | None = None) -> str | None:
    """A FunctionGame calls its simulator for this, and that may hang."""
    if not isinstance(game, HasFingerprint):
        return None
    if not isinstance(game, FunctionGame) or time_limit is None:
        return str(game.fingerprint())
    watch, timed = HangWatch(), copy.copy(game)
    timed.payoff = watch.timed(game.payoff)
    with watch.limited(time_limit, is_users=True):
        return str(timed.fingerprint())

"""Where cells are solved."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from stackga.running.outcome import Outcome, outcome_so_far, perform
from stackga.running.spec.cells import Cell
from stackga.running.survey import Survey

Task = Callable[[Cell, Path, Mapping[str, Path] | None], Any]
"""What a worker does with a cell, given the spec's folder and any copies of its files."""


class Workers(ABC):
    @abstractmethod
    def outcomes(
        self, cells: Iterable[tuple[int, Cell]], survey: Survey, task: Task = perform
    ) -> Iterator[tuple[int, Any]]:
        """What ``task`` returns for each numbered cell, as it ends. Only a few are taken ahead.

        A cell whose worker dies gives a failed Outcome.
        """

    def salvage(self) -> list[tuple[int, Outcome]]:
        """After an interrupt: what there is of the cells that were begun and not yet given."""
        return []

    @abstractmethod
    def close(self) -> None:
        """Stops any work that is still going on."""


class ThisProcess(Workers):
    def __init__(self) -> None:
        self._salvaged: list[tuple[int, Outcome]] = []

    def outcomes(
        self, cells: Iterable[tuple[int, Cell]], survey: Survey, task: Task = perform
    ) -> Iterator[tuple[int, Any]]:
        for index, cell in cells:
            try:
                outcome = task(cell, survey.scope.base, None)
            except BaseException as error:
                self._salvaged = [(index, outcome_so_far(error))]
                raise
            yield index, outcome

    def salvage(self) -> list[tuple[int, Outcome]]:
        return self._salvaged

    def close(self) -> None:
        """No work goes on between outcomes."""

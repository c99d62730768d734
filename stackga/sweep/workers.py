"""Where cells are solved."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

from stackga.execution.outcome import Outcome, perform
from stackga.spec.cells import Cell
from stackga.sweep.survey import Survey


class Workers(ABC):
    @abstractmethod
    def outcomes(
        self, cells: Iterable[tuple[int, Cell]], survey: Survey
    ) -> Iterator[tuple[int, Outcome]]:
        """The outcome of each numbered cell as it ends. Only a few cells are taken ahead."""

    @abstractmethod
    def close(self) -> None:
        """Stops any work that is still going on."""


class ThisProcess(Workers):
    def outcomes(
        self, cells: Iterable[tuple[int, Cell]], survey: Survey
    ) -> Iterator[tuple[int, Outcome]]:
        for index, cell in cells:
            yield index, perform(cell, survey.scope.base)

    def close(self) -> None:
        """No work goes on between outcomes."""

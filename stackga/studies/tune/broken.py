"""Finds the choices of a search space that make every trial fail."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from stackga.studies.tune.result import Trial, worded
from stackga.studies.tune.space import choices, solver_key

_FAILURES_TO_BLAME = 3


@dataclass(frozen=True)
class BrokenChoice:
    parameter: str
    place: int
    """Optuna's name for the list of choices, and this one's position in it."""
    setting: str
    """As in "mutation=mine.py:shift"."""
    failed: Sequence[Trial]

    def is_in(self, draws: Mapping[str, Any]) -> bool:
        return draws.get(self.parameter) == self.place

    def record(self) -> dict[str, Any]:
        numbers = [trial.number for trial in self.failed]
        return {"choice": self.setting, "trials": numbers, "error": self.failed[0].error}


def broken_choices(space: Any, trials: Sequence[Trial]) -> list[BrokenChoice]:
    """Those that failed a few times and never worked, though another choice for their key did.

    A sound choice may have met only a broken one so far. So the choice with the most failures is
    blamed first, and those failures then count against no other.
    """
    worked = {pair for trial in trials if not trial.error for pair in trial.draws.items()}
    workable = {parameter for parameter, _ in worked}
    suspects = {
        (parameter, place): worded({solver_key(parameter): _name(choice)})
        for parameter, listed in choices(space)
        for place, choice in enumerate(listed)
        if parameter in workable and (parameter, place) not in worked
    }
    unexplained, found = [trial for trial in trials if trial.error], list[BrokenChoice]()
    while suspects:
        failed = {key: [t for t in unexplained if key in t.draws.items()] for key in suspects}
        worst = max(failed, key=lambda key: len(failed[key]))
        always_together = list(failed.values()).count(failed[worst]) > 1
        if len(failed[worst]) < _FAILURES_TO_BLAME or always_together:
            break
        found.append(BrokenChoice(*worst, suspects.pop(worst), failed[worst]))
        unexplained = [trial for trial in unexplained if not found[-1].is_in(trial.draws)]
    return found


def _name(choice: Any) -> Any:
    return choice.get("name", choice) if isinstance(choice, Mapping) else choice

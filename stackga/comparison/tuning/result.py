"""What a tuning found."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from stackga.comparison.result import Comparison
from stackga.core.basics.plain import flatten, plain
from stackga.core.display import sections_html
from stackga.core.presentation import Section

FORMAT_VERSION = 1
RESULT_FILE = "tuning.json"
_MOST_SHOWN = 5


@dataclass(frozen=True)
class Trial:
    number: int
    draws: Mapping[str, Any]
    """Optuna's parameters, from which a resumed search draws the same point."""
    changes: Mapping[str, Any]
    """To the spec's solver."""
    area: float | None = None
    regret: float | None = None
    error: str | None = None

    def score(self, objective: str) -> float | None:
        """Higher is better."""
        if self.regret is None:
            return None
        return self.area if objective == "area" else -self.regret


def ranked(trials: Sequence[Trial], objective: str) -> list[Trial]:
    """Those that did not fail, best first."""
    scored = (trial for trial in trials if trial.score(objective) is not None)
    return sorted(scored, key=lambda trial: -(trial.score(objective) or 0))


@dataclass(frozen=True, repr=False)
class Tuning:
    solver: Mapping[str, Any]
    """The winner, as a spec's solver section."""
    trials: Sequence[Trial]
    objective: str
    comparison: Comparison
    """The winner against the untuned solver, on the test suite."""
    run_id: str | None

    @property
    def verdict(self) -> str | None:
        return self.comparison.verdict

    def __repr__(self) -> str:
        return f"<Tuning {self.run_id}: {len(self.trials)} trials; the winner is {self.verdict}>"

    def _repr_html_(self) -> str:
        return sections_html([Section(self.comparison.headline), *self.sections()])

    def sections(self) -> list[Section]:
        order = ranked(self.trials, self.objective)
        rows = [
            [str(each.number), f"{each.area:.3f}", f"{each.regret:.2%}", _worded(each.changes)]
            for each in order[:_MOST_SHOWN]
        ]
        lines = ["These scores flatter the winner, which was picked by them. Quote the verdict."]
        if failed := [each for each in self.trials if each.error]:
            lines.append(f"{len(failed)} of the trials failed. The first: {failed[0].error}")
        title = f"The best of {len(self.trials)} trials, by {self.objective}"
        return [Section(title, lines, ["Trial", "Area", "Regret", "Settings"], rows)]

    def to_dict(self) -> dict[str, Any]:
        """The content of tuning.json."""
        stored = {**vars(self), "trials": [asdict(trial) for trial in self.trials]}
        stored |= {"comparison": self.comparison.to_dict(), "verdict": self.verdict}
        return plain({**stored, "format_version": FORMAT_VERSION})


def _worded(changes: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{key.removesuffix('.name')}={f'{value:.3g}' if isinstance(value, float) else value}"
        for key, value in flatten(plain(changes)).items()
    )

"""What a tuning found."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

from stackga.core.basics.plain import flatten, plain
from stackga.core.presentation import Section
from stackga.output.markup import sections_html
from stackga.studies.compare.result import Comparison

FORMAT_VERSION = 1
RESULT_FILE = "tuning.json"
_MOST_SHOWN = 5


@dataclass(frozen=True)
class Trial:
    """One point of the space, and its mean scores or else its error."""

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
    """What ``tune`` found.

    Attributes
    ----------
    solver
        The winner, as a spec's solver section.
    trials
        In order. Each has its ``number``, its ``changes`` to the solver, and its mean ``area`` and
        ``regret``, or else an ``error``.
    objective
        The measure that picked the winner: "area" or "regret".
    comparison
        The winner against the untuned solver, on the test suite.
    run_id
        The MLflow run of the search.
    suite, test_suite
        The suites that it was tuned and tested on, with their versions, as in "standard@1".
    avoided
        For each choice that always failed, and was then no longer tried: the ``choice``, the
        numbers of its ``trials``, and the first ``error``.

    Examples
    --------
    >>> import stackga
    >>> tuning = stackga.tune({"tune": {"trials": 20}})  # doctest: +SKIP
    >>> tuning.solver, tuning.verdict  # doctest: +SKIP
    """

    solver: Mapping[str, Any]
    trials: Sequence[Trial]
    objective: str
    comparison: Comparison
    run_id: str | None
    suite: str | None = None
    test_suite: str | None = None
    avoided: Sequence[Mapping[str, Any]] = ()

    @property
    def verdict(self) -> str | None:
        """The winner's against the untuned solver."""
        return self.comparison.verdict

    def __repr__(self) -> str:
        return f"<Tuning {self.run_id}: {len(self.trials)} trials; the winner is {self.verdict}>"

    def _repr_html_(self) -> str:
        return sections_html([Section(self.comparison.headline), *self.sections()])

    def sections(self) -> list[Section]:
        """Get the report on the search.

        Returns
        -------
        list of Section
            The best trials, and what failed.
        """
        order = ranked(self.trials, self.objective)
        rows = [
            [str(each.number), f"{each.area:.3f}", f"{each.regret:.2%}", worded(each.changes)]
            for each in order[:_MOST_SHOWN]
        ]
        lines = ["These scores flatter the winner, which was picked by them. Quote the verdict."]
        if failed := [each for each in self.trials if each.error]:
            lines.append(f"{len(failed)} of the trials failed. The first: {failed[0].error}")
        lines += map(avoidance, self.avoided)
        where = f" on {self.suite}" if self.suite else ""
        title = f"The best of {len(self.trials)} trials{where}, by {self.objective}"
        return [Section(title, lines, ["Trial", "Area", "Regret", "Settings"], rows)]

    def to_dict(self) -> dict[str, Any]:
        """Get the findings as plain data.

        Returns
        -------
        dict
            The content of tuning.json.
        """
        stored = {each.name: getattr(self, each.name) for each in fields(self)}
        stored["trials"] = [asdict(trial) for trial in self.trials]
        stored |= {"comparison": self.comparison.to_dict(), "verdict": self.verdict}
        return plain({**stored, "format_version": FORMAT_VERSION})


def avoidance(record: Mapping[str, Any]) -> str:
    return (
        f"{record['choice']} failed in all {len(record['trials'])} of its trials, so the search "
        "avoids it."
    )


def worded(changes: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{key.removesuffix('.name')}={f'{value:.3g}' if isinstance(value, float) else value}"
        for key, value in flatten(plain(changes)).items()
    )

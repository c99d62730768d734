"""A suite, and one game of it."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import field_validator

from stackga.core.basics.options import Name, Options, Positive
from stackga.core.ties import TOLERANCE


class SuiteGame(dict[str, Any]):
    """A dict whose keys are attributes too."""

    name: str
    family: str
    game: dict[str, Any]
    """A spec's game section."""
    optimum: float | None
    """The leader's utility at the equilibrium. A user's suite may leave it out."""
    scale: float | None
    """What a regret is divided by: the size of the optimum, unless the suite says otherwise."""

    def __getattr__(self, key: str) -> Any:
        try:
            return self[key]
        except KeyError:
            raise AttributeError(f"A suite's game has no '{key}'.") from None

    def __setattr__(self, key: str, value: Any) -> None:
        self[key] = value


class Suite(list[SuiteGame]):
    """A list of games, and the evaluations that a run on one of them gets; None if not stated."""

    version: int | None = None
    """Only a suite that ships has one."""
    seeds: int | None = None
    """The runs on each game that a verdict needs, if the suite says."""
    solver: Any = None
    """The stock solver's section, for a suite that does not use the usual one."""

    def __init__(
        self, games: Iterable[SuiteGame] = (), name: str = "", evaluations: int | None = None
    ) -> None:
        super().__init__(games)
        self.name, self.evaluations = name, evaluations

    @property
    def full_name(self) -> str:
        """The name with its version, as in "quick@1"."""
        return f"{self.name}@{self.version}" if self.version else self.name


class WrittenGame(Options):
    """An entry as a suite spells it."""

    game: dict[str, Any]
    name: Name | None = None
    family: Name | None = None
    optimum: float | None = None
    scale: Positive | None = None

    @field_validator("game", mode="before")
    @classmethod
    def _as_section(cls, given: Any) -> Any:
        section = {"name": given} if isinstance(given, str) else given
        if not (isinstance(section, Mapping) and section.get("name")):
            raise ValueError("should be a spec's game section, such as {name: cbsg, grid: ieee39}")
        return section

    def completed(self, position: int) -> SuiteGame:
        kind = self.game["name"]
        family = self.family or getattr(kind, "__name__", str(kind))
        scale = self.scale
        if scale is None and self.optimum is not None:
            scale = abs(self.optimum) if abs(self.optimum) > TOLERANCE else 1.0
        return SuiteGame(
            name=self.name or f"{family}-{position}",
            family=family,
            game=self.game,
            optimum=self.optimum,
            scale=scale,
        )

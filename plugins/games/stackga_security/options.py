"""The keys of a security game."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from stackga import Options
from stackga.files.table import key_of
from stackga.options import Name, NonNegative, Probability

Resources = Annotated[int, Field(ge=0, le=10**9)]


def lists_targets(header: str) -> bool:
    """Whether a column of schedules is headed as one of targets, such as "Target 2"."""
    ordinal = r"(?:\d+(?:st|nd|rd|th)|first|second|third|fourth|fifth) "
    return bool(re.fullmatch(rf"(?:{ordinal})?target(?:s| name| id)?(?: ?\d+)?", key_of(header)))


class TargetLine(Options):
    """What an attack on one target by one type of attacker pays."""

    target: Name
    """The target's name."""
    type: Name | None = None
    """The type of attacker that this line is about. Leave it out if there is only one."""
    prior: Probability | None = None
    """The probability that the attacker is of this type."""
    defender_covered: float
    """What the defender gets if the target is attacked while it is covered."""
    defender_uncovered: float
    """What the defender gets if the target is attacked while it is not covered."""
    attacker_covered: float
    """What the attacker gets for attacking the target while it is covered."""
    attacker_uncovered: float
    """What the attacker gets for attacking the target while it is not covered."""


class Attacker(Options):
    """How the attacker chooses a target."""

    model: Literal["rational", "quantal", "suqr"]
    """A `rational` attacker takes the target that pays best. A `quantal` one is more likely to
    take a target the more it pays. A `suqr` one weighs coverage, reward and penalty apart."""
    rationality: NonNegative | None = None
    """For `quantal`: at 0 the attacker picks blindly, and as it grows he nears the rational one."""
    weights: Annotated[list[float], Field(min_length=3, max_length=3)] | None = None
    """For `suqr`: the weights of a target's coverage, `attacker_uncovered` and
    `attacker_covered`, in that order."""

    @model_validator(mode="after")
    def _has_its_own_parameter(self) -> Self:
        for model, key in (("quantal", "rationality"), ("suqr", "weights")):
            if self.model == model and getattr(self, key) is None:
                raise ValueError(f"the model '{model}' needs the key '{key}'")
            if self.model != model and getattr(self, key) is not None:
                raise ValueError(f"'{key}' belongs to the model '{model}', not to '{self.model}'")
        return self


class SecurityOptions(Options):
    """The keys of `security`."""

    file: Path | None = None
    """The table of payoffs, as CSV or xlsx, with a line for each target and type of attacker."""
    targets: Annotated[list[TargetLine], Field(min_length=1)] | None = None
    """In place of `file`: the table's lines, each a mapping with the column names as keys. In
    Python it may also be a DataFrame."""
    resources: Resources = 1
    """How many targets can be covered at once or, with `schedules`, how many schedules taken."""
    levels: Annotated[int, Field(ge=2, le=1001)] = 3
    """The steps of coverage that the pure-strategy solvers try: 3 allows 0, 0.5 and 1. It has no
    effect on `sse`, or with `schedules`."""
    priors: dict[Name, Probability] | None = None
    """The probability of each type of attacker, which overrides the table's. A type whose prior
    is 0 is left out."""
    schedules: dict[Name, list[Name]] | Path | None = None
    """The sets of targets that one resource can cover together, by name, or a file with the
    columns `schedule` and `target`, or with a column for each target. Without them a resource
    covers any one target."""
    attacker: Attacker | None = None
    """A model of a boundedly rational attacker. Without one the attacker is rational."""

    @property
    def is_quantal(self) -> bool:
        """Whether the attacker picks at random, by the `quantal` or the `suqr` model."""
        return self.attacker is not None and self.attacker.model != "rational"

    @field_validator("targets", mode="before")
    @classmethod
    def _from_data_frame(cls, targets: Any) -> Any:
        return targets.to_dict("records") if hasattr(targets, "iterrows") else targets

    @field_validator("schedules", mode="before")
    @classmethod
    def _none_is_empty(cls, schedules: Any) -> Any:
        if hasattr(schedules, "iterrows"):
            schedules = _from_frame(schedules)
        if isinstance(schedules, dict):
            if not schedules:
                raise ValueError("there are no schedules. List some, or leave this key out")
            for name, targets in schedules.items():
                if targets is None or (hasattr(targets, "__len__") and not len(targets)):
                    raise ValueError(f"the schedule '{name}' is empty. List its targets")
        return schedules

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.targets is None):
            raise ValueError("give the payoffs either in 'file' or in 'targets'")
        return self

    @model_validator(mode="after")
    def _solvable(self) -> Self:
        if self.attacker and self.is_quantal and self.schedules is not None:
            raise ValueError(
                f"'schedules' with a {self.attacker.model} 'attacker' is a combination that "
                "stackga does not solve. Leave out one of the two"
            )
        return self


def _from_frame(frame: Any) -> dict[Any, list[Any]]:
    is_held: list[bool] = []
    for header in map(str, frame.columns):
        # pandas names the further columns under one header "Unnamed: 2" and so on.
        goes_on = any(is_held[-1:]) and header.startswith("Unnamed: ")
        is_held.append(goes_on or lists_targets(header))
    held = frame.loc[:, is_held]
    if "schedule" not in frame.columns or held.columns.empty:
        raise ValueError("a DataFrame needs the columns 'schedule' and 'target'")
    if frame["schedule"].isna().any() or held.isna().all(axis=1).any():
        raise ValueError("a line of the DataFrame lacks its schedule or its target")
    schedules: dict[Any, list[Any]] = {}
    for name, (_, targets) in zip(frame["schedule"], held.astype(object).iterrows(), strict=True):
        schedules.setdefault(name, []).extend(each for each in targets.dropna() if each != "")
    return schedules

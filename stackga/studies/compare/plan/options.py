"""A spec's ``compare`` section."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from stackga.core.basics.errors import InputError, suggestion
from stackga.core.basics.options import Count, Name, NonNegative, Options, Positive, validate
from stackga.running.discovery.registry import with_built_ins
from stackga.running.spec.model import Seed

MOST_VARIANTS = 50
REFERENCE = "(reference)"
"""What stands in place of a variant's name on the run that seeks a game's optimum."""
DEFAULT_MARGIN = 0.14
"""Vargha and Delaney call a chance of winning from 0.64 a medium effect."""

_WITH_A_SUITE = {"regret": "relative", "paired_by": "run", "nested_runs": False}


class SeedRange(Options):
    """Includes ``stop``, as a sweep's range does."""

    start: Seed
    """The first seed."""
    stop: Seed
    """The last seed."""
    step: Count = 1
    """The distance from one seed to the next."""


class CompareOptions(Options):
    variants: dict[str, Any]
    """From 2 to 50, as ``name: changes to the solver``. A list of solver names will also do."""
    seeds: Count | list[Any] | SeedRange | None = None
    """A count, which starts from the spec's ``seed``; a list; or ``{start, stop, step}``. The
    default is 20, or what the suite needs. ``sweep.seed`` may give them instead."""
    evaluations: Count | Annotated[list[Count], Field(min_length=1)] | None = None
    """Each run's budget, or a list of budgets for a verdict at each. The default is the variants'
    ``max_evaluations``, or else the suite's budget, or else 18,000."""
    baseline: str | None = None
    """The variant that the others are set against. The default is the first."""
    pairs: Literal["baseline", "all"] = "baseline"
    """``all`` gives a verdict on every pair of variants."""
    placebo: str | None = None
    """A variant that must lose to the baseline, or else the comparison warns."""
    suite: Any = None
    """A suite's name, file or list, which gives the games in place of the spec's ``game``."""
    family: Name | list[Name] | None = None
    """Use only the suite's games of this family, or of these families."""
    paired_by: Literal["seed", "game", "run"] = "seed"
    """What counts as one independent observation. On a suite the default is ``game``, or ``run``
    if it has fewer than eight games."""
    regret: Literal["absolute", "relative"] = "absolute"
    """``relative``, the default on a suite, divides regret by the size of the game's optimum."""
    target: NonNegative = 0.0
    """The largest regret that counts as a hit."""
    regret_span: tuple[Positive, Positive] = (1e-4, 1.0)
    """The relative regrets between which the area and the ECDF's targets lie."""
    margin: Annotated[float, Field(gt=0, lt=0.5)] = DEFAULT_MARGIN
    """A variant is equivalent when its wins are shown to be within this of a half."""
    confidence: Annotated[float, Field(ge=0.5, lt=1)] = 0.95
    """The confidence of the intervals. The tests are at one minus this."""
    reference: Any = with_built_ins("auto", "solver")
    """The solver that seeks each game's optimum, such as ``{name: exact, time_limit: 60}``."""
    nested_runs: bool = True
    """Log each solve as an MLflow run. If false, as on a suite, solves go to the cache folder."""

    @property
    def budgets(self) -> list[int]:
        """Those that were asked for, the least first."""
        given = self.evaluations
        return sorted(set(given)) if isinstance(given, list) else [given] if given else []

    @property
    def against(self) -> str:
        """The baseline's name."""
        return self.baseline or next(name for name in self.variants if name != self.placebo)

    @property
    def rivals(self) -> list[str]:
        """The other variants, the placebo last."""
        others = (name for name in self.variants if name != self.against)
        return sorted(others, key=lambda name: name == self.placebo)

    @model_validator(mode="before")
    @classmethod
    def _suite_defaults(cls, given: Any) -> Any:
        has_suite = isinstance(given, Mapping) and given.get("suite") is not None
        return {**_WITH_A_SUITE, **given} if has_suite else given

    @field_validator("variants", mode="before")
    @classmethod
    def _by_name(cls, given: Any) -> Any:
        if isinstance(given, list | tuple) and all(isinstance(each, str) for each in given):
            named = [(each, each) for each in given]
        elif isinstance(given, Mapping):
            named = [(str(name).strip(), variant) for name, variant in given.items()]
        else:
            raise ValueError("should give each variant a name, as in 'mine: {mutation: creep}'")
        names = [name for name, _ in named]
        if not 2 <= len(names) <= MOST_VARIANTS:
            raise ValueError(f"needs from 2 to {MOST_VARIANTS} variants, not {len(names)}")
        for name in names:
            if name in ("", REFERENCE):
                raise ValueError(f"'{name}' cannot name a variant")
        refuse_repeats(names)
        return dict(named)

    @field_validator("baseline", "placebo", mode="before")
    @classmethod
    def _as_name(cls, given: Any) -> Any:
        return str(given) if isinstance(given, int | float) else given

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for role, name in (("baseline", self.baseline), ("placebo", self.placebo)):
            if name is not None and name not in self.variants:
                hint = suggestion(name, self.variants)
                raise ValueError(f"the {role} '{name}' is not a variant. {hint}")
        if self.placebo == self.against:
            raise ValueError("the placebo cannot be the baseline")
        if self.family and self.suite is None:
            raise ValueError("family narrows a suite, so it needs 'suite'")
        if self.regret_span[0] >= self.regret_span[1]:
            raise ValueError("regret_span should be [least, greatest]")
        return self


def read_options(section: Any) -> CompareOptions:
    if not isinstance(section, Mapping):
        raise InputError(
            "This spec needs a 'compare' section that names the variants, such as "
            "compare: {variants: [bpega, bpega_plus]}."
        )
    return validate(CompareOptions, section, "compare")


def refuse_repeats(values: list[Any]) -> None:
    value, times = Counter(values).most_common(1)[0]
    if times > 1:
        raise InputError(f"{value!r} is given twice")

"""A spec's ``compare`` section."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from stackga.core.basics.errors import InputError, suggestion
from stackga.core.basics.options import Count, NonNegative, Options, validate
from stackga.spec.model import Seed

MOST_VARIANTS = 50
REFERENCE = "(reference)"
"""What stands in place of a variant's name on the run that seeks a game's optimum."""


class SeedRange(Options):
    """Includes ``stop``, as a sweep's range does."""

    start: Seed
    stop: Seed
    step: Count = 1


class CompareOptions(Options):
    variants: dict[str, Any]
    seeds: Count | list[Any] | SeedRange | None = None
    evaluations: Count | None = None
    baseline: str | None = None
    pairs: Literal["baseline", "all"] = "baseline"
    paired_by: Literal["seed", "game"] = "seed"
    regret: Literal["absolute", "relative"] = "absolute"
    target: NonNegative = 0.0
    confidence: Annotated[float, Field(ge=0.5, lt=1)] = 0.95
    reference: Any = "auto"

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

    @field_validator("baseline", mode="before")
    @classmethod
    def _as_name(cls, given: Any) -> Any:
        return str(given) if isinstance(given, int | float) else given

    @model_validator(mode="after")
    def _baseline_is_a_variant(self) -> Self:
        if self.baseline is not None and self.baseline not in self.variants:
            hint = suggestion(self.baseline, self.variants)
            raise ValueError(f"the baseline '{self.baseline}' is not a variant. {hint}")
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

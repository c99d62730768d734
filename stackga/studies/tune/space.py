"""A search space as a spec writes it: a list is a choice, and ``{low, high}`` is a range."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol, Self

from pydantic import model_validator

from stackga.core.basics.errors import InputError
from stackga.core.basics.options import Options, validate

DEFAULT_SPACE = {
    "selection": [
        "roulette",
        "rank",
        {"name": "tournament", "tournsize": {"low": 2, "high": 8}},
    ],
    "crossover": ["one_point", "two_point", "uniform"],
    "mutation": ["reset", "creep", "transfer"],
    "crossover_probability": {"low": 0.0, "high": 1.0},
    "mutation_rate": {"low": 0.01, "high": 0.3, "log": True},
}


class Suggester(Protocol):
    """The part of Optuna's trial that is used."""

    def suggest_categorical(self, name: str, choices: Any) -> Any: ...
    def suggest_int(self, name: str, low: int, high: int, *, step: int, log: bool) -> int: ...
    def suggest_float(
        self, name: str, low: float, high: float, *, step: float | None, log: bool
    ) -> float: ...


class Range(Options):
    """It holds whole numbers when its ends and its step are written as such."""

    low: int | float
    """The least value."""
    high: int | float
    """The greatest value."""
    step: int | float | None = None
    """The distance from one value to the next. By default any value in between may be drawn."""
    log: bool = False
    """Draw evenly on a logarithmic scale."""

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if self.low >= self.high:
            raise ValueError(f"low must be below high, not {self.low} against {self.high}")
        if self.log and (self.low <= 0 or self.step is not None):
            raise ValueError("a log range needs a low above 0, and takes no step")
        if self.step is not None and not 0 < self.step <= self.high - self.low:
            raise ValueError("step must be above 0, and no more than high - low")
        if self.whole and (self.low, self.high) == (0, 1):
            raise ValueError("write 0.0 and 1.0 for a range of fractions, or [0, 1] for those two")
        return self

    @property
    def whole(self) -> bool:
        return not any(isinstance(each, float) for each in (self.low, self.high, self.step))

    def draw(self, trial: Suggester, name: str) -> float:
        if self.whole:
            low, high, step = int(self.low), int(self.high), int(self.step or 1)
            return trial.suggest_int(name, low, high, step=step, log=self.log)
        return trial.suggest_float(name, self.low, self.high, step=self.step, log=self.log)

    def probes(self) -> list[float]:
        """Its ends, and the value after the first: a key may take only even or whole numbers."""
        step = self.step or (1 if self.whole else (self.high - self.low) / 7)
        return [self.low, self.low + step, self.high]


def draw(space: Any, trial: Suggester, name: str = "") -> Any:
    """One point. What lies within a choice is drawn only when that choice is taken."""
    if span := _range(space, name):
        return span.draw(trial, name)
    if isinstance(space, Mapping):
        return {key: draw(item, trial, _joined(name, key)) for key, item in space.items()}
    if isinstance(space, list | tuple):
        choice = space[place := trial.suggest_categorical(name, range(len(space)))]
        return (
            choice if isinstance(choice, list | tuple) else draw(choice, trial, f"{name}#{place}")
        )
    return space


def probes(space: Any, name: str = "") -> Iterator[Any]:
    """A few points that between them take every choice, and the ends of every range."""
    if span := _range(space, name):
        yield from span.probes()
    elif isinstance(space, Mapping):
        each = {key: list(probes(item, _joined(name, key))) for key, item in space.items()}
        yield (first := {key: values[0] for key, values in each.items()})
        yield from ({**first, key: value} for key, values in each.items() for value in values[1:])
    elif isinstance(space, list | tuple):
        if not space:
            raise InputError(f"tune.space.{name}: there is nothing to choose from.")
        for choice in space:
            yield from [choice] if isinstance(choice, list | tuple) else probes(choice, name)
    else:
        yield space


def choices(space: Any, name: str = "") -> Iterator[tuple[str, Sequence[Any]]]:
    """Each list of choices, under the name that ``draw`` gives it."""
    if isinstance(space, Mapping):
        for key, item in space.items():
            yield from choices(item, _joined(name, key))
    elif isinstance(space, list | tuple):
        yield name, space
        for place, choice in enumerate(space):
            if isinstance(choice, Mapping):
                yield from choices(choice, f"{name}#{place}")


def solver_key(name: str) -> str:
    """The dotted key of the solver that the parameter of this name sets."""
    return re.sub(r"#\d+", "", name)


def _range(space: Any, name: str) -> Range | None:
    # DEAP's operators have an argument named "low", but a name beside it.
    if isinstance(space, Mapping) and "name" not in space and space.keys() & {"low", "high"}:
        return validate(Range, space, f"tune.space.{name}")
    return None


def _joined(name: str, key: object) -> str:
    return f"{name}.{key}" if name else str(key)

"""The solves that a comparison needs, checked before any of them starts."""

import inspect
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from stackga import registry
from stackga.comparison.options import REFERENCE, CompareOptions, read_options
from stackga.errors import InputError
from stackga.execution.warned import collecting_warnings
from stackga.files.scope import file_scope
from stackga.game import Game
from stackga.solver import Solver
from stackga.spec.axes import check_size
from stackga.spec.cells import Cell, cells_of
from stackga.spec.keys import is_within, with_value
from stackga.spec.model import Spec, checked_seed
from stackga.sweep.results import cell_name

DEFAULT_SEEDS = 20
DEFAULT_EVALUATIONS = 18_000
_BUDGET_KEY = "max_evaluations"


@dataclass(frozen=True)
class Slot:
    """A run's place in the design. ``game`` counts from 0."""

    variant: str
    game: int
    seed: int


@dataclass(frozen=True)
class Plan:
    options: CompareOptions
    budget: int
    games: Sequence[Cell]
    game_names: Sequence[str]
    seeds: Sequence[int]
    solvers: Mapping[str, Any]
    """The solver section of each variant, and of the reference if there is one."""

    def slots(self) -> list[Slot]:
        """Game by game, so that each is needed only for a while."""
        first = [(REFERENCE, self.seeds[0])] if REFERENCE in self.solvers else []
        runs = first + [(name, seed) for seed in self.seeds for name in self.options.variants]
        return [Slot(name, game, seed) for game in range(len(self.games)) for name, seed in runs]

    def cell(self, slot: Slot) -> Cell:
        game = self.games[slot.game]
        labels = {"variant": slot.variant, **game.labels, "seed": slot.seed}
        return Cell(game.game, self.solvers[slot.variant], slot.seed, labels)


def make_plan(spec: Spec) -> Plan:
    options = read_options(spec.compare)
    for key in spec.axes:
        if is_within(key, "solver"):
            raise InputError(f"sweep: '{key}' would vary the solver. Use compare.variants for it.")
    axes = {key: values for key, values in spec.axes.items() if key != "seed"}
    games, seeds = cells_of(replace(spec, axes=axes)), _seeds(spec, options)
    check_size(len(games) * (len(seeds) * len(options.variants) + 1), "compare")
    # The cells will repeat any warning that building draws.
    with file_scope(spec.folder), collecting_warnings([]):
        budget, solvers = _variants(spec, options)
        if options.reference not in (None, False):
            with _blaming("compare.reference"):
                _built(options.reference)
            solvers[REFERENCE] = options.reference
        names = [_game_name(game) for game in games]
    return Plan(options, budget, games, names, seeds, solvers)


def _seeds(spec: Spec, options: CompareOptions) -> list[int]:
    seeds = options.seeds
    if "seed" in spec.axes:
        if seeds is not None:
            raise InputError("Give the seeds in compare.seeds or in sweep.seed, not in both.")
        seeds = [checked_seed(seed) for seed in spec.axes["seed"]]
        if len(set(seeds)) < len(seeds):
            raise InputError("sweep.seed: a seed is given twice.")
    if isinstance(seeds, list):
        return seeds
    count = seeds or DEFAULT_SEEDS
    check_size(count, "compare.seeds")
    return list(range(spec.seed, checked_seed(spec.seed + count - 1) + 1))


def _variants(spec: Spec, options: CompareOptions) -> tuple[int, dict[str, Any]]:
    """The shared budget, and each variant's solver section with that budget in it."""
    sections = {}
    for name, variant in options.variants.items():
        with _blaming(f"compare.variants.{name}"):
            sections[name] = _merged(spec.solver, variant)
    asked = {section[_BUDGET_KEY] for section in sections.values() if _has_budget(section)}
    if options.evaluations is not None:
        asked.add(options.evaluations)
    if len(asked) > 1:
        raise InputError(
            f"The variants must share one budget, but the spec has {sorted(asked)}. Set "
            f"compare.evaluations, and leave out {_BUDGET_KEY}."
        )
    budget = asked.pop() if asked else DEFAULT_EVALUATIONS
    for name, section in sections.items():
        with _blaming(f"compare.variants.{name}"):
            sections[name] = _with_budget(section, budget)
    return budget, sections


def _has_budget(section: Mapping[str, Any]) -> bool:
    return isinstance(section.get(_BUDGET_KEY), int | float)


def _merged(base: Any, variant: Any) -> dict[str, Any]:
    """A variant changes the spec's own solver, unless it names another."""
    base, variant = _as_section(base), _as_section(variant)
    section = base if variant.get("name") in (None, base.get("name")) else {}
    for key, value in variant.items():
        section = with_value(section, str(key), value)
    if "name" not in section:
        raise InputError("no solver is named, here or in the spec's 'solver'.")
    return section


def _as_section(given: Any) -> dict[str, Any]:
    if isinstance(given, str):
        return {"name": given}
    if given is None or isinstance(given, Mapping):
        return dict(given or {})
    raise InputError("should be a solver's name, or keys of a solver such as {mutation: creep}.")


def _with_budget(section: dict[str, Any], budget: int) -> dict[str, Any]:
    factory = registry.load("solver", str(section["name"]))
    fields = getattr(factory, "Options", Solver.Options).model_fields
    parameters = inspect.signature(factory).parameters if callable(factory) else {}
    if _BUDGET_KEY in (*fields, *parameters, *section):
        section = {**section, _BUDGET_KEY: budget}
    _built(section)
    if {_BUDGET_KEY, "generations"} <= fields.keys() and "generations" not in section:
        # A default limit on generations would end a run with its budget unspent.
        with suppress(InputError):
            _built({**section, "generations": None})
            section["generations"] = None
    return section


def _built(section: Any) -> Solver:
    return registry.build(Solver, section)  # type: ignore[type-abstract]


def _game_name(cell: Cell) -> str:
    name = cell_name(cell.labels)
    with _blaming(name):
        game = registry.build(Game, cell.game)  # type: ignore[type-abstract]
    return name or str(game.spec()["name"])


@contextmanager
def _blaming(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}" if where else str(error)) from None

"""The solves that a comparison needs, checked before any of them starts."""

import inspect
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from stackga.comparison.options import (
    REFERENCE,
    CompareOptions,
    SeedRange,
    read_options,
    refuse_repeats,
)
from stackga.core.basics.errors import InputError, listing
from stackga.core.basics.options import Count, Options, validate
from stackga.core.game import Game
from stackga.core.solver import Solver
from stackga.discovery import registry
from stackga.execution.warned import collecting_warnings
from stackga.files.scope import file_scope
from stackga.spec.axes import check_size
from stackga.spec.cells import Cell, cells_of
from stackga.spec.keys import is_within, with_value
from stackga.spec.model import Spec, checked_seed
from stackga.sweep.results import cell_name

DEFAULT_SEEDS = 20
DEFAULT_EVALUATIONS = 18_000
_BUDGET_KEY = "max_evaluations"


class _Budget(Options):
    max_evaluations: Count | None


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

    def is_limited(self, variant: str) -> bool:
        """Whether its solver was given the budget."""
        return _BUDGET_KEY in self.solvers[variant]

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
    games, seeds = cells_of(replace(spec, axes=axes)), _seeds(spec, options.seeds)
    check_size(len(games) * (len(seeds) * len(options.variants) + 1), "compare")
    # The cells will repeat any warning that building draws.
    with file_scope(spec.folder), collecting_warnings([]):
        budget, solvers = _variants(spec, options)
        if options.reference not in (None, False):
            with _blaming("compare.reference"):
                _built(options.reference)
            solvers[REFERENCE] = options.reference
        names = [_game_name(game) for game in games]
    if len(set(names)) < len(names):
        names = [f"{number}: {name}" for number, name in enumerate(names, 1)]
    return Plan(options, budget, games, names, seeds, solvers)


def _seeds(spec: Spec, given: Any) -> list[int]:
    """``given`` is a count, or else a list or range as in a sweep."""
    if "seed" in spec.axes and given is not None:
        raise InputError("Give the seeds in compare.seeds or in sweep.seed, not in both.")
    if given is None:
        given = spec.axes.get("seed", DEFAULT_SEEDS)
    if isinstance(given, int):
        check_size(given, "compare.seeds")
        given = range(spec.seed, spec.seed + given)
    elif isinstance(given, SeedRange):
        given = range(given.start, given.stop + 1, given.step)
    check_size(len(given), "compare.seeds")
    with _blaming("sweep.seed" if "seed" in spec.axes else "compare.seeds"):
        seeds = [checked_seed(seed) for seed in given]
        if not seeds:
            raise InputError("there are no seeds.")
        refuse_repeats(seeds)
    return seeds


def _variants(spec: Spec, options: CompareOptions) -> tuple[int, dict[str, Any]]:
    """The shared budget, and each variant's solver section with that budget in it."""
    sections, asked = {}, {options.evaluations}
    for name, variant in options.variants.items():
        with _blaming(f"compare.variants.{name}"):
            sections[name] = _merged(spec.solver, variant)
        given = {_BUDGET_KEY: sections[name].get(_BUDGET_KEY)}
        asked.add(validate(_Budget, given, f"compare.variants.{name}").max_evaluations)
    budgets = sorted(filter(None, asked)) or [DEFAULT_EVALUATIONS]
    if len(budgets) > 1:
        raise InputError(
            f"The variants must share one budget, but the spec has {listing(budgets)}. Set "
            f"compare.evaluations, and leave out {_BUDGET_KEY}."
        )
    for name, section in sections.items():
        with _blaming(f"compare.variants.{name}"):
            sections[name] = _with_budget(section, budgets[0])
    return budgets[0], sections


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

"""The solves that a comparison needs, checked before any of them starts."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError, suggestion
from stackga.core.game import Game
from stackga.files.scope import file_scope
from stackga.running.discovery import registry
from stackga.running.spec.axes import check_size
from stackga.running.spec.cells import Cell, cells_of
from stackga.running.spec.keys import is_within
from stackga.running.spec.labels import cell_name
from stackga.running.spec.model import Spec, checked_seed
from stackga.running.warned import collecting_warnings
from stackga.studies.compare.plan.options import (
    REFERENCE,
    CompareOptions,
    SeedRange,
    read_options,
    refuse_repeats,
)
from stackga.studies.compare.plan.suites import Suite, suite
from stackga.studies.compare.plan.variants import (
    BUDGET_KEY,
    as_section,
    blaming,
    built,
    merged,
    runnable,
    variant_sections,
)

RESEARCH_SOLVER = registry.with_built_ins("bpega_archive", "solver")
DEFAULT_SEEDS = 20
DEFAULT_EVALUATIONS = 18_000
_RUNS_ON_A_SUITE = 96
_FEWEST_SEEDS = 5
FEWEST_GAMES = 8
"""For games to be the units. With fewer, even a win on every one would show little."""


@dataclass(frozen=True)
class Slot:
    """A run's place in the design. ``game`` counts from 0."""

    variant: str
    game: int
    seed: int
    budget: int | None = None
    """None is the plan's own, which is the largest."""


@dataclass(frozen=True)
class Plan:
    options: CompareOptions
    budget: int
    games: Sequence[Cell]
    game_names: Sequence[str]
    seeds: Sequence[int]
    solvers: Mapping[str, Any]
    """The solver section of each variant, and of the reference if there is one."""
    suite: Suite = field(default_factory=Suite)
    hides_operators: Mapping[str, str] = field(default_factory=dict)
    """For each variant whose solver hides the effect of its operators, how it does."""

    @property
    def suite_name(self) -> str:
        return self.suite.name

    def solver(self, variant: str, budget: int | None = None) -> Any:
        section = self.solvers[variant]
        if budget and self.is_limited(variant):
            section = {**section, BUDGET_KEY: budget}
        return runnable(section)

    def family(self, game: int) -> str:
        return self.suite[game].family if self.suite else ""

    def optimum(self, game: int) -> float | None:
        """The one that the suite states."""
        return self.suite[game].optimum if self.suite else None

    def solver_seed(self, slot: Slot) -> int:
        """Runs and games are independent only if no two games share a random stream."""
        unit = self.options.paired_by
        if unit == "seed" or (unit == "game" and not self.suite):
            return slot.seed
        return zlib.crc32(f"{slot.seed} {self.game_names[slot.game]}".encode(errors="replace"))

    def is_limited(self, variant: str) -> bool:
        """Whether its solver was given the budget."""
        return BUDGET_KEY in self.solvers[variant]

    def slots(self) -> list[Slot]:
        """Game by game, so that each is needed only for a while."""
        runs = list(product([*self.options.budgets[:-1], None], self.seeds, self.options.variants))
        slots = []
        for game in range(len(self.games)):
            if REFERENCE in self.solvers and self.optimum(game) is None:
                slots.append(Slot(REFERENCE, game, self.seeds[0]))
            slots += [Slot(name, game, seed, budget) for budget, seed, name in runs]
        return slots

    def cell(self, slot: Slot) -> Cell:
        game = self.games[slot.game]
        labels = {"variant": slot.variant, **game.labels, "seed": slot.seed}
        if len(self.options.budgets) > 1:
            labels["evaluations"] = slot.budget or self.budget
        solver = self.solver(slot.variant, slot.budget)
        return Cell(game.game, solver, self.solver_seed(slot), labels)


def make_plan(spec: Spec) -> Plan:
    options = read_options(spec.compare)
    for key in spec.axes:
        if is_within(key, "solver"):
            raise InputError(f"sweep: '{key}' would vary the solver. Use compare.variants for it.")
    axes = {key: values for key, values in spec.axes.items() if key != "seed"}
    entries = _suite(replace(spec, axes=axes), options)
    games: Sequence[Cell] = [Cell(each.game, None, labels={"game": each.name}) for each in entries]
    games = games or cells_of(replace(spec, axes=axes))
    if len(entries) >= FEWEST_GAMES and "paired_by" not in spec.compare:
        options = options.model_copy(update={"paired_by": "game"})
    count = max(-(-_RUNS_ON_A_SUITE // len(games)), entries.seeds or _FEWEST_SEEDS)
    seeds = _seeds(spec, options.seeds, count if entries else DEFAULT_SEEDS)
    runs = len(seeds) * len(options.variants) * max(len(options.budgets), 1)
    check_size(len(games) * (runs + 1), "compare")
    # The cells will repeat any warning that building draws.
    with file_scope(spec.folder), collecting_warnings([]):
        stock = as_section(entries.solver or RESEARCH_SOLVER) if entries else {}
        base = merged(stock, spec.solver) if entries else as_section(spec.solver)
        asked, usual = (
            max(options.budgets, default=None),
            entries.evaluations or DEFAULT_EVALUATIONS,
        )
        budget, solvers = variant_sections(base, options.variants, asked, usual)
        hides_operators = {
            name: getattr(built(each), "hides_operators", "") for name, each in solvers.items()
        }
        all_known = entries and all(each.optimum is not None for each in entries)
        if options.reference not in (None, False) and not all_known:
            with blaming("compare.reference"):
                built(options.reference)
            solvers[REFERENCE] = options.reference
        names = [_game_name(game) for game in games]
    names = [each.name for each in entries] or names
    if len(set(names)) < len(names):
        names = [f"{number}: {name}" for number, name in enumerate(names, 1)]
    return Plan(options, budget, games, names, seeds, solvers, entries, hides_operators)


def with_variants(plan: Plan, variants: Mapping[str, Any], folder: Path) -> Plan:
    """The same games, seeds and budget for other variants of the solver for research."""
    with file_scope(folder), collecting_warnings([]):
        solvers = variant_sections({"name": RESEARCH_SOLVER}, variants, plan.budget, plan.budget)[1]
    options = plan.options.model_copy(update={"variants": variants})
    return replace(plan, options=options, solvers=solvers, hides_operators={})


def _suite(spec: Spec, options: CompareOptions) -> Suite:
    if options.suite is None:
        return Suite()
    if spec.game is not None or spec.axes:
        raise InputError("compare.suite gives the games, so leave out 'game' and its sweep.")
    with file_scope(spec.folder):
        games = suite(options.suite)
    families = dict.fromkeys(each.family for each in games)
    wanted = [options.family] if isinstance(options.family, str) else options.family or families
    for name in wanted:
        if name not in families:
            raise InputError(
                f"The suite {games.full_name} has no family '{name}'. {suggestion(name, families)}"
            )
    games[:] = [each for each in games if each.family in wanted]
    return games


def _seeds(spec: Spec, given: Any, usual: int) -> list[int]:
    """``given`` is a count, or else a list or range as in a sweep."""
    if "seed" in spec.axes and given is not None:
        raise InputError("Give the seeds in compare.seeds or in sweep.seed, not in both.")
    if given is None:
        given = spec.axes.get("seed", usual)
    if isinstance(given, int):
        check_size(given, "compare.seeds")
        given = range(spec.seed, spec.seed + given)
    elif isinstance(given, SeedRange):
        given = range(given.start, given.stop + 1, given.step)
    check_size(len(given), "compare.seeds")
    with blaming("sweep.seed" if "seed" in spec.axes else "compare.seeds"):
        seeds = [checked_seed(seed) for seed in given]
        if not seeds:
            raise InputError("there are no seeds.")
        refuse_repeats(seeds)
    return seeds


def _game_name(cell: Cell) -> str:
    name = cell_name(cell.labels)
    with blaming(name):
        game = registry.build(Game, cell.game)  # type: ignore[type-abstract]
    return name or str(game.spec()["name"])

"""Each variant's solver section, with the budget that they share."""

import inspect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from stackga.core.basics.errors import InputError, listing
from stackga.core.basics.options import Count, Options, validate
from stackga.running.discovery import registry
from stackga.running.spec.keys import with_value
from stackga.solving.function_solver import FunctionSolver, takes_problem
from stackga.solving.solver import Solver

BUDGET_KEY = "max_evaluations"


class _Budget(Options):
    max_evaluations: Count | None


def variant_sections(
    base: Mapping[str, Any], variants: Mapping[str, Any], evaluations: int | None, usual: int
) -> tuple[int, dict[str, Any]]:
    """The budget, which is ``usual`` unless one is asked for, and the sections."""
    sections, asked = {}, {evaluations}
    for name, variant in variants.items():
        with blaming(f"compare.variants.{name}"):
            sections[name] = merged(base, variant)
        given = {BUDGET_KEY: sections[name].get(BUDGET_KEY)}
        asked.add(validate(_Budget, given, f"compare.variants.{name}").max_evaluations)
    budgets = sorted(filter(None, asked)) or [usual]
    if len(budgets) > 1:
        raise InputError(
            f"The variants must share one budget, but the spec has {listing(budgets)}. Set "
            f"compare.evaluations, and leave out {BUDGET_KEY}."
        )
    for name, section in sections.items():
        with blaming(f"compare.variants.{name}"):
            sections[name] = _with_budget(section, budgets[0])
    return budgets[0], sections


def as_section(given: Any) -> dict[str, Any]:
    if isinstance(given, str | type | Solver) or takes_problem(given):
        given = {"name": given}
    if not (given is None or isinstance(given, Mapping)):
        raise InputError(
            "should be a solver's name, or keys of a solver such as {mutation: creep}."
        )
    section = dict(given or {})
    solver = section.get("name")
    if isinstance(solver, FunctionSolver):
        code: Any = solver.function
        arguments = solver.arguments
    elif isinstance(solver, Solver) and type(solver).Options.model_fields and not solver.arguments:
        code, arguments = type(solver), {}
    else:
        return section
    # It is made again, so that it can be given the budget.
    chosen = {key: getattr(solver.options, key) for key in solver.options.model_fields_set}
    return {**arguments, **chosen, **section, "name": solver.name or code}


def runnable(section: Any) -> Any:
    """What a cell holds. A section cannot name a class or an object, so that is built here."""
    if not isinstance(section, Mapping) or isinstance(section.get("name", ""), str):
        return section
    options = dict(section)
    code = options.pop("name")
    if isinstance(code, Solver) and not options:
        return code
    if takes_problem(code) and "problem" not in options:
        return registry.make_solver(code, **options)
    try:
        solver = code(**options)
    except TypeError as error:
        raise InputError(f"Cannot make a solver of {code!r}: {error}") from None
    if not isinstance(solver, Solver):
        raise InputError(f"{code!r} made a {type(solver).__name__}, not a Solver.")
    return solver


def built(section: Any) -> Solver:
    return registry.build(Solver, runnable(section))  # type: ignore[type-abstract]


@contextmanager
def blaming(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}" if where else str(error)) from None


def merged(base: Mapping[str, Any], variant: Any) -> dict[str, Any]:
    """A variant changes the spec's own solver, unless it names another."""
    variant = as_section(variant)
    section = dict(base) if variant.get("name") in (None, base.get("name")) else {}
    for key, value in variant.items():
        section = with_value(section, str(key), value)
    if "name" not in section:
        raise InputError("no solver is named, here or in the spec's 'solver'.")
    return section


def _with_budget(section: dict[str, Any], budget: int) -> dict[str, Any]:
    factory = section["name"]
    if not (callable(factory) or isinstance(factory, Solver)):
        factory = registry.load("solver", str(factory))
    fields = getattr(factory, "Options", Solver.Options).model_fields
    parameters = inspect.signature(factory).parameters if callable(factory) else {}
    is_function = takes_problem(factory) and "problem" not in section
    if is_function or BUDGET_KEY in (*fields, *parameters, *section):
        section = {**section, BUDGET_KEY: budget}
    built(section)
    if {BUDGET_KEY, "generations"} <= fields.keys() and "generations" not in section:
        # A default limit on generations would end a run with its budget unspent.
        with suppress(InputError):
            built({**section, "generations": None})
            section["generations"] = None
    return section

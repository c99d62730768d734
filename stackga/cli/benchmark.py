"""``stackga benchmark``."""

import argparse
from typing import Any

from stackga.cli.compare import show
from stackga.cli.shared import add_json_argument, working
from stackga.core.basics.errors import InputError, Terminated
from stackga.running.spec.keys import with_value
from stackga.running.spec.yaml_text import parse_yaml


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "operators",
        nargs="+",
        metavar="OPERATOR",
        help="an operator or a solver: its name, file.py:name, or '{name: NAME, KEY: VALUE}'",
    )
    add("--kind", help="such as mutation, crossover, selection or solver, when that is not plain")
    add(
        "--set",
        dest="arguments",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="an argument of every OPERATOR; may be repeated",
    )
    add(
        "--baseline",
        metavar="OPERATOR",
        help="set them against this operator, solver or file with a solver section, not stock",
    )
    add(
        "--solver",
        metavar="NAME",
        help="run the operators, stock and the placebo in this solver, such as bpega_plus",
    )
    add(
        "--suite",
        metavar="NAME",
        help="such as standard, holdout, mixed or quick@1, or a suite's file; quick if unset",
    )
    add(
        "--family",
        action="append",
        metavar="NAME",
        help="use only the suite's games of this family; may be repeated",
    )
    add("--seeds", type=int, metavar="N", help="the runs on each game, for each variant")
    add("--seed", type=int, default=0, metavar="N", help="the first seed")
    add(
        "--evaluations",
        type=int,
        action="append",
        metavar="N",
        help="each run's budget, if not the suite's; repeat it for a verdict at each",
    )
    add("--margin", type=float, metavar="M", help="equivalent means wins of 0.5 ± M; 0.14 if unset")
    add("--workers", type=int, metavar="N", help="local processes; one for each core if unset")
    add("--scheduler", metavar="ADDRESS", help="solve on a Dask cluster")
    add(
        "--resume",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="reuse the stock runs, and those of a benchmark that was cut short",
    )
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    from stackga.studies.benchmark import benchmark_spec, run_benchmark

    operators = [_operator(text, arguments.arguments) for text in arguments.operators]
    given = vars(arguments)
    baseline, solver = (_name_or_section(given[key], f"--{key}") for key in ("baseline", "solver"))
    compare = {key: given[key] for key in ("suite", "family", "seeds", "evaluations", "margin")}
    settings = {key: given[key] for key in ("workers", "scheduler", "resume")}
    try:
        with working() as progress:
            spec = benchmark_spec(
                operators, arguments.kind, arguments.seed, baseline, solver, **compare
            )
            compared = run_benchmark(spec, save_files=True, observer=progress, **settings)
    except (KeyboardInterrupt, Terminated) as interruption:
        interruption.add_note("The finished runs are kept: the same command will resume.")
        raise
    notes, comparison = [], compared.comparison
    if needed := max((row["seeds_needed"] or 0 for row in comparison.verdicts[:-1]), default=0):
        fresh = max(comparison.settings["seeds"]) + 1
        notes.append(f"To settle it on fresh seeds, add: --seeds {needed} --seed {fresh}")
    return show(compared, arguments.json, notes)


def _name_or_section(text: str | None, flag: str) -> Any:
    return parse_yaml(text, flag) if text and text.lstrip().startswith("{") else text


def _operator(text: str, settings: list[str]) -> dict[str, Any]:
    section = parse_yaml(text, "OPERATOR") if text.lstrip().startswith("{") else {"name": text}
    for setting in settings:
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--set needs KEY=VALUE, not '{setting}'.")
        section = with_value(section, key, parse_yaml(value, f"--set {key}"))
    return dict(section)

"""``stackga check``."""

import argparse
from collections import Counter
from typing import Any

from stackga.cli.dispatch import FAILED
from stackga.cli.shared import add_json_argument, working
from stackga.core.basics.errors import InputError
from stackga.core.presentation import Section
from stackga.output.terminal.sections import print_sections
from stackga.output.terminal.streams import print_json
from stackga.running.discovery.kinds import KINDS, kind_of
from stackga.running.spec.keys import with_value
from stackga.running.spec.names import game_options_with_names_kept
from stackga.running.spec.yaml_text import parse_yaml
from stackga.testing import Outcome
from stackga.testing.named import check_named


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", help="an installed plugin, file.py:name or module:name"
    )
    parser.add_argument("--kind", choices=KINDS, help="what NAME is, when that is not plain")
    parser.add_argument(
        "--set",
        dest="settings",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="an option of the plugin; without any, a game is checked on its smallest example",
    )
    parser.add_argument(
        "--game", metavar="SPEC", help="try an operator on the game of this spec or example"
    )
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    name = arguments.name
    with working():
        options = _options(name, arguments.settings)
        kind = arguments.kind or kind_of(name, options)
        outcomes = check_named(kind, name, options, arguments.game)
    states = Counter(each.state for each in outcomes)
    if arguments.json:
        print_json({"kind": kind, "name": name, "checks": [vars(each) for each in outcomes]})
    else:
        rows = [[each.name, _verdict(each)] for each in outcomes]
        tally = ", ".join(f"{count} {state}" for state, count in states.items())
        print_sections([Section(f"Checks of the {kind} '{name}'", [f"{tally}."], rows=rows)])
    return FAILED if states["failed"] else 0


def _verdict(outcome: Outcome) -> str:
    state = "FAILED" if outcome.state == "failed" else outcome.state
    return f"{state}: {outcome.message}" if outcome.message else state


def _options(name: str, settings: list[str]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--set needs KEY=VALUE, not '{setting}'.")
        options = with_value(options, key, parse_yaml(text, f"--set {key}", keep_spelling=True))
    options = game_options_with_names_kept(name, options)
    return {str(key): value for key, value in options.items()}

"""A pluggable framework for Stackelberg security games.

Names load on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from stackga.core import views as _views
from stackga.provenance import former_names as _former_names

if TYPE_CHECKING:
    from stackga.api import export as export
    from stackga.api import load as load
    from stackga.api import rerun as rerun
    from stackga.api import run as run
    from stackga.api import solve as solve
    from stackga.core.basics.errors import InputError as InputError
    from stackga.core.basics.errors import StackgaWarning as StackgaWarning
    from stackga.core.basics.options import Options as Options
    from stackga.core.budget_player import BudgetPlayer as BudgetPlayer
    from stackga.core.choice_player import ChoicePlayer as ChoicePlayer
    from stackga.core.function_game import FunctionGame as FunctionGame
    from stackga.core.game import Game as Game
    from stackga.core.mixture import Mixture as Mixture
    from stackga.core.observer import Observer as Observer
    from stackga.core.permutation_player import PermutationPlayer as PermutationPlayer
    from stackga.core.player import Player as Player
    from stackga.core.result import Result as Result
    from stackga.core.walk_player import WalkPlayer as WalkPlayer
    from stackga.running.discovery.registry import make_game as make_game
    from stackga.running.discovery.registry import make_solver as make_solver
    from stackga.solving.problem import Problem as Problem
    from stackga.solving.solver import Solver as Solver
    from stackga.studies.benchmark import benchmark as benchmark
    from stackga.studies.compare.plan.suites import suite as suite
    from stackga.studies.compare.result import Comparison as Comparison
    from stackga.studies.compare.runner import compare as compare
    from stackga.studies.logged.roster import Roster as Roster
    from stackga.studies.logged.roster import draw_roster as draw_roster
    from stackga.studies.sweep.results import Sweep as Sweep
    from stackga.studies.tune.runner import tune as tune

__version__ = "0.2.0"

_HOMES = {
    "BudgetPlayer": "core.budget_player",
    "ChoicePlayer": "core.choice_player",
    "Comparison": "studies.compare.result",
    "FunctionGame": "core.function_game",
    "Game": "core.game",
    "InputError": "core.basics.errors",
    "Mixture": "core.mixture",
    "Observer": "core.observer",
    "Options": "core.basics.options",
    "PermutationPlayer": "core.permutation_player",
    "Player": "core.player",
    "Problem": "solving.problem",
    "Result": "core.result",
    "Roster": "studies.logged.roster",
    "Solver": "solving.solver",
    "StackgaWarning": "core.basics.errors",
    "Sweep": "studies.sweep.results",
    "WalkPlayer": "core.walk_player",
    "benchmark": "studies.benchmark",
    "compare": "studies.compare.runner",
    "draw_roster": "studies.logged.roster",
    "export": "api",
    "load": "api",
    "make_game": "running.discovery.registry",
    "make_solver": "running.discovery.registry",
    "rerun": "api",
    "run": "api",
    "solve": "api",
    "suite": "studies.compare.plan.suites",
    "tune": "studies.tune.runner",
}

__all__ = list(_HOMES)

_former_names.install()
_views.provide("stackga.studies.logged.views")


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'stackga' has no attribute {name!r}")
    return getattr(import_module(f"stackga.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})

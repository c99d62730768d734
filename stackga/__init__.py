"""A pluggable framework for Stackelberg security games.

Names load on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from stackga.api import load as load
    from stackga.api import run as run
    from stackga.api import solve as solve
    from stackga.budget import BudgetPlayer as BudgetPlayer
    from stackga.choice import ChoicePlayer as ChoicePlayer
    from stackga.comparison.result import Comparison as Comparison
    from stackga.comparison.runner import compare as compare
    from stackga.errors import InputError as InputError
    from stackga.errors import StackgaWarning as StackgaWarning
    from stackga.function_game import FunctionGame as FunctionGame
    from stackga.game import Game as Game
    from stackga.observer import Observer as Observer
    from stackga.options import Options as Options
    from stackga.player import Player as Player
    from stackga.registry import make_game as make_game
    from stackga.registry import make_solver as make_solver
    from stackga.result import Result as Result
    from stackga.solver import Solver as Solver
    from stackga.sweep.results import Sweep as Sweep

__version__ = "0.1.0"

_HOMES = {
    "BudgetPlayer": "budget",
    "ChoicePlayer": "choice",
    "Comparison": "comparison.result",
    "FunctionGame": "function_game",
    "Game": "game",
    "InputError": "errors",
    "Observer": "observer",
    "Options": "options",
    "Player": "player",
    "Result": "result",
    "Solver": "solver",
    "StackgaWarning": "errors",
    "Sweep": "sweep.results",
    "compare": "comparison.runner",
    "load": "api",
    "make_game": "registry",
    "make_solver": "registry",
    "run": "api",
    "solve": "api",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'stackga' has no attribute {name!r}")
    return getattr(import_module(f"stackga.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})

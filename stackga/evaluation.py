"""A solver's access to a game: checked and counted payoffs, best responses, and the result."""

from stackga.solving.evaluator import *
from stackga.solving.known import Catalogue as Catalogue
from stackga.solving.options import HeuristicOptions as HeuristicOptions
from stackga.solving.options import WorkerOptions as WorkerOptions
from stackga.solving.problem import BudgetSpent as BudgetSpent
from stackga.solving.seeding import seeded as seeded

__all__ = [
    "AUDIT_WORK",
    "BudgetSpent",
    "Catalogue",
    "Evaluator",
    "HeuristicOptions",
    "WorkerOptions",
    "seeded",
]

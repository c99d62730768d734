"""A solver's access to a game: checked and counted payoffs, best responses, and the result."""

from stackga.solving.evaluator import *
from stackga.solving.options import HeuristicOptions as HeuristicOptions
from stackga.solving.options import WorkerOptions as WorkerOptions

__all__ = ["AUDIT_WORK", "Evaluator", "HeuristicOptions", "WorkerOptions"]

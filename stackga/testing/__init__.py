"""Conformance checks for the authors of games, solvers and operators.

Each function runs every check of its kind. It returns their outcomes, or raises ``CheckFailed``,
which names each check that failed. None of them needs pytest.
"""

from stackga.testing.games import check_game
from stackga.testing.operators import check_operator
from stackga.testing.outcome import CheckFailed, Outcome
from stackga.testing.solvers import check_solver

__all__ = ["CheckFailed", "Outcome", "check_game", "check_operator", "check_solver"]

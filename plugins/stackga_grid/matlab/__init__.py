"""Evaluates the small part of MATLAB in which case files are written. Nothing is executed.

Text becomes ``tokens``, tokens become ``blocks``, and the ``interpreter`` walks those. A value that
cannot be computed becomes an ``Unknown`` that remembers its line, as does all built on it.
"""

from stackga_grid.matlab.interpreter import evaluate
from stackga_grid.matlab.values import Unknown

__all__ = ["Unknown", "evaluate"]

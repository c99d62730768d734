"""A solver's access to a game: checked and counted payoffs, best responses, and the result."""

from stackga.core.evaluator import *

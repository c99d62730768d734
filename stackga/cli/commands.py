"""The commands, and what each is for.

Each is a module of this package with ``configure(parser)``, which adds its arguments, and
``execute(arguments)``, which returns an exit code. Only the one that is called is imported.
"""

COMMANDS = {
    "run": "solve a spec or a sweep, and log it to MLflow",
    "benchmark": "say whether an operator or a solver is better than the stock one",
    "compare": "compare solver variants on shared seeds and games",
    "tune": "search a solver's operators with Optuna, and test the winner",
    "inspect": "show a grid's nominal index and its most stressed buses",
    "list": "list the installed games, solvers, operators and example specs",
    "ui": "open the MLflow UI on this store",
    "plot": "draw a logged run as PNG, PDF or SVG files",
    "roster": "draw a roster from a logged run's mixed strategy, and save it as CSV",
    "export": "write a logged run as a folder from which anyone can repeat it",
    "rerun": "repeat a logged or an exported run, and say whether the result is the same",
    "new": "write a small working package for a game, solver or operator",
    "check": "run the conformance checks on a game, solver or operator",
}

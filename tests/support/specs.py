"""Spec files for tests, and commands that run in a process of their own."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

GRID = Path(__file__).parents[1] / "plugins/grid/data/clean.m"
MUTATION = """\
import random


def nudge(individual, player):
    place = random.randrange(len(individual))
    individual[place] = random.randrange(player.levels[place])
    return (individual,)
"""


def duel_spec(folder, name="duel.yaml", **keys):
    """Writes a spec of support/duel.py's game in ``folder``, with a copy of that file."""
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(Path(__file__).with_name("duel.py"), folder)
    return write_spec(folder / name, {"game": "duel.py:Duel", "solver": "cbbi", **keys})


def grid_spec(folder, **keys):
    """Writes a spec that uses a grid file and an operator file, with both."""
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(GRID, folder / "four.m")
    (folder / "ops.py").write_text(MUTATION)
    game = {"name": "cbsg", "grid": "four.m", "control_buses": [20, 35]}
    solver = {"name": "bpega", "mutation": "ops.py:nudge", "generations": 3}
    return write_spec(folder / "four.yaml", {"game": game, "solver": solver, **keys})


def write_spec(path, spec):
    path.write_text(json.dumps(spec))
    return path


def answers(results):
    """What must not depend on when or where cells were solved."""
    return [{**each.to_dict(), "seconds": None, "run_id": None} for each in results]


def start(*words, **environment):
    """Starts the command as a terminal would: in its own group, with Ctrl-C working."""
    return subprocess.Popen(
        [sys.executable, "-m", "stackga", *map(str, words)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, **environment},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )

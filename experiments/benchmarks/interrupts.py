"""Sends each solver's command a real signal in mid-solve, and times its exit.

Give solvers' names to try only those.
"""

import json
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np

from experiments.benchmarks.common import print_table, print_target

TARGET_SECONDS = 2.0
SOLVING_SECONDS = 2.0
KNAPSACK = {"name": "random_interdiction", "items": 400}
GRID = {"name": "cbsg", "grid": "ieee39", "gamma_a": 0.125, "gamma_d": 0.1}
LONG = {"max_evaluations": 10**9}
OWN_SOLVERS = """\
import time

import numpy as np
from scipy.optimize import LinearConstraint, milp

import stackga


class Sleeper(stackga.Solver):
    def solve(self, game, seed=0, observer=None):
        observer.on_incumbent(0, game.leader.sample(np.random.default_rng(seed), 1)[0])
        self.work()

    def work(self):
        time.sleep(60)


class InScipy(Sleeper):
    def work(self):
        table = np.random.default_rng(0).integers(0, 100, (6, 50))
        halves = LinearConstraint(table, table.sum(1) // 2, table.sum(1) // 2)
        milp(np.zeros(50), constraints=halves, integrality=1, bounds=(0, 1))
"""
CASES: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "auto": (KNAPSACK, {}),
    "bpega": (GRID, {"generations": None, "mutation_rate": 0.9, **LONG}),
    "bpega_archive": (GRID, LONG),
    "bpega_plus": (KNAPSACK, LONG),
    "cbbi": ({**KNAPSACK, "items": 24}, {"max_pairs": 10**15}),
    "double_oracle": (KNAPSACK, {}),
    "exact": (KNAPSACK, {}),
    "nested_ga": (KNAPSACK, LONG),
    "pdcoea": (KNAPSACK, LONG),
    "random_search": (GRID, LONG),
    "rd": (GRID, {"inner": {"name": "bpega_archive", **LONG}}),
    "sse": ({"name": "security", "file": "types.csv", "resources": 8}, {}),
    "own.py:Sleeper": (GRID, {}),
    "own.py:InScipy": (GRID, {}),
}


def write_inputs(folder: Path) -> None:
    """The user's solvers, and a security game with 20 types and 40 targets."""
    (folder / "own.py").write_text(OWN_SOLVERS)
    payoffs = np.random.default_rng(0).uniform(1, 100, (20, 40, 4)) * [1, -1, -1, 1]
    columns = "defender_covered,defender_uncovered,attacker_covered,attacker_uncovered"
    rows = [[kind, 0.05, target, *payoffs[kind, target]] for kind, target in np.ndindex(20, 40)]
    lines = [f"type,prior,target,{columns}", *(",".join(map(str, row)) for row in rows)]
    (folder / "types.csv").write_text("\n".join(lines))


def start(folder: Path, game: object, solver: object) -> "subprocess.Popen[str]":
    (folder / "spec.yaml").write_text(json.dumps({"game": game, "solver": solver}))
    return subprocess.Popen(
        [sys.executable, "-m", "stackga", "run", "spec.yaml", "--json"],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        preexec_fn=heed_signals,
    )


def heed_signals() -> None:
    """A command in the background, or under nohup, would ignore them."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


def statuses(folder: Path) -> list[str]:
    with suppress(sqlite3.Error), closing(sqlite3.connect(folder / "mlflow.db")) as store:
        return [status for (status,) in store.execute("SELECT status FROM runs ORDER BY rowid")]
    return []


def trial(folder: Path, name: str, number: signal.Signals) -> tuple[list[object], float, bool]:
    game, options = CASES[name]
    earlier, command = len(statuses(folder)), start(folder, game, {"name": name, **options})
    try:
        while command.poll() is None and len(statuses(folder)) == earlier:
            time.sleep(0.1)
        time.sleep(SOLVING_SECONDS)
        sent = time.perf_counter()
        command.send_signal(number)
        answer = json.loads(command.communicate(timeout=60)[0] or "{}")
        seconds = time.perf_counter() - sent
    finally:
        command.kill()
    stored = statuses(folder)[earlier:]
    reason = answer.get("details", {}).get("stopped_by")
    kept = reason == "interrupt" and stored[:1] == ["KILLED"] and "RUNNING" not in stored
    row = [name, number.name, f"{seconds:.2f}", answer.get("status"), answer.get("bounds"), kept]
    return row, seconds, kept and command.returncode != 0


def main() -> None:
    signals = cycle([signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder)
        # Compiling, and creating the store, are not part of a solve.
        for game in ({**KNAPSACK, "items": 20}, {"name": "cbsg", "grid": "ieee9"}):
            for solver in ("exact", {"name": "bpega_plus", "max_evaluations": 3000}):
                start(folder, game, solver).communicate()
        start(folder, CASES["sse"][0], {"name": "sse", "time_limit": 2}).communicate()
        trials = [trial(folder, solver, next(signals)) for solver in sys.argv[1:] or CASES]
    columns = ["Solver", "Signal", "Seconds to exit", "Status", "Bounds", "Printed and KILLED"]
    print_table("Interrupts", columns, [row for row, _, _ in trials])
    slowest, kept = max(seconds for _, seconds, _ in trials), sum(each for _, _, each in trials)
    print_target(
        f"every solver exits within {TARGET_SECONDS:g} s, with its answer",
        f"at most {slowest:.2f} s, and {kept} answers of {len(trials)}",
        slowest <= TARGET_SECONDS and kept == len(trials),
    )


if __name__ == "__main__":
    main()

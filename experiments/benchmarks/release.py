"""This checkout beside a release: start-up, a sweep, and what a GA costs for each evaluation.

Name the release's commit, or leave it out for the latest. Its code is taken from git, and runs in
this environment. A shared machine's speed can halve from one second to the next. So the two run at
the same time on one core, and each is charged its CPU time, with that of its workers.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from statistics import fmean

from experiments.benchmarks.common import print_table, print_target

LATEST = "010ace3"
ROOT = Path(__file__).parents[2]
NOISE = 1.05
"""A ratio up to this cannot be told from 1."""

COSTS = {"start": 0.15, "stop": 1.5, "step": 0.15}
SWEEP = {
    "game": {"name": "cbsg", "grid": "ieee9"},
    "solver": "cbbi",
    "sweep": {"game.gamma_a": COSTS, "game.gamma_d": COSTS},
}
# Prints the CPU microseconds for each evaluation, the game's own included.
GENETIC = """
import sys, time, warnings
import numpy as np
import stackga

warnings.simplefilter("ignore")
worth = np.random.default_rng(0).uniform(1, 9, 35)
player = stackga.BudgetPlayer(range(35), 2, 0.1)

class Raid(stackga.Game):
    leader, follower, zero_sum = player, player, True

    def payoffs(self, leader_rows, follower_rows):
        loot = (1 - leader_rows) * worth @ follower_rows.T
        return -loot, loot

def loss(guarded, raided):
    return -float((raided > guarded) @ worth)

game = {
    "class": Raid(),
    "function": stackga.FunctionGame(loss, player, player, zero_sum=True),
    "built-in": stackga.make_game("random_interdiction", items=35),
}[sys.argv[2]]
solver = stackga.make_solver(sys.argv[1], max_evaluations=6000, audit=False)
solver.solve(game)
started, evaluations, seed = time.process_time(), 0, 0
while seed % 3 or time.process_time() < started + 2:
    evaluations += solver.solve(game, seed % 3).evaluations
    seed += 1
print(1e6 * (time.process_time() - started) / evaluations)
"""
FRAMES = """
import inspect, stackga

class Counter(stackga.Solver):
    def solve(self, game, seed=0, observer=None):
        print(len(inspect.stack()) - 2)  # Without this frame and the script's.
        return stackga.make_solver("cbbi").solve(game)

stackga.solve(stackga.make_game("bilinear", bits=2), Counter())
"""
COMMAND = ["-m", "stackga"]
# Each measure's arguments to Python, and its rounds. A command is timed whole, and a script prints.
MEASURES = {
    "`stackga --help`, s": ([*COMMAND, "--help"], 10),
    "`stackga run ieee9`, s": ([*COMMAND, "run", "ieee9"], 2),
    "A sweep of 100 cells, s": ([*COMMAND, "run", "sweep.json"], 1),
    "The same on two workers, s": ([*COMMAND, "run", "sweep.json", "--workers=2"], 1),
    **{
        f"`{solver}` on a {game} game, µs": (["-c", GENETIC, solver, game], 2)
        for solver, game in [
            *(("bpega_archive", game) for game in ("class", "function", "built-in")),
            *((solver, "class") for solver in ("bpega", "bpega_plus")),
        ]
    },
    "Frames from `stackga.solve` to a solver": (["-c", FRAMES], 1),
}


def start(checkout: Path, words: list[str], scratch: str) -> "subprocess.Popen[bytes]":
    folder = Path(tempfile.mkdtemp(dir=scratch))
    (folder / "sweep.json").write_text(json.dumps(SWEEP))
    roots = [checkout / each for each in ("", "plugins", "plugins/games", "plugins/solvers")]
    settings = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, roots))}
    settings.pop("MLFLOW_TRACKING_URI", None)
    command = [sys.executable, *words]
    return subprocess.Popen(command, cwd=folder, env=settings, stdout=subprocess.PIPE)


def figure(process: "subprocess.Popen[bytes]") -> float:
    printed = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{process.args[:3]} failed.")
    return float(printed) if process.args[1] == "-c" else usage.ru_utime + usage.ru_stime


def side_by_side(checkouts: list[Path], words: list[str], scratch: str) -> list[float]:
    processes = [start(each, words, scratch) for each in checkouts]
    return [figure(each) for each in processes]


def main(commit: str = LATEST) -> None:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    rows, worst = [], 0.0
    with tempfile.TemporaryDirectory() as scratch:
        checkouts = [Path(scratch, "release"), ROOT]
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(checkouts[0], filter="data")
        for words in ([*COMMAND, "run", "sweep.json"], ["-c", GENETIC, "bpega_plus", "built-in"]):
            side_by_side(checkouts, words, scratch)  # It fills the caches of compiled code.
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        for name, (words, rounds) in MEASURES.items():
            figures = [side_by_side(checkouts, words, scratch) for _ in range(rounds)]
            then, now = map(fmean, zip(*figures, strict=True))
            rows.append([name, f"{then:.3g}", f"{now:.3g}", f"{now / then:.2f}"])
            worst = max(worst, now / then)
    print_table(f"Beside {commit}", ["Measured", commit, "Now", "Ratio"], rows)
    print_target("nothing is slower", f"{worst:.2f} at worst", worst <= NOISE)


if __name__ == "__main__":
    main(*sys.argv[1:])

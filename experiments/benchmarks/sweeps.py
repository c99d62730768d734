"""What sweeps cost: against bare MLflow logging, on two workers, and at ten times the size.

Every figure is the wall-clock time of a whole process, imports included, in a new folder with a
new SQLite store. A first, untimed sweep fills the caches of the grid and the compiled kernel.

- Overhead: the 21 × 21 cost sweep of the 9-bus grid with cbbi, against a script that only logs
  441 nested runs through MlflowClient. The script logs the parameters, metrics and tags of one of
  the sweep's own cells in one batch. It is timed without artifacts, which is what the target is
  judged on, and with that cell's two files. The three take turns, and each keeps its best of three.
- Workers: a 39-bus sweep of 36 bpega_plus solves on one single-threaded worker and on two.
- Size: 200 and 2,000 cells of the 9-bus sweep. Memory is the process's peak resident size.

Name parts (overhead, workers, size) as arguments to run only those.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from experiments.benchmarks.common import print_table, print_target, timed
from stackga.output.tracking.client import open_client
from stackga.output.tracking.location import sqlite_uri

COSTS = {"start": 0, "stop": 1.5, "step": 0.075}
CELLS = 21 * 21
ROUNDS = 3

BARE_LOGGING = """
import json, sys, time
from mlflow import MlflowClient
from mlflow.entities import Metric, Param

cell = json.load(open(sys.argv[1]))
client = MlflowClient("sqlite:///mlflow.db")
experiment = client.create_experiment("bare")
parent = client.create_run(experiment).info.run_id
for _ in range(cell["runs"]):
    tags = {**cell["tags"], "mlflow.parentRunId": parent}
    run = client.create_run(experiment, tags=tags).info.run_id
    now = int(time.time() * 1000)
    metrics = [Metric(key, value, now, 0) for key, value in cell["metrics"].items()]
    client.log_batch(run, metrics, [Param(*each) for each in cell["params"].items()])
    for name, text in cell["files"].items():
        client.log_text(run, text, name)
    client.set_terminated(run)
client.set_terminated(parent)
"""


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float
    folder: Path


def measure(scratch: Path, words: Sequence[str], given: Mapping[str, Any], **env: str) -> Measure:
    """Runs Python with ``words`` and the name of a file that holds ``given``."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    (folder / "given.json").write_text(json.dumps(given))
    settings = {**os.environ, "MLFLOW_DISABLE_TELEMETRY": "true", **env}
    settings.pop("MLFLOW_TRACKING_URI", None)
    with (folder / "log.txt").open("w") as log:
        command = [sys.executable, *words, "given.json"]
        process = subprocess.Popen(command, cwd=folder, env=settings, stdout=log, stderr=log)
        (_, status, usage), seconds = timed(lambda: os.wait4(process.pid, 0))
    if status:
        raise RuntimeError((folder / "log.txt").read_text())
    return Measure(
        seconds, usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10)), folder
    )


def sweep(scratch: Path, spec: Mapping[str, Any], workers: int = 1, **env: str) -> Measure:
    return measure(scratch, ["-m", "stackga", "run", f"--workers={workers}"], spec, **env)


def nine_bus(axes: Mapping[str, Any]) -> dict[str, Any]:
    return {"game": {"name": "cbsg", "grid": "ieee9"}, "solver": "cbbi", "sweep": axes}


def logged_cell(folder: Path) -> dict[str, Any]:
    client = open_client(sqlite_uri(folder / "mlflow.db"))
    run = client.search_runs(["1"], "tags.`stackga.kind` = 'cell'", max_results=1)[0]
    files = (folder / "mlartifacts" / run.info.run_id / "artifacts").iterdir()
    texts = {path.name: path.read_text() for path in files}
    return {**run.data.to_dictionary(), "files": texts, "runs": CELLS}


def overhead_round(scratch: Path) -> tuple[Measure, Measure, Measure]:
    ours = sweep(scratch, nine_bus({"game.gamma_a": COSTS, "game.gamma_d": COSTS}))
    cell = logged_cell(ours.folder)
    bare = measure(scratch, ["-c", BARE_LOGGING], {**cell, "files": {}})
    return ours, bare, measure(scratch, ["-c", BARE_LOGGING], cell)


def overhead(scratch: Path) -> None:
    rounds = [overhead_round(scratch) for _ in range(ROUNDS)]
    ours, bare, with_files = (
        min(column, key=lambda each: each.seconds) for column in zip(*rounds, strict=True)
    )
    runs = {"stackga run": ours, "bare logging": bare, "bare logging with the files": with_files}
    print_table(
        f"The 9-bus cost sweep, {CELLS} cells",
        ["Command", "Seconds", "The sweep, as a multiple"],
        [
            [name, f"{each.seconds:.1f}", f"{ours.seconds / each.seconds:.2f}"]
            for name, each in runs.items()
        ],
    )
    ratio = ours.seconds / bare.seconds
    print_target("at most 1.5 times bare logging", f"{ratio:.2f}", ratio <= 1.5)


def workers(scratch: Path) -> None:
    game = {"name": "cbsg", "grid": "ieee39", "attack_caps": "covert_joint"}
    axes = {"game.gamma_a": [0.3, 0.15, 0.075], "seed": list(range(12))}
    spec = {"game": game, "solver": "bpega_plus", "sweep": axes}
    sweep(scratch, {**spec, "sweep": {"game.gamma_a": [0.3]}})
    one_thread = {f"{each}_NUM_THREADS": "1" for each in ("NUMBA", "OMP", "OPENBLAS", "MKL")}
    one, two = (sweep(scratch, spec, count, **one_thread).seconds for count in (1, 2))
    print_table("A 39-bus sweep", ["Workers", "Seconds"], [[1, f"{one:.1f}"], [2, f"{two:.1f}"]])
    print_target("two workers at least 1.7 times as fast", f"{one / two:.2f}", one / two >= 1.7)


def size(scratch: Path) -> None:
    costs = {"start": 0.15, "stop": 1.5, "step": 0.15}
    small, large = (
        sweep(scratch, nine_bus({"game.gamma_a": costs, "game.gamma_d": costs, "seed": seeds}))
        for seeds in (list(range(2)), list(range(20)))
    )
    print_table(
        "Ten times the cells",
        ["Cells", "Seconds", "Peak MB"],
        [
            [cells, f"{each.seconds:.1f}", f"{each.megabytes:.0f}"]
            for cells, each in ((200, small), (2000, large))
        ],
    )
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    print_target("at most 11 times the time", f"{time:.1f}", time <= 11)
    print_target("flat memory (within 10%)", f"{memory:.2f} times", memory <= 1.1)


def main(names: Sequence[str] = ()) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        sweep(Path(scratch), nine_bus({"game.gamma_a": [0, 0.75]}))
        for part in (overhead, workers, size):
            if not names or part.__name__ in names:
                part(Path(scratch))


if __name__ == "__main__":
    main(sys.argv[1:])

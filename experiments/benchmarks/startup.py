"""How long ``stackga --help`` takes, against importing MLflow.

Both are whole processes, run in turn seven times; the figures are the medians.
"""

import os
import subprocess
import sys
from functools import partial
from statistics import median

from experiments.benchmarks.common import print_table, print_target, timed

COMMANDS = {"stackga --help": ["-m", "stackga", "--help"], "import mlflow": ["-c", "import mlflow"]}
REPEATS = 7


def seconds(words: list[str]) -> float:
    settings = {**os.environ, "MLFLOW_DISABLE_TELEMETRY": "true"}
    command = [sys.executable, *words]
    return timed(partial(subprocess.run, command, env=settings, capture_output=True, check=True))[1]


def main() -> None:
    rounds = [[seconds(words) for words in COMMANDS.values()] for _ in range(REPEATS)]
    times = [median(column) for column in zip(*rounds, strict=True)]
    rows = [[f"`{name}`", f"{time:.3f}"] for name, time in zip(COMMANDS, times, strict=True)]
    print_table("Start-up", ["Command", "Seconds"], rows)
    ratio = times[0] / times[1]
    print_target("--help in under a fifth of MLflow's import", f"{ratio:.3f}", ratio < 0.2)


if __name__ == "__main__":
    main()

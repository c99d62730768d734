"""Measures ``stackga benchmark`` itself: how often its verdict is right, and how long it takes.

    python -m experiments.benchmarks.lab             # times the command: about two minutes
    python -m experiments.benchmarks.lab verdicts    # 20 repeats: about 90 CPU-minutes

A repeat has fresh seeds. Its controls share the stock runs, and each is judged as if it had been
benchmarked alone. Nothing is logged.
"""

import argparse
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

import stackga
from stackga.core.observer import Observer
from stackga.running.pipeline import open_workers
from stackga.running.survey import survey_cells
from stackga.studies.benchmark import PLACEBO, benchmark_spec
from stackga.studies.compare.analyse.design import make_design
from stackga.studies.compare.analyse.verdicts import verdicts
from stackga.studies.compare.plan.planning import make_plan
from stackga.studies.compare.run.kept import KeptRuns
from stackga.studies.compare.run.runs import Runs
from stackga.ties import BUDGET

HERE = Path(__file__).absolute()
SEEDS_APART = 1000
MOST_SECONDS = 120


def nothing(individual):
    return (individual,)


def copy(individual, low, up, indpb):
    """The stock mutation's distribution, from other draws."""
    for i in reversed(range(len(individual))):
        level = random.randint(low[i], up[i])
        if random.random() >= 1 - indpb:
            individual[i] = level
    return (individual,)


def longer(max_evaluations):
    """The stock solver, with half as many evaluations again as it is allowed."""
    return stackga.make_solver("bpega_archive", max_evaluations=max_evaluations * 3 // 2)


def respectful(first, second, player):
    """The tutorial's crossover with a running cost: the same children, in a third of the time."""
    common, rest = np.minimum(first, second), np.abs(np.subtract(first, second))
    steps = (player.unit_cost * player.step_efforts).tolist()
    for child in (first, second):
        row, spent = common.tolist(), float(player.cost(common[None])[0])
        for i in np.random.permutation(np.repeat(np.arange(len(row)), rest)).tolist():
            if spent + steps[i] <= BUDGET:
                row[i] += 1
                spent += steps[i]
        child[:] = row
    return first, second


# Each control, its kind, the verdicts that are right for it, and how many of 20 must be so.
CONTROLS = {
    "nothing": (f"{HERE}:nothing", "mutation", {"worse"}, 19),
    "selWorst": ("deap.tools:selWorst", "selection", {"worse"}, 19),
    "copy": (f"{HERE}:copy", "mutation", {"equivalent", "undecided"}, 18),
    "longer": (f"{HERE}:longer", "solver", {"better"}, 16),
    "respectful": (f"{HERE}:respectful", "crossover", {"depends"}, 16),
}


def repeat(name, seed, seeds, workers):
    """The control's row of the verdicts. Runs that the cache folder has are not made again."""
    operator, kind, *_ = CONTROLS[name]
    spec = benchmark_spec([operator], kind, seed, seeds=seeds)
    plan = make_plan(spec)
    slots = [slot for slot in plan.slots() if slot.variant != PLACEBO]
    survey = survey_cells(spec, [plan.cell(slot) for slot in slots])
    kept = KeptRuns(plan, slots, spec.folder, resume=True)
    made = Runs(plan, slots, kept, workers, survey)
    made.make(Observer())
    assert not made.failures, made.failures[0]
    return verdicts(make_design(plan, made.finished))[0]


def measure_verdicts(names, repeats, first_seed, seeds, workers):
    found = {name: [] for name in names}
    with open_workers(workers, None, workers) as pool:
        for number in range(repeats):
            for name, rows in found.items():
                rows.append(row := repeat(name, first_seed + SEEDS_APART * number, seeds, pool))
                sides = f"ahead on {row['better_in']}, behind on {row['worse_in']}"
                said = f"{row['verdict']}, wins {row['win_chance']:.1%}, {sides}"
                print(f"{number + 1}. {name}: {said}", flush=True)
    met = True
    for name, rows in found.items():
        *_, right, least = CONTROLS[name]
        tally = Counter(row["verdict"] for row in rows)
        hits, needed = sum(tally[word] for word in right), least * repeats // 20
        chance = np.mean([row["win_chance"] for row in rows])
        print(f"{name}: {dict(tally)}, wins {chance:.1%}; {hits} right (target: at least {needed})")
        met &= hits >= needed
    return met


def measure_time(folder):
    """A new store and an empty cache; then another operator, with the stock runs kept."""
    walls = []
    for title, name in (("First", "copy"), ("Second", "nothing")):
        command = [sys.executable, "-m", "stackga", "benchmark", CONTROLS[name][0]]
        started, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        answer = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)
        walls.append(time.perf_counter() - started)
        used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used
        print(f"{title} benchmark: {walls[-1]:.0f} s, {used:.0f} CPU-s (target: {MOST_SECONDS} s)")
        print(f"  {answer.stdout.splitlines()[0]}")
    return max(walls) <= MOST_SECONDS


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("what", nargs="?", choices=("time", "verdicts"), default="time")
    parser.add_argument("--operators", nargs="+", choices=CONTROLS, default=list(CONTROLS))
    parser.add_argument("--seeds", type=int, help="on each game, if not the suite's own number")
    parser.add_argument("--cache", help="a folder that keeps the runs, to carry on from")
    parser.add_argument("--repeats", type=int, default=20)
    parser.add_argument("--seed", type=int, default=SEEDS_APART)
    parser.add_argument("--workers", type=int, default=2)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STACKGA_CACHE_DIR"] = given.cache or folder
        os.environ.pop("MLFLOW_TRACKING_URI", None)
        if given.what == "time":
            return measure_time(folder)
        return measure_verdicts(
            given.operators, given.repeats, given.seed, given.seeds, given.workers
        )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)

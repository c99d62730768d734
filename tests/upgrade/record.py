"""Records what a release stores, for the tests beside this file.

Run it at that release, in tests/: ``python -m upgrade.record COMMIT``. It runs the specs in study/,
and writes three zip files and interface.json to a folder named after the release's commit.
Add a folder for each release, and never record an old one again with newer code. 30ac563 had
no benchmarks, tuning or later games, so its folder lacks those, and 010ace3 was the first with
journals.
"""

import json
import os
import pickle
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing, suppress
from importlib import import_module
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import stackga
from upgrade.interface import interface

STAND_IN = "/study"
HARBOUR = "target,defender_covered,defender_uncovered,attacker_covered,attacker_uncovered\n" + (
    "yard,3,-6,-5,9\nferry,2,-3,-4,5\ndepot,1,-1,-4,1\n"
)
COSTS = {"gamma_a": 0.45, "gamma_d": 0.45}
GAMES = {
    "cbsg": {"name": "cbsg", "grid": "ieee9", **COSTS},
    "cbsg_file": {"name": "cbsg", "grid": "four.m", "control_buses": [20, 35]},
    "cbsg_uncertain": {"name": "cbsg", "grid": "ieee9", "uncertainty": {"models": 2}, **COSTS},
    "interdiction": {"name": "interdiction", "file": "items.ki"},
    "matrix": {"name": "matrix", "leader": [[-1, -2], [0, -10]], "follower": [[0, -12], [0, 4]]},
    "security": {"name": "security", "file": "harbour.csv", "resources": 1, "levels": 3},
}
LATER_GAMES = {
    "bilinear": {"name": "bilinear", "bits": 6},
    "cbsg_ac": {"name": "cbsg", "grid": "four.m", "index": "loadability", "attack_caps": 0.1},
    "line_hardening": {"name": "line_hardening", "grid": "ieee9", "attacks": 2, "hardened": 2},
    "path_interdiction": {
        "name": "path_interdiction",
        "file": "roads.csv",
        "source": "a",
        "target": "z",
        "directed": True,
    },
    "random_interdiction": {"name": "random_interdiction", "items": 8},
    "sensors": {"name": "sensors", "sites": 6, "sensors": 2, "targets": 5, "raids": 1},
}
LATER_SOLVERS = {
    "bpega_archive": {"max_evaluations": 2000},
    "double_oracle": {},
    "nested_ga": {"max_evaluations": 2000},
    "pdcoea": {"max_evaluations": 2000},
    "random_search": {"max_evaluations": 2000},
}
SOLVERS = {
    "auto": {},
    "bpega": {"generations": 3, "mutation": "creep"},
    "bpega_plus": {"max_evaluations": 2000},
    "cbbi": {},
    "exact": {"method": "master"},
    "rd": {"inner": "cbbi"},
    "sse": {},
}


class StopAfter(stackga.Observer):
    def __init__(self, cells):
        self.cells = cells

    def on_progress(self, done, total, task):
        if task == "cells" and done == self.cells:
            raise KeyboardInterrupt


def benchmark():
    return stackga.benchmark("own.py:nudge", "transfer", suite="develop.yaml", seeds=3, workers=1)


def record_store(archive):
    from mlflow import MlflowClient

    ids = {name: stackga.run(f"{name}.yaml").run_id for name in ("paper", "plus")}
    ids["operators"] = stackga.compare("operators.yaml").run_id
    client = MlflowClient("sqlite:///mlflow.db")
    for name, cells in (("costs", 3), ("seeds", 1)):
        with suppress(KeyboardInterrupt):
            stackga.run(f"{name}.yaml", observer=StopAfter(cells))
        experiment = client.get_experiment_by_name(name).experiment_id
        (parent,) = client.search_runs([experiment], "tags.`stackga.kind` = 'sweep'")
        ids[name] = parent.info.run_id
    ids["benchmark"], ids["tune"] = benchmark().run_id, stackga.tune("tune.yaml").run_id
    archive.writestr("ids.json", json.dumps(ids))
    with closing(sqlite3.connect("mlflow.db")) as database:
        archive.writestr("mlflow.sql", placeless("\n".join(database.iterdump())))
    for path in sorted(Path("mlartifacts").rglob("*.*")):
        if path.suffix == ".zip":
            archive.write(path)
        elif path.suffix not in (".png", ".pdf"):
            archive.writestr(path.as_posix(), placeless(path.read_text("utf-8")))


def placeless(text):
    return text.replace(str(Path.cwd()), STAND_IN).replace(str(Path(__file__).parent), STAND_IN)


def record_pickles(archive):
    def keep(name, value, result):
        archive.writestr(f"{name}.pickle", pickle.dumps(value))
        archive.writestr(f"{name}.json", json.dumps(result.to_dict()))

    Path("harbour.csv").write_text(HARBOUR)
    Path("roads.csv").write_text("from,to,length,delay\na,b,1,4\nb,z,1,2\na,z,3,1\n")
    Path("items.ki").write_text("4\n9\n6\n4 3 2 5\n3 2 4 3\n7 4 3 8\n")
    players = [stackga.BudgetPlayer(["gate", "wall"], levels=2, unit_cost=1.0) for _ in range(2)]
    games = {}
    for name, section in (GAMES | LATER_GAMES).items():
        options = dict(section)
        games[name] = stackga.make_game(options.pop("name"), **options)
    games["function"] = stackga.FunctionGame(import_module("own").loss, *players, zero_sum=True)
    unused = {name: pickle.dumps(game) for name, game in games.items()}
    for name, game in games.items():
        result = stackga.solve(game, "exact")
        keep(f"games/{name}", pickle.loads(unused[name]), result)
        keep(f"games/{name}_solved", game, result)
        keep(f"results/{name}", result, result)
    for name, options in (SOLVERS | LATER_SOLVERS).items():
        solver = stackga.make_solver(name, **options)
        keep(f"solvers/{name}", solver, solver.solve(games["matrix" if name == "sse" else "cbsg"]))
    archive.writestr("sweep.pickle", pickle.dumps(stackga.run("costs.yaml")))
    archive.writestr("comparison.pickle", pickle.dumps(stackga.compare("operators.yaml")))
    archive.writestr("benchmark.pickle", pickle.dumps(benchmark()))
    archive.writestr("tuning.pickle", pickle.dumps(stackga.tune("tune.yaml")))


def simulator_runs(resume=False):
    """Of a game that a spec names, and of one that is made in Python."""
    yield lambda: stackga.run({"game": "simulator.py:game", "solver": "cbbi"}, resume=resume)
    yield lambda: stackga.solve(import_module("simulator").game(), "cbbi", resume=resume)


def record_journals(archive):
    os.environ["CRASH"] = "yes"
    for run in simulator_runs():
        with suppress(RuntimeError):
            run()
    for path in sorted(Path("results/journals").iterdir()):
        archive.write(path)


def main():
    release = Path(__file__).parent.absolute() / sys.argv[1]
    os.environ |= {"LOGNAME": "user", "MLFLOW_DISABLE_TELEMETRY": "true"}
    (release / "interface.json").write_text(json.dumps(interface(), indent=0) + "\n")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(release.parent / "study", folder, dirs_exist_ok=True)
        os.chdir(folder)
        os.environ["STACKGA_CACHE_DIR"] = str(Path(folder, "cache"))
        sys.path.insert(0, folder)
        parts = {"store": record_store, "pickles": record_pickles, "journals": record_journals}
        for name, record in parts.items():
            with ZipFile(release / f"{name}.zip", "w", ZIP_DEFLATED) as archive:
                record(archive)


if __name__ == "__main__":
    main()

"""A simulator that waits on an outside program for ever. Nothing here asserts a time."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import stackga
from stackga import StackgaWarning, make_solver
from stackga.core.basics.errors import WorkerError
from stackga.solving.payoffs import hangs
from support.scripts import write
from support.specs import start
from support.waiting import has_ended, wait_until

pytestmark = pytest.mark.usefixtures("workdir", "no_images")

SIMULATOR = """
import os, subprocess, sys
import numpy as np
import stackga

# The outside program starts one of its own, in another session.
PROGRAM = (
    "import os, subprocess, sys, time;"
    "waiting = [sys.executable, '-c', 'import time; time.sleep(600)'];"
    "child = subprocess.Popen(waiting, start_new_session=True);"
    "open(f'program-{os.getpid()}-{child.pid}', 'w').close(); time.sleep(600)"
)

def pay(guard, raid):
    if os.environ["HANGS"] in ("always", f"{guard[0]} {raid[0]}"):
        if os.environ.get("IN_C"):
            os.system(f'{sys.executable} -c "{PROGRAM}"')
        else:
            subprocess.run([sys.executable, "-c", PROGRAM])
    return -float(abs(guard[0] - 2) + raid[0] % 3)

def game():
    player = stackga.ChoicePlayer([f"s{i}" for i in range(12)])
    return stackga.FunctionGame(pay, player, player, zero_sum=True)
"""


@pytest.fixture(autouse=True)
def simulator(workdir, monkeypatch):
    write({"sim.py": SIMULATOR})
    monkeypatch.setenv("HANGS", "9 5")
    monkeypatch.setattr(hangs, "_FIRST_PATIENCE", 2)


def programs():
    return [int(pid) for path in Path().glob("program-*") for pid in path.name.split("-")[1:]]


def assert_all_end():
    assert programs()
    wait_until(
        lambda: all(not psutil.pid_exists(p) or has_ended(psutil.Process(p)) for p in programs())
    )


@pytest.mark.parametrize(
    ("workers", "in_c"),
    [
        (2, ""),
        *(pytest.param(*each, marks=pytest.mark.slow) for each in [(1, ""), (1, "1"), (2, "1")]),
    ],
)
def test_the_run_ends_at_the_limit_with_its_best_answer(monkeypatch, workers, in_c):
    monkeypatch.setenv("IN_C", in_c)
    solver = make_solver("auto", time_limit=3, workers=workers)
    with pytest.warns(StackgaWarning) as caught:
        result = solver.solve(stackga.make_game("sim.py:game"))
    assert any("[9] against [5]" in str(each.message) for each in caught)
    assert (result.status, result.bounds) == ("heuristic", (-2, None))
    assert result.details["stopped_by"] == "time_limit"
    assert_all_end()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
@pytest.mark.parametrize("name", ["exact", "bpega_plus", "bpega_mixed", "sse", "double_oracle"])
def test_every_solver_with_a_limit_ends(monkeypatch, name):
    monkeypatch.setenv("HANGS", "2 5")  # The best defence must meet it.
    solver = make_solver(name, time_limit=2, workers=2)
    try:
        result = solver.solve(stackga.make_game("sim.py:game"))
    except WorkerError as error:
        assert "[2] against [5]" in str(error)
    else:
        assert result.status != "optimal"
    assert_all_end()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
@pytest.mark.parametrize("is_logged", [False, True])
def test_with_no_answer_the_error_names_the_pair(monkeypatch, is_logged):
    monkeypatch.setenv("HANGS", "always")
    game, solver = stackga.make_game("sim.py:game"), make_solver("cbbi", time_limit=1, workers=2)
    with pytest.raises(WorkerError, match=r"(?s)(?=.*\] against \[).*raise solver.time_limit"):
        stackga.solve(game, solver) if is_logged else solver.solve(game)
    assert_all_end()


@pytest.mark.slow
def test_a_sweeps_cell_ends_at_its_limit():
    spec = {"game": "sim.py:game", "solver": {"time_limit": 2}, "sweep": {"seed": [0, 1]}}
    with pytest.warns(StackgaWarning) as caught:
        sweep = stackga.run(spec, workers=2)
    assert any("[9] against [5]" in str(each.message) for each in caught)
    assert [each.details["stopped_by"] for each in sweep] == ["time_limit"] * 2
    assert_all_end()


@pytest.mark.slow
@pytest.mark.parametrize("sweep", [{}, {"seed": [0, 1]}])
def test_ctrl_c_names_the_pair_and_leaves_nothing_running(sweep):
    spec = {"game": "sim.py:game", "solver": "cbbi", "sweep": sweep}
    Path("spec.json").write_text(json.dumps(spec))
    # With --resume, the workers of a sweep wait for the store, where the answers go.
    command = start("run", "spec.json", "--workers", 2, "--resume")
    try:
        wait_until(lambda: len(programs()) == 2 + 2 * bool(sweep))
        os.killpg(command.pid, signal.SIGINT)
        complaints = command.communicate(timeout=180)[1]
    finally:
        command.kill()
    assert "[9] against [5]" in complaints
    assert "Traceback" not in complaints
    assert_all_end()


@pytest.mark.slow
def test_workers_are_asked_to_stop_without_any_signal(monkeypatch):
    """On Windows a signal to another process kills it."""

    class Impatient(stackga.Observer):
        def on_progress(self, done, total, task):
            wait_until(lambda: len(list(Path().glob("waiting-*"))) == 2)
            raise KeyboardInterrupt

    monkeypatch.setattr(subprocess.Popen, "terminate", subprocess.Popen.kill)
    monkeypatch.setattr("stackga.running.pipeline._SALVAGE_BY", 60)
    spec = {
        "game": "support.duel:Duel",
        "solver": "support.stubborn:Waiter",
        "sweep": {"seed": [0, 1]},
    }
    with pytest.raises(KeyboardInterrupt) as caught:
        stackga.run(spec, workers=2, observer=Impatient())
    assert [each.leader.strategy for each in caught.value.result] == [{"gate": 1}] * 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
def test_dask_ends_it_too_and_a_worker_on_another_python_is_refused():
    from distributed import Client, LocalCluster

    def pretend(minor):
        sys.version_info = (3, minor, 0)

    pages = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), "127.0.0.1:0")
    game = stackga.make_game("sim.py:game")
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", **pages) as cluster,
        Client(cluster, set_as_default=False) as link,
    ):
        solver = make_solver("cbbi", time_limit=6, workers=cluster.scheduler_address)
        assert solver.solve(game).details["stopped_by"] == "time_limit"
        assert_all_end()
        minor = sys.version_info.minor
        link.run(pretend, minor + 1)
        other = rf"Python 3.{minor + 1} .* this run has Python 3.{minor} "
        with pytest.raises(stackga.InputError, match=other):
            solver.solve(game)

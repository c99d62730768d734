import importlib
import os
import signal

import pytest

import stackga
from stackga.core.basics.errors import WorkerError
from stackga.workers import cluster as dask_workers
from support.duel import Duel
from support.scripts import write
from support.specs import answers, duel_spec, grid_spec
from support.store import client, logged_runs
from support.waiting import free_port, wait_until

pytestmark = pytest.mark.usefixtures("workdir", "no_images")
AXES = {"game.gamma_a": [0.3, 0.75], "seed": list(range(5))}


def curves(result):
    history = client().get_metric_history(result.run_id, "evaluations")
    return sorted((point.step, point.value) for point in history)


def test_local_workers_change_no_result(workdir):
    spec = grid_spec(workdir / "mes études", sweep=AXES)
    alone, shared = stackga.run(spec), stackga.run(spec, workers=2)
    assert len(alone) == 10
    assert answers(shared) == answers(alone)
    assert curves(shared[-1]) == curves(alone[-1])


def test_a_cell_that_kills_its_worker_loses_no_other(workdir, monkeypatch):
    monkeypatch.setenv("DUEL_TROUBLE", "SIGKILL 3")
    with pytest.warns(stackga.StackgaWarning, match="worker process died"):
        sweep = stackga.run(duel_spec(workdir, sweep={"game.prize": [3, 1, 4, 0]}), workers=2)
    assert [result.leader.utility for result in sweep] == [-1, -2, 0]


def test_python_objects_reach_local_workers():
    solver = {"name": "bpega", "mutation": lambda individual: (individual,)}
    spec = {"game": Duel(), "solver": solver, "sweep": {"seed": [0, 1]}}
    assert answers(stackga.run(spec, workers=2)) == answers(stackga.run(spec))


@pytest.fixture
def cluster():
    from distributed import Client, LocalCluster

    pages = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), "127.0.0.1:0")
    settings = {"host": "127.0.0.1", "threads_per_worker": 1, **pages}
    with (
        LocalCluster(n_workers=2, **settings) as local,
        Client(local, set_as_default=False) as link,
    ):
        yield link


class Saboteur(stackga.Observer):
    """After the first cell, takes the user's files away and kills the worker with the most work."""

    def __init__(self, cluster, folder):
        self.cluster, self.folder, self.killed = cluster, folder, None

    def on_result(self, result):
        if not self.killed:
            self.folder.rename(self.folder.with_name("gone"))
            work = self.cluster.processing()
            address = max(work, key=lambda each: len(work[each]))
            self.killed = self.cluster.run(os.getpid, workers=[address])[address]
            os.kill(self.killed, signal.SIGKILL)


def test_a_dask_cluster_gets_the_files_and_survives_a_killed_worker(workdir, cluster):
    spec = grid_spec(workdir / "study", sweep=AXES)
    alone = stackga.run(spec)
    saboteur = Saboteur(cluster, spec.parent)
    shared = stackga.run(spec, scheduler=cluster.scheduler.address, observer=saboteur)
    assert saboteur.killed not in cluster.run(os.getpid).values()
    assert answers(shared) == answers(alone)
    assert [run.info.status for run in logged_runs()] == ["FINISHED"] * 22


def test_a_scheduler_that_goes_away_leaves_a_sweep_to_resume(workdir, cluster):
    class Closer(stackga.Observer):
        def on_result(self, result):
            cluster.cluster.close()

    spec = duel_spec(workdir, sweep={"seed": list(range(10))})
    with pytest.raises(WorkerError, match="went away"):
        stackga.run(spec, scheduler=cluster.scheduler.address, observer=Closer())
    (finished,) = logged_runs("cell")
    resumed = stackga.run(spec, resume=True)
    assert len(resumed) == 10
    assert finished.info.run_id in {each.run_id for each in resumed}


def test_an_unreachable_scheduler(cli, workdir, monkeypatch):
    monkeypatch.setattr(dask_workers, "CONNECT_SECONDS", 0.3)
    spec = duel_spec(workdir, sweep={"seed": [0]})
    answer = cli("run", spec, "--scheduler", f"127.0.0.1:{free_port()}")
    assert answer.code == 2
    assert "Cannot reach the Dask scheduler" in answer.err
    assert not logged_runs()


@pytest.mark.slow
def test_a_cluster_hands_in_its_answers_and_plays_a_module_that_it_lacks(
    workdir, cluster, monkeypatch
):
    class Impatient(stackga.Observer):
        def on_progress(self, done, total, task):
            wait_until(lambda: list(workdir.glob("waiting-*")))
            raise KeyboardInterrupt

    monkeypatch.setattr("stackga.running.pipeline._SALVAGE_BY", 60)
    address = cluster.scheduler.address
    spec = duel_spec(workdir, solver="support.stubborn:Waiter", sweep={"seed": [0]})
    with pytest.raises(KeyboardInterrupt) as caught:
        stackga.run(spec, scheduler=address, observer=Impatient())
    assert [each.leader.strategy for each in caught.value.result] == [{"gate": 1}]

    write({"kit/only_here.py": "WORTH = 1\ndef pay(a, b):\n    return -WORTH * (a[0] != b[0])\n"})
    monkeypatch.syspath_prepend(workdir / "kit")
    module, player = importlib.import_module("only_here"), stackga.ChoicePlayer(["x", "y"])
    module.WORTH = 5
    game = stackga.FunctionGame(module.pay, player, player, zero_sum=True)
    assert stackga.make_solver("cbbi", workers=address).solve(game).leader.utility == -5

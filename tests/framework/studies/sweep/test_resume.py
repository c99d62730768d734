import os
import signal

import psutil
import pytest

import stackga
from support.specs import answers, duel_spec, grid_spec, start
from support.store import artifact, client, logged_runs
from support.waiting import has_ended, wait_until

pytestmark = pytest.mark.usefixtures("workdir", "no_images")


@pytest.fixture
def spec(workdir):
    return duel_spec(workdir, solver="duel.py:Guess", sweep={"game.prize": [1, 2, 3, 4]})


def finished_cells():
    return {run.info.run_id for run in logged_runs("cell") if run.info.status == "FINISHED"}


def assert_resumes(cli, spec, done):
    earlier = finished_cells()
    assert len(earlier) == done
    answer = cli("run", spec, "--resume", "--json")
    assert answer.code == 0
    assert f"{done} cells were already done" in answer.err
    resumed = [stackga.Result.from_dict(each) for each in answer.json]
    assert earlier < {each.run_id for each in resumed} == finished_cells()
    assert [run.info.status for run in logged_runs("sweep")] == ["FINISHED"]
    assert "RUNNING" not in {run.info.status for run in logged_runs()}
    assert answers(resumed) == answers(stackga.run(spec))


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_after_a_signal_in_a_cell(cli, spec, monkeypatch, name):
    monkeypatch.setenv("DUEL_TROUBLE", f"{name} 3")
    answer = cli("run", spec)
    assert answer.code == 1
    assert "--resume" in answer.err
    assert logged_runs("sweep")[0].info.status == "KILLED"
    monkeypatch.delenv("DUEL_TROUBLE")
    assert_resumes(cli, spec, done=2)


@pytest.mark.parametrize(
    ("number", "send", "status"),
    [(signal.SIGINT, os.killpg, "KILLED"), (signal.SIGKILL, os.kill, "RUNNING")],
)
@pytest.mark.slow
def test_after_a_command_with_workers_is_stopped(cli, workdir, spec, number, send, status):
    command = start("run", spec, "--workers", 2, DUEL_TROUBLE="hang 3")
    try:
        wait_until(lambda: list(workdir.glob("hanging-*")) and len(finished_cells()) == 3)
        workers = psutil.Process(command.pid).children()
        assert "still running" in cli("run", spec, "--resume").err
        send(command.pid, number)
        assert "Traceback" not in command.communicate()[1]
    finally:
        command.kill()
    assert len(workers) == 2
    wait_until(lambda: all(map(has_ended, workers)))
    assert logged_runs("sweep")[0].info.status == status
    assert_resumes(cli, spec, done=3)


def test_runs_that_a_kill_left_half_logged(cli, workdir, spec):
    sweep = stackga.run(spec)
    for run_id in (sweep.run_id, sweep[3].run_id):
        client().update_run(run_id, "RUNNING")
    (workdir / "mlartifacts" / sweep.run_id / "artifacts/spec.yaml").unlink()
    assert_resumes(cli, spec, done=3)
    assert client().get_run(sweep[3].run_id).info.status == "KILLED"
    assert "game.prize" in artifact(sweep.run_id, "spec.yaml")


def test_failed_cells_are_tried_again(cli, spec, monkeypatch):
    monkeypatch.setenv("DUEL_TROUBLE", "raise 2")
    assert cli("run", spec).code == 1
    monkeypatch.delenv("DUEL_TROUBLE")
    assert_resumes(cli, spec, done=3)


def test_the_last_sweep_of_that_spec_is_the_one(cli, workdir, spec):
    stackga.run(spec)
    last = stackga.run(spec)
    assert cli("run", spec, "--set", "seed=1").code == 0
    spec.write_text(f"# A comment changes nothing.\n{spec.read_text()}")
    resumed = stackga.run(spec, resume=True)
    assert (resumed.run_id, list(resumed)) == (last.run_id, list(last))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("four.m", "40 15", "40 16"),
        ("ops.py", "random.randrange(len(individual))", "0"),
        ("four.yaml", '"generations": 3', '"generations": 2'),
    ],
)
def test_a_changed_file_is_another_spec(workdir, name, old, new):
    spec = grid_spec(workdir, sweep={"seed": [0, 1]})
    first = stackga.run(spec)
    assert stackga.run(spec, resume=True).run_id == first.run_id
    (workdir / name).write_text((workdir / name).read_text().replace(old, new))
    with pytest.warns(stackga.StackgaWarning, match="Nothing to resume"):
        second = stackga.run(spec, resume=True)
    assert len({each.run_id for each in (*first, *second)}) == 4

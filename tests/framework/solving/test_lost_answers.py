"""An interrupt never costs the answer."""

import json
import signal
import time

import pytest

import stackga
from stackga.abilities import Stop
from stackga.workers import interrupts
from support import stubborn
from support.duel import Duel
from support.specs import duel_spec, start
from support.store import logged_runs
from support.waiting import wait_until

pytestmark = pytest.mark.usefixtures("no_images")

SECURED = (-2, None)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """A solver is cut off at once, and no later step however busy the machine is."""
    monkeypatch.setattr(interrupts, "SOLVE_BY", 0.05)
    monkeypatch.setattr(interrupts, "_LEAST_STEP_SECONDS", 60)
    monkeypatch.setattr(interrupts, "_CUT_AGAIN_SECONDS", 60)


@pytest.fixture
def never_cut(patient, monkeypatch):
    monkeypatch.setattr(interrupts, "SOLVE_BY", 60)


def interrupted(call, *arguments):
    with pytest.raises((KeyboardInterrupt, SystemExit)) as caught:
        call(*arguments)
    assert Stop().seconds_left()
    assert {signal.getsignal(each) for each in interrupts.SIGNALS} <= {
        *interrupts.SIGNALS.values(),
        signal.SIG_IGN,
    }
    return caught.value.result


@pytest.mark.parametrize("solver", [stubborn.Sleeper, stubborn.Silent])
def test_a_solver_that_does_not_poll_is_cut_off_and_audited(solver):
    result = interrupted(solver().solve, Duel())
    assert (result.leader.strategy, result.follower.strategy) == ({"gate": 1}, {"wall": 1})
    assert (result.status, result.bounds) == ("heuristic", SECURED)
    assert result.details["stopped_by"] == "interrupt"


def test_no_answer_is_made_up():
    assert interrupted(stubborn.Empty().solve, Duel()) is None


def test_a_solver_that_polls_keeps_its_bounds(never_cut):
    result = interrupted(stubborn.Polite().solve, Duel())
    assert (result.status, result.bounds, result.interrupted) == ("bounded", (-2, -1), True)
    assert not stackga.make_solver("cbbi").solve(Duel()).interrupted


def test_an_audit_that_is_too_slow_proves_nothing(monkeypatch):
    class Slow(Duel):
        def best_response(self, leader_row, stop):
            monkeypatch.setattr(interrupts, "_LEAST_STEP_SECONDS", 60)
            time.sleep(600)

    monkeypatch.setattr(interrupts, "RESCUE_BY", 0)
    monkeypatch.setattr(interrupts, "_LEAST_STEP_SECONDS", 0.05)
    result = interrupted(stubborn.Sleeper().solve, Slow())
    assert (result.bounds, result.details["audit"]["state"]) == ((None, None), "none")


def test_an_observer_may_raise_it():
    def impatient(step, metrics):
        if step:
            raise KeyboardInterrupt

    result = interrupted(stackga.make_solver("bpega").solve, Duel(), 0, impatient)
    assert result.interrupted
    assert result.bounds == (result.leader.utility, None)


def test_a_solver_keeps_its_own_arguments_and_its_observers_own_methods():
    class Own(stackga.Solver):
        def solve(self, game, seed=5, observer=None, *, extra=None):
            return seed, extra, observer.mine

    class Mine(stackga.Observer):
        mine = "mine"

    assert Own().solve(Duel(), observer=Mine(), extra=1) == (5, 1, "mine")


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_the_command_prints_and_stores_it(cli, workdir, monkeypatch, request, name):
    usual = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # nohup would ignore it.
    request.addfinalizer(lambda: signal.signal(signal.SIGHUP, usual))
    monkeypatch.setenv("SIGNAL", name)
    answer = cli("run", duel_spec(workdir, solver="support.stubborn:Sleeper"), "--json")
    assert (answer.code, answer.err) == (1, "Interrupted.\n")
    assert (answer.json["bounds"], answer.json["details"]["stopped_by"]) == (
        [-2, None],
        "interrupt",
    )
    assert stackga.load(answer.json["run_id"]).to_dict() == answer.json
    (run,) = logged_runs()
    assert (run.info.status, run.data.metrics["score"]) == ("KILLED", 1)


def test_an_inner_solve_gives_the_outer_its_answer(workdir):
    solver = stackga.make_solver("rd", inner="support.stubborn:Sleeper")
    result = interrupted(stackga.solve, Duel(), solver)
    assert (result.bounds, result.params["solver.name"]) == (SECURED, "rd")
    assert stackga.load(result.run_id) == result
    assert [run.info.status for run in logged_runs()] == ["KILLED", "KILLED"]


def test_the_analysis_does_not_cost_the_proof(workdir):
    class Analysed(Duel):
        def analyse(self, result, seed):
            stubborn.interrupt()
            return {"late": 1}

    result = interrupted(stackga.solve, Analysed(), "cbbi")
    details = {"stopped_by": "interrupt", "calls": {"total": 25, "noise_check": 16}}
    assert (result.status, result.details) == ("optimal", details)
    assert stackga.load(result.run_id) == result


def test_a_cell_that_was_cut_short_is_kept_but_not_reused(workdir):
    spec = duel_spec(workdir, sweep={"solver": ["cbbi", "support.stubborn:Sleeper"]})
    sweep = interrupted(stackga.run, spec)
    assert list(sweep.to_dataframe()["status"]) == ["optimal", "interrupted"]
    assert stackga.load(sweep[1].run_id) == sweep[1]
    assert list(stackga.load(sweep.run_id)) == [sweep[0]]
    assert sorted(run.info.status for run in logged_runs()) == ["FINISHED", "KILLED", "KILLED"]


@pytest.mark.slow
def test_workers_hand_in_their_answers(workdir, monkeypatch):
    class Impatient(stackga.Observer):
        def on_progress(self, done, total, task):
            wait_until(lambda: len(list(workdir.glob("waiting-*"))) == 2)
            raise KeyboardInterrupt

    monkeypatch.setattr("stackga.running.pipeline._SALVAGE_BY", 60)
    spec = duel_spec(workdir, solver="support.stubborn:Waiter", sweep={"seed": [0, 1, 2]})
    sweep = interrupted(lambda: stackga.run(spec, workers=2, observer=Impatient()))
    assert [(each.interrupted, each.leader.strategy) for each in sweep] == [(True, {"gate": 1})] * 2
    assert [run.info.status for run in logged_runs()] == ["KILLED"] * 3


@pytest.mark.slow
def test_the_command_leaves_a_solver_that_is_stuck_in_compiled_code(workdir):
    spec = duel_spec(workdir, solver={"name": "rd", "inner": "support.stubborn:Compiled"})
    command = start("run", spec, "--json", PYTHONPATH=stubborn.__file__.rpartition("support")[0])
    try:
        out, err = command.communicate(timeout=180)
    finally:
        command.kill()
    assert (command.returncode, err) == (1, "Interrupted.\n")
    assert json.loads(out)["leader"]["strategy"] == {"gate": 1}
    assert stackga.load(json.loads(out)["run_id"]).interrupted
    assert [run.info.status for run in logged_runs()] == ["KILLED", "KILLED"]

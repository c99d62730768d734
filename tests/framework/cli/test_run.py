import json

import pytest

import stackga
from stackga.running.spec.source import parse_spec
from support.specs import duel_spec, grid_spec, start
from support.store import artifact, client, logged_runs

pytestmark = pytest.mark.usefixtures("workdir", "no_images")


def settings(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


@pytest.mark.parametrize(
    ("example", "solver", "gamma_a"),
    [("ieee9", solver, 0.75) for solver in ("cbbi", "bpega", "rd")]
    + [("ieee39", solver, cost) for solver in ("bpega", "rd") for cost in (0, 0.3, 1.5)],
)
def test_the_papers_methods_run_and_read_back(cli, example, solver, gamma_a):
    answer = cli("run", example, "--json", *settings(f"solver={solver}", f"game.gamma_a={gamma_a}"))
    assert answer.code == 0, answer.err
    printed = answer.json
    run = client().get_run(printed["run_id"])
    assert run.info.status == "FINISHED"
    assert client().get_experiment(run.info.experiment_id).name == example
    assert run.data.metrics["leader_utility"] == printed["leader"]["utility"]
    assert float(run.data.params["game.gamma_a"]) == gamma_a
    assert run.data.params.keys() == printed["params"].keys()
    assert json.loads(artifact(printed["run_id"], "result.json")) == printed
    assert stackga.load(printed["run_id"]).to_dict() == printed


def test_what_a_genetic_run_logs(cli, workdir):
    result = cli("run", grid_spec(workdir / "mes études", seed=4), "--json").json
    (run,) = logged_runs()
    run_id, tags = run.info.run_id, run.data.tags
    assert (run.data.params["seed"], run.data.params["solver.leader_population"]) == ("4", "20")
    assert tags["version.stackga"] == stackga.__version__
    assert {"version.python", "version.deap", "version.pandapower"} <= tags.keys()
    game = stackga.make_game("cbsg", grid=workdir / "mes études/four.m")
    assert tags["stackga.fingerprint"] == game.fingerprint()
    assert json.loads(tags["stackga.files"]).keys() == {"four.m", "ops.py"}
    assert "def nudge" in artifact(run_id, "code/ops.py")
    assert parse_spec(artifact(run_id, "spec.yaml"), "")["solver"]["crossover"] == "one_point"
    generations = set(range(result["details"]["generations"] + 1))
    for word in ("best", "mean", "diversity", "evaluations"):
        name = next(name for name in run.data.metrics if word in name and "details" not in name)
        assert generations <= {point.step for point in client().get_metric_history(run_id, name)}


def test_inner_solves_are_child_runs(cli):
    solver = "solver={name: rd, gamma_a_est: 0.3, inner: {name: bpega}}"
    run_id = cli("run", "ieee9", "--json", *settings(solver)).json["run_id"]
    children = logged_runs("inner")
    assert children
    for child in children:
        assert (child.data.tags["mlflow.parentRunId"], child.info.status) == (run_id, "FINISHED")
        assert child.data.params["solver.name"] == "bpega"
        utility = stackga.load(child.info.run_id).leader.utility
        assert child.data.metrics["leader_utility"] == utility


def test_the_report_of_the_voltage_game(cli):
    out = cli("run", "ieee9").out
    for words in ("Mvar", "0.3797", "Stability margin", "collapse", "Proven optimal", "stackga ui"):
        assert words in out


def test_a_game_and_a_solver_from_a_local_file(cli, workdir):
    spec = duel_spec(workdir / "study", solver="duel.py:Guess")
    answer = cli("run", spec, *settings("game.prize=7"))
    assert answer.code == 0
    assert "The leader's strategy" in answer.out
    assert "Not proven optimal" in answer.out
    (run,) = logged_runs()
    assert (run.data.params["game.prize"], run.data.params["game.note"]) == ("7", "")
    history = client().get_metric_history(run.info.run_id, "draw")
    assert sorted((point.step, point.value) for point in history) == [(0, 0), (1, 0.5), (2, 1)]
    assert "gap" not in run.data.metrics  # MLflow would store infinity as a finite number.


def test_json_is_alone_on_standard_output(cli, workdir, monkeypatch):
    monkeypatch.setenv("DUEL_TROUBLE", "print 5")
    answer = cli("run", duel_spec(workdir), "--json")
    assert answer.json["leader"] == {"strategy": {"gate": 1.0}, "cost": 1.0, "utility": -2.0}
    assert "chatter from Python" in answer.err
    assert "chatter from C" in answer.err


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("game.gamma_a=-1", "game.gamma_a: should be greater than or equal to 0"),
        ("game.gamma_d=.nan", "game.gamma_d: should be a finite number"),
        ("game.gama_a=1", "Did you mean 'gamma_a'"),
        ("sed=1", "Did you mean 'seed'"),
        ("game.control_buses=[4, 99]", "no bus 99"),
        ("game.control_buses=[1, 4]", "bus 1 is a generator bus"),
        ("game.name=cbgs", "Unknown game 'cbgs'"),
        ("solver=bpga", "Unknown solver 'bpga'"),
        ("solver={name: bpega, leader_population: 21}", "must be even"),
        ("game.grid=absent.m", "No such file"),
        ("game=null", "game: needs a name"),
        ("game.gamma_a=[1", "not valid YAML"),
        ("game.gamma_a", "needs KEY=VALUE"),
        ("sweep={game.gama_a: [1, 2]}", "Did you mean 'gamma_a'"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_run(cli, setting, cause):
    answer = cli("run", "ieee9", "--json", *settings(setting))
    assert (answer.code, answer.out, answer.err.count("\n")) == (2, "", 1)
    assert cause in answer.err
    assert not logged_runs()


def test_broken_yaml_in_a_real_process(workdir):
    (workdir / "broken.yaml").write_text("game:\n  name: cbsg\n grid: ieee9\n")
    command = start("run", "broken.yaml")
    out, err = command.communicate()
    assert (command.returncode, out, err.count("\n")) == (2, "", 1)
    assert "broken.yaml, line 3" in err


def test_a_failed_run_is_marked_so(cli, workdir, monkeypatch):
    monkeypatch.setenv("DUEL_TROUBLE", "raise 5")
    answer = cli("run", duel_spec(workdir))
    assert answer.code == 1
    assert "duel.py" in answer.err
    (run,) = logged_runs()
    assert run.info.status == "FAILED"
    assert run.data.tags["stackga.error"].splitlines() == [
        "ZeroDivisionError: the gate fell over",
        "Raised by the payoff of [0, 0] against [0, 0] (leader {}, follower {}).",
    ]
    assert "Traceback" in artifact(run.info.run_id, "error.txt")


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_an_interrupted_run_and_its_child_are_marked_so(cli, workdir, monkeypatch, name):
    monkeypatch.setenv("DUEL_TROUBLE", f"{name} 5")
    answer = cli("run", duel_spec(workdir, solver={"name": "rd", "inner": "cbbi"}))
    assert (answer.code, answer.err) == (1, "Interrupted.\n")
    assert "Interrupted: this is the best answer so far." in answer.out
    assert [run.info.status for run in logged_runs()] == ["KILLED", "KILLED"]

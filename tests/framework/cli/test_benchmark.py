"""On a small suite of the tests' own. experiments/benchmarks/lab.py measures the real one."""

import json
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import stackga
from stackga.provenance import versions
from stackga.studies.benchmark import benchmark_spec
from stackga.studies.compare.plan.planning import make_plan
from stackga.studies.compare.run.kept import KeptRuns, identity
from stackga.studies.tune.scoring import Scorer
from support.store import artifact, logged_runs

GAMES = """
import numpy as np
import stackga

class Peak(stackga.Game):
    '''Each level below the top costs the leader 1, whatever the follower does.'''

    zero_sum = True

    def __init__(self, size):
        self.leader = stackga.BudgetPlayer([f"x{i}" for i in range(size)], 4, 1 / size)
        self.follower = stackga.BudgetPlayer("a", 4, 1)

    def payoffs(self, leader_rows, follower_rows):
        utility = -1.0 - (3 - leader_rows).sum(axis=1)[:, None] + np.zeros(len(follower_rows))
        return utility, -utility
"""
SUITE = """
evaluations: 400
games:
  - {name: small, family: low, game: {name: games.py:Peak, size: 20}, optimum: -1, scale: 40}
  - {name: large, family: high, game: {name: games.py:Peak, size: 30}, optimum: -1, scale: 60}
"""
MINE = """
import os, random, signal
from pathlib import Path

def kept_runs():
    return sum(len(file.read_text().splitlines()) - 1 for file in Path().glob("cache/runs*/*"))

def climb(individual, steps=6):
    if Path("kill").exists() and kept_runs() > 8:
        os.kill(os.getpid(), signal.SIGKILL)
    for i in random.sample(range(len(individual)), min(steps, len(individual))):
        individual[i] = 3
    return (individual,)

def broken(individual):
    return 1 / 0
"""
pytestmark = pytest.mark.filterwarnings("ignore:.*cannot tell operators")
SMALL = ("--suite", "suite.yaml", "--workers", 1)
TINY = {"suite": "suite.yaml", "seeds": 2, "workers": 1}


@pytest.fixture(autouse=True)
def files(workdir, no_images, monkeypatch):
    monkeypatch.setenv("STACKGA_CACHE_DIR", str(workdir / "cache"))
    for name, text in {"games.py": GAMES, "suite.yaml": SUITE, "mine.py": MINE}.items():
        Path(name).write_text(text)


def paths(found):
    return [{k: v for k, v in run.items() if k != "seconds"} for run in found["runs"]]


def test_the_report_opens_with_the_verdict_and_is_logged(cli):
    answer = cli("benchmark", "mine.py:climb", *SMALL, "--seeds", 5)
    assert answer.code == 0
    assert answer.out.startswith("climb is better than stock: it wins ")
    assert all(title in answer.out for title in ("by family", "Beat parent", "Friedman"))
    (run,) = logged_runs("benchmark")
    assert (run.info.run_name, run.info.status) == ("climb vs stock on suite", "FINISHED")
    assert run.data.tags["mlflow.note.content"].startswith("climb is better than stock")
    assert artifact(run.info.run_id, "code/mine.py") == MINE
    found = stackga.load(run.info.run_id)
    assert found.to_dict() == json.loads(artifact(run.info.run_id, "comparison.json"))
    assert [row["variant"] for row in found.summary] == ["stock", "climb", "placebo"]
    idle = [
        row for row in found.operators if (row["variant"], row["kind"]) == ("placebo", "mutation")
    ]
    assert idle and all(row["unchanged"] == row["children"] for row in idle)
    assert len(list(found.to_iohprofiler("ioh").glob("*/*.json"))) == 3 * 2

    first = found.runs[1]
    solver = found.settings["solvers"][first["variant"]]
    game = stackga.make_game("games.py:Peak", size=20)
    alone = stackga.make_solver(solver["name"], **solver).solve(game, first["solver_seed"])
    assert first["regret"] == (-1 - alone.leader.utility) / 40
    assert len({run["solver_seed"] for run in found.runs}) == 2 * 5


def test_a_baseline_a_family_and_two_budgets(cli):
    Path("winner.yaml").write_text("solver: {name: bpega_archive, mutation_rate: 0.2}")
    budgets = ("--evaluations", 400, "--evaluations", 100)
    words = ("--baseline", "winner.yaml", "--family", "high", *budgets, "--seeds", 2, "--json")
    found = cli("benchmark", "mine.py:climb", *SMALL, *words).json
    assert (found["settings"]["games"], found["settings"]["evaluations"]) == (["large"], 400)
    assert found["settings"]["solvers"]["winner"]["mutation_rate"] == 0.2
    assert [(row["variant"], row["against"], row["evaluations"]) for row in found["budgets"]] == [
        (name, "winner", budget) for budget in (100, 400) for name in ("climb", "placebo")
    ]
    for budget in (100, 400):
        assert max(run["evaluations"] for run in found["runs"] if run["budget"] == budget) == budget
    assert "At 100 evaluations: " in stackga.Comparison.from_dict(found).headline


@pytest.mark.parametrize(
    ("baseline", "kind", "keys"),
    [
        ("nested_ga", "mutation", {"name": "nested_ga"}),
        ("uniform", "mutation", {"crossover": "uniform"}),
        ("selBest", "survival", {"survival": "selBest"}),
        ("random", "sampling", {"sampling": "random"}),
    ],
)
def test_a_baseline_has_its_own_kind_unless_that_is_in_doubt(baseline, kind, keys):
    rival = {"mutation": "creep", "survival": "youngest", "sampling": "random"}[kind]
    spec = benchmark_spec([rival], kind, baseline=baseline, suite="suite.yaml")
    assert next(iter(spec.compare["variants"].values())) == keys


def test_an_operator_gets_games_that_suit_it():
    assert benchmark_spec(["creep"]).compare["suite"] == stackga.suite("quick").full_name
    assert benchmark_spec(["cxOrdered"]).compare["suite"] == "permutation@1"
    games = [{"game": {"name": "inspection_order", "sites": 4}}, {"game": "bilinear"}]
    with pytest.warns(stackga.StackgaWarning, match="does not suit bilinear"):
        assert benchmark_spec(["cxOrdered"], suite=games).compare["family"] == ["inspection_order"]


def test_only_runs_that_would_be_the_same_are_reused(monkeypatch):
    def kept(resume=True, **settings):
        spec = benchmark_spec(["mine.py:climb"], suite="suite.yaml", seeds=1, **settings)
        plan = make_plan(spec)
        return len(KeptRuns(plan, plan.slots(), spec.folder, resume).earlier())

    def edited(name, old, new):
        text = Path(name).read_text()
        Path(name).write_text(text.replace(old, new))
        count = kept()
        Path(name).write_text(text)
        return count

    Path("plugin").mkdir()
    Path("plugin/code.py").write_text("RATE = 1")
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(versions, "_plugins_at_first", lambda: ["stackga", "plugin"])
    with monkeypatch.context() as unfinished:
        unfinished.setattr(KeptRuns, "forget_own", lambda _: None)
        stackga.benchmark("mine.py:climb", **TINY | {"seeds": 1})
    assert [kept(), kept(resume=False), kept(seed=1), kept(evaluations=99)] == [6, 0, 0, 0]
    assert edited("mine.py", "steps=6", "steps=7") == 4
    assert edited("suite.yaml", "size: 20", "size: 21") == 3
    assert edited("games.py", "-1.0 - (", "-1.0 - 2 * (") == 0
    assert edited("plugin/code.py", "1", "2") == 0
    damaged = next(Path("cache").glob("runs-*/*"))
    damaged.write_bytes(damaged.read_bytes()[:-9])
    assert stackga.benchmark("mine.py:climb", **TINY | {"seeds": 1}).verdict == "undecided"
    assert kept() == 4


def test_objects_that_differ_have_different_keys():
    def key(steps):
        section = {"name": "bpega", "mutation": lambda individual: (individual, steps)[:1]}
        return identity(stackga.Solver, section, Path())

    assert key(1).key == key(1).key != key(2).key
    assert not key(1).is_stock


@pytest.mark.slow
def test_a_killed_benchmark_resumes_in_the_same_run(cli):
    words = ["benchmark", "mine.py:climb", *map(str, SMALL), "--seeds", "4", "--json"]
    Path("kill").touch()
    killed = subprocess.run([sys.executable, "-m", "stackga", *words], timeout=300)
    assert killed.returncode == -signal.SIGKILL
    Path("kill").unlink()
    kept = sum(file.read_text().count("\n") for file in Path("cache").glob("runs*/*"))
    resumed = cli(*words)
    assert f"Reused {kept} runs" in resumed.err
    assert kept > 8
    assert [run.info.status for run in logged_runs()] == ["FINISHED"] * 4
    assert paths(resumed.json) == paths(cli(*words, "--no-resume").json)


@pytest.mark.slow
def test_a_crossover_that_fills_the_budget_depends_on_the_family():
    from experiments.benchmarks.lab import respectful

    games = [entry for entry in stackga.suite("quick@2") if entry.family[0] in "ib"][::5]
    found = stackga.benchmark(respectful, suite=games, evaluations=3000, seeds=8, workers=1)
    row = found.verdicts[0]
    assert row["verdict"] == "depends"
    assert (row["better_in"], row["worse_in"]) == (["interdiction"], ["bilinear"])


class Climb:
    def __init__(self, steps=1):
        self.steps = steps

    def __call__(self, individual):
        individual[: self.steps] = [3] * self.steps
        return (individual,)


def swap(first, second, share=0.5):
    return second, first


def test_operators_are_given_in_many_ways():
    given = [
        "creep",
        "mine.py:climb",
        {"name": "selTournament", "tournsize": 4},
        partial(swap, share=0.1),
        Climb,
        Climb(2),
        "bpega_plus",
        stackga.make_solver("bpega", mutation="creep"),
    ]
    solvers = make_plan(benchmark_spec(given, suite="suite.yaml")).solvers
    stock = solvers.pop("stock")
    changes = {
        name: {key for key in section if section[key] != stock.get(key)}
        for name, section in solvers.items()
    }
    assert changes == {
        "creep": {"mutation"},
        "climb": {"mutation"},
        "selTournament(tournsize=4)": {"selection"},
        "swap(share=0.1)": {"crossover"},
        "Climb 5": {"mutation"},
        "Climb 6": {"mutation"},
        "bpega_plus": {"name"},
        "bpega": {"name", "mutation"},
        "placebo": {"mutation", "crossover", "selection"},
    }
    assert {section["max_evaluations"] for section in solvers.values()} == {400}


@pytest.mark.slow
def test_workers_take_objects_and_change_nothing():
    def top(individual):
        individual[0] = 3
        return (individual,)

    class Own(type(stackga.make_solver("bpega"))):
        pass

    here = stackga.benchmark(top, Own, **TINY)
    there = stackga.benchmark([top, Own], **TINY | {"workers": 2, "resume": False})
    assert paths(here.to_dict()) == paths(there.to_dict())
    assert [row["variant"] for row in here.verdicts] == ["top", "Own", "placebo"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["crep"], "Did you mean 'creep'"),
        (["no.py:f"], "No such file"),
        (["mine.py:broken"], "raised ZeroDivisionError"),
        (["mine.py:climb", "--set", "step=2"], "Did you mean 'steps'"),
        (["mine.py:climb", "--kind", "mutaton"], "Did you mean 'mutation'"),
        (["{steps: 2}"], "is not an operator"),
        (["cbsg"], "is a game"),
        (["creep", "--suite", "quik"], "Did you mean 'quick'"),
        (["creep", "--seeds", 0], "seeds"),
        (["creep", "--family", "hihg"], "Did you mean 'high'"),
        (["creep", "--baseline", "suite.yaml"], "has no 'solver' section"),
        (["creep", "--baseline", "crep"], "baseline: Unknown plugin 'crep'"),
        (["creep", "--evaluations", 9, "--evaluations", 0], "evaluations"),
        (["cxOrdered"], "Try the suite 'permutation'"),
        (["creep", "--margin", 14], "margin"),
        (["creep", "--workers", 0], "workers"),
    ],
)
def test_bad_input_is_refused_before_anything_is_logged(cli, words, message):
    answer = cli("benchmark", *SMALL, *words)
    assert (answer.code, answer.out, logged_runs()) == (2, "", [])
    assert message in answer.err
    assert "compare." not in answer.err


def test_a_suite_in_a_spec_may_lack_an_optimum_or_have_a_wrong_one():
    table = {"name": "matrix", "leader": [[1], [4]], "follower": [[0], [0]]}
    suite = [{"game": table}, {"game": table, "optimum": 2}]
    compare = {"suite": suite, "seeds": 2, "evaluations": 9, "variants": ["bpega", "bpega_plus"]}
    with pytest.warns(stackga.StackgaWarning, match="cannot tell operators or solvers apart"):
        found = stackga.compare({"compare": compare})
    assert [row["reference"] for row in found.games] == [4] * 4
    assert "the suite's optimum or a solver is wrong" in " ".join(found.notes)
    with pytest.raises(stackga.InputError, match="leave out 'game'"):
        stackga.compare({"game": table, "compare": compare})


def test_a_solver_that_hides_its_operators_is_named():
    variants = {"stock": {}, "creep": {"mutation": "creep"}}
    compare = {"suite": "suite.yaml", "seeds": 1, "variants": variants}
    with pytest.warns(stackga.StackgaWarning) as heard:
        stackga.compare({"solver": "bpega_plus", "compare": compare})
    assert any("'bpega_plus' cannot tell operators apart" in str(each.message) for each in heard)


def test_the_scorer_agrees_with_the_benchmark_and_logs_nothing():
    with Scorer("suite.yaml") as scorer:
        scores = scorer.scores({"mutation": "mine.py:climb"}, [0], games=[1])
        with pytest.raises(stackga.InputError, match="ZeroDivisionError"):
            scorer.scores({"mutation": "mine.py:broken"}, [0])
    assert not logged_runs()
    runs = stackga.benchmark("mine.py:climb", **TINY | {"seeds": 1}).runs
    expected = [run["area"] for run in runs if (run["variant"], run["game"]) == ("climb", "large")]
    assert [each.area for each in scores] == expected


SEARCH = """
import random
import stackga.registry

def search(problem, mutation="mine.py:nudge"):
    mutate = stackga.registry.load("mutation", mutation)
    held, reply = [0] * len(problem.leader.labels), [0]
    for _ in range(12):
        problem.recommend(held)
        (child,) = mutate(list(held))
        before, after = problem.payoffs([held, child], reply)[0][:, 0]
        held = child if after > before else held
"""
NUDGE = """
def nudge(individual):
    individual[random.randrange(len(individual))] = 1
    return (individual,)
"""


def solvers_of(*operators, **more):
    return make_plan(benchmark_spec(operators, suite="suite.yaml", **more)).solvers


def test_every_variant_runs_in_the_solver_that_is_named():
    Path("host.yaml").write_text("solver: {name: bpega_plus, restarts: false}")
    section = {"name": "bpega_plus", "restarts": False}
    for host in (section, "host.yaml", stackga.make_solver("bpega_plus", restarts=False)):
        solvers = solvers_of("mine.py:climb", solver=host)
        assert all(each.items() >= section.items() for each in solvers.values())
        mutations = [each.get("mutation", "").rpartition(":")[2] for each in solvers.values()]
        assert mutations == ["", "climb", "unmutated"]
    assert {each["name"] for each in solvers_of("mine.py:climb").values()} == {"bpega_archive"}


def test_an_operator_is_tried_inside_bpega_plus(cli):
    words = "--solver", "{name: bpega_plus, restarts: false}", "--seeds", 2, "--evaluations", 100
    answer = cli("benchmark", "mine.py:climb", *words, *SMALL)
    assert answer.code == 0
    assert "'bpega_plus' cannot tell operators apart" in " ".join((answer.out + answer.err).split())


def test_an_operator_is_tried_inside_a_function_that_takes_it():
    Path("mine.py").write_text(MINE + NUDGE + SEARCH)
    settings = TINY | {"seeds": 8, "solver": "mine.py:search"}
    found = stackga.benchmark("mine.py:climb", **settings)
    assert [row["verdict"] for row in found.verdicts] == ["better", "worse"]


@pytest.mark.parametrize(
    ("operator", "host", "message"),
    [
        ("creep", "cbbi", "'cbbi' takes no operators"),
        ("two_point", "mine.py:search", "'search' takes no crossover, only mutation"),
        ("creep", "bpega_pluss", "Unknown solver 'bpega_pluss'"),
        ("creep", "{restarts: false}", "solver: needs a name"),
        ("hall_of_fame", "bpega_mixed", "takes no opponents"),
    ],
)
def test_a_solver_that_cannot_host_the_operator_is_refused(cli, operator, host, message):
    Path("mine.py").write_text(MINE + SEARCH)
    answer = cli("benchmark", operator, "--solver", host, *SMALL)
    assert answer.code == 2
    assert message in " ".join(answer.err.split())


def test_a_function_of_a_problem_is_an_entrant_with_the_suites_budget():
    def top(problem, level=3):
        assert problem.max_evaluations == 400
        problem.recommend([level] * len(problem.leader.labels))

    entrants = top, partial(top, level=0), stackga.make_solver(top, level=1)
    found = stackga.benchmark(*entrants, **TINY | {"seeds": 8})
    assert [row["verdict"] for row in found.verdicts[:3]] == ["better", "worse", "worse"]

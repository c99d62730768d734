import csv
import io
import json
from pathlib import Path

import pytest

import stackga
from support.store import artifact, logged_runs

ODD_NAME = "=1+1 [b]_%"
SPEC = f"""
game: {{name: mine.py:game}}
solver: {{name: bpega, leader_population: 4, follower_population: 4}}
sweep: {{game.cost: [0.3, 0.6]}}
compare:
  seeds: 2
  evaluations: 60
  variants:
    stock: {{}}
    "{ODD_NAME}": {{mutation: mine.py:zero}}
"""
MINE = """
from pathlib import Path

import stackga

def game(cost):
    def payoff(guards, raids):
        return -float(((2 - guards) * raids) @ [8, 5, 3, 2, 1])

    players = [stackga.BudgetPlayer("abcde", 3, each) for each in (cost, 0.5)]
    return stackga.FunctionGame(payoff, *players, zero_sum=True)

def zero(individual):
    if Path("stop").exists():
        raise KeyboardInterrupt
    individual[-1] = 0
    return (individual,)

def broken(individual):
    return 1 / 0
"""


@pytest.fixture(autouse=True)
def files(workdir, no_images):
    Path("spec.yaml").write_text(SPEC)
    Path("mine.py").write_text(MINE)


def figures(found):
    """All that does not depend on the clock or the store."""
    varying = ("seconds", "mean_seconds", "run_id")
    tables = (found[name] for name in ("summary", "tests", "games", "runs"))
    return [{k: v for k, v in row.items() if k not in varying} for rows in tables for row in rows]


def test_everything_is_logged_and_saved(cli):
    answer = cli("compare", "spec.yaml", "--json")
    found = answer.json
    (parent,), cells = logged_runs("comparison"), logged_runs("cell")
    assert (answer.code, parent.info.status, len(cells)) == (0, "FINISHED", 2 * (1 + 2 * 2))
    assert json.loads(artifact(parent.info.run_id, "comparison.json")) == found
    assert parent.data.metrics["mean_regret/stock"] == found["summary"][0]["mean_regret"]
    charts = json.loads(artifact(parent.info.run_id, "plots/charts.json"))["charts"]
    assert [chart["name"] for chart in charts] == [
        "convergence",
        "ecdf",
        "regret_ecdf",
        "targets_ecdf",
        "beliefs",
        "ranks",
    ]

    logged = {run.info.run_id: run.data.metrics for run in cells}
    for run in found["runs"]:
        game = stackga.make_game("mine.py:game", cost=float(run["game"].partition("=")[2]))
        solver = found["settings"]["solvers"][run["variant"]]
        alone = stackga.make_solver(solver["name"], **solver).solve(game, run["seed"])
        regret = stackga.make_solver("cbbi").solve(game).leader.utility - alone.leader.utility
        assert run["regret"] == logged[run["run_id"]]["compare.regret"] == regret
        assert run["evaluations"] == alone.evaluations <= 60

    (folder,) = Path("results").iterdir()
    rows = list(csv.DictReader(io.StringIO(artifact(parent.info.run_id, "summary.csv"))))
    assert [row["variant"] for row in rows] == ["stock", f"'{ODD_NAME}"]
    assert r"=1+1 {[}b{]}\_\%" in (folder / "tests.tex").read_text()


def test_the_report_names_each_variant_as_it_was_written(cli):
    answer = cli("compare", "spec.yaml", "--set", "compare.seeds=1")
    assert "2 variants on 2 games and 1 seed, with up to 60 evaluations a run" in answer.out
    assert answer.out.count(ODD_NAME) >= 4


@pytest.mark.slow
def test_workers_and_resuming_change_nothing(cli):
    whole = stackga.compare("spec.yaml")
    assert list(whole.to_dataframe()["runs"]) == [4, 4]
    expected = figures(whole.to_dict())
    assert figures(cli("compare", "spec.yaml", "--json", "--workers", 2).json) == expected

    Path("stop").touch()
    assert "--resume" in cli("compare", "spec.yaml").err
    Path("stop").unlink()
    resumed = cli("compare", "spec.yaml", "--json", "--resume")
    assert "2 runs that were already done" in resumed.err
    assert figures(resumed.json) == expected


@pytest.mark.slow
def test_a_path_that_was_never_logged_is_worked_out_again(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("stackga.studies.compare.run.nested.add_metrics", lambda *_: None)
        first = cli("compare", "spec.yaml", "--json").json
    assert figures(cli("compare", "spec.yaml", "--json", "--resume").json) == figures(first)


def test_a_broken_variant_does_not_lose_the_others(cli):
    broken = "compare.variants.stock.mutation=mine.py:broken"
    answer = cli("compare", "spec.yaml", "--set", broken, "--set", "game.cost=0.3")
    assert answer.code == 2
    assert "'mine.py:broken' raised ZeroDivisionError" in answer.err
    assert "1 variant on 1 game" in answer.out
    assert "keep these variants out of every figure: stock" in answer.out


def test_nothing_to_compare_is_one_clear_error(cli):
    both = ["--set", "solver.mutation=mine.py:broken", "--set", "compare.seeds=1"]
    Path("mine.py").write_text(f"{MINE}\nzero = broken")
    answer = cli("compare", "spec.yaml", *both)
    assert (answer.code, answer.out) == (2, "")
    assert "4 runs failed, which leaves nothing to compare" in answer.err
    assert logged_runs("comparison")[0].info.status == "FAILED"

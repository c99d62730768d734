import csv
import shutil

import pandas as pd
import pytest
import yaml

import stackga
from experiments.paper.__main__ import main
from experiments.paper.runs import SPECS, Runs
from experiments.paper.studies import bpega, robust, surfaces
from stackga.running.spec.cells import cells_of
from stackga.running.spec.source import load_spec
from stackga.studies.logged.charts import charts_of
from support.store import artifact, logged_runs


@pytest.fixture
def specs(workdir):
    """A copy of the specs, beside an empty store in the working directory."""
    return shutil.copytree(SPECS, workdir / "specs")


def narrow(path, axes):
    spec = yaml.safe_load(path.read_text("utf-8"))
    spec["sweep"] |= {key: values for key, values in axes.items() if key in spec["sweep"]}
    path.write_text(yaml.safe_dump(spec, sort_keys=False), "utf-8")


def surface(*utilities):
    """For γa = 0.1, 1 and, changing faster, γd = 0.1, 1."""
    costs = {"gamma_a": [0.1, 0.1, 1, 1], "gamma_d": [0.1, 1, 0.1, 1]}
    return pd.DataFrame({**costs, "follower_utility": utilities, "status": "optimal"})


@pytest.mark.parametrize("path", sorted(SPECS.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_spec_is_a_sweep_with_a_valid_solver(path):
    cells = cells_of(load_spec(path))
    assert len(cells) > 1
    solver = cells[-1].solver
    settings = {"name": solver} if isinstance(solver, str) else dict(solver)
    assert isinstance(stackga.make_solver(settings.pop("name"), **settings), stackga.Solver)


def test_a_step_against_the_trend_is_counted():
    assert surfaces.trends("", surface(0.5, 0.6, 0.3, 0.4)).holds
    broken = surfaces.trends("", surface(0.5, 0.6, 0.3, 0.7))
    assert broken.verdict == "no"
    assert broken.measured.startswith("1 of 4 steps")


def test_a_collapse_at_equal_costs_refutes_the_paper():
    assert surfaces.collapse("", surface(0.5, 1, 0.3, 0.4)).verdict == "yes"
    assert surfaces.collapse("", surface(1, 1, 0.3, 0.4)).verdict == "no"


def test_a_mismatch_that_rises_with_the_estimate_is_named():
    def claim(*mismatches):
        columns = {"estimate": [0.3, 0, 0.15], "details.mismatch_percent": mismatches}
        return robust.improvement(pd.DataFrame({**columns, "gamma_a": 0.3, "gamma_d": 1}))

    assert claim(0, 20, 20).verdict == "yes"
    assert claim(0, 10, 70).verdict == "no"
    assert "from 10% to 70% as the estimate reaches 0.15" in claim(0, 10, 70).measured


@pytest.mark.slow
def test_bpega_hits_when_it_ends_on_the_equilibrium_and_only_then(specs, no_images):
    for name in ("bpega-9", "surface-9"):
        narrow(specs / f"{name}.yaml", {"game.gamma_a": [0.45, 0.75], "game.gamma_d": [1.05]})
    runs = Runs(specs)
    cells = bpega.judged(runs.table("bpega-9"), runs.table("surface-9"))
    equilibria = runs.table("surface-9").set_index("gamma_a").result
    for cell in cells.itertuples():
        ended, best = cell.result.details["unaudited"], equilibria[cell.gamma_a]
        assert cell.hit == (
            ended["leader"]["strategy"] == best.leader.strategy
            and ended["follower"]["strategy"] == best.follower.strategy
        )
    assert set(cells.hit) == {True, False}


def test_a_failed_cell_stops_the_study(specs, capsys):
    narrow(specs / "surface-9.yaml", {"game.gamma_a": [1, -1], "game.gamma_d": [1]})
    assert main(["grids", "--specs", str(specs)]) == 2
    assert "gamma_a" in capsys.readouterr().err
    assert not (specs.parent / "results" / "paper").exists()


def test_an_unknown_study_is_named(capsys):
    assert main(["surface"]) == 2
    assert "Did you mean 'surfaces'" in capsys.readouterr().err


@pytest.mark.slow
def test_every_study_runs_from_narrowed_specs(specs, capsys):
    axes = {
        "game.gamma_a": [0.75, 1.5],
        "game.gamma_d": [0.225, 0.45, 0.75, 1.05, 1.5],
        "solver.gamma_a_est": [0, 0.45],
        "seed": [0, 1],
    }
    for path in specs.iterdir():
        few = {"game.gamma_d": [0.75, 1.5]} if path.stem.endswith(("-39", "regret-9")) else {}
        narrow(path, axes | few)
    assert main(["--specs", str(specs), "--workers", "1"]) == 0

    folder = specs.parent / "results" / "paper"
    (report,) = logged_runs("report")
    names = [chart.name for chart in charts_of(report.info.run_id)]
    assert len(names) == 10
    assert all((folder / f"{name}.{kind}").is_file() for name in names for kind in ("png", "pdf"))
    text = (folder / "claims.md").read_text("utf-8")
    assert text == artifact(report.info.run_id, "claims.md")
    assert text in capsys.readouterr().out
    assert "nan" not in text
    with (folder / "claims.csv").open(encoding="utf-8") as table:
        verdicts = {row["paper"].split(":")[0]: row["holds"] for row in csv.DictReader(table)}
    assert verdicts["Theorem 1(a)"] == "yes"
    assert len(logged_runs("sweep")) == len(list(specs.iterdir()))

import io
from pathlib import Path

import pytest
from PIL import Image

import stackga
from stackga.output.plots.artifacts import CHART_DATA
from stackga.studies.logged.charts import charts_of
from support.games import TableGame
from support.store import client, logged_runs

pytestmark = pytest.mark.usefixtures("workdir")

GRID = {"name": "cbsg", "grid": "ieee9", "attack_caps": 1.5}
COSTS = {"game.gamma_a": [0.3, 0.75], "game.gamma_d": [0.45, 1.5]}


def names(answer):
    assert answer.code == 0, answer.err
    return sorted(Path(line).name for line in answer.out.splitlines() if Path(line).is_file())


def test_a_run_is_drawn_in_each_format_as_it_was_logged(cli, workdir):
    run_id = stackga.run({"game": TableGame(3), "solver": "cbbi", "experiment": "two"}).run_id
    answer = cli("plot", run_id, "--format", "PDF,svg", "--format", "png")
    assert names(answer) == ["strategies.pdf", "strategies.png", "strategies.svg"]
    folder = workdir / "results" / f"two-{run_id[:8]}"
    assert (folder / "strategies.pdf").read_bytes().startswith(b"%PDF")
    assert b"<svg" in (folder / "strategies.svg").read_bytes()
    (logged,) = (workdir / "mlartifacts").rglob("strategies.png")
    assert (folder / "strategies.png").read_bytes() == logged.read_bytes()


def test_the_width_and_the_folder_can_be_chosen(cli):
    run_id = stackga.run({"game": TableGame(3), "solver": "cbbi"}).run_id
    answer = cli("plot", run_id, "--width", 3.5, "--output", "my figures/é", "--json")
    assert answer.json == {"run_id": run_id, "files": [str(Path("my figures/é/strategies.png"))]}
    image = Image.open(io.BytesIO(Path(answer.json["files"][0]).read_bytes()))
    assert image.width / image.info["dpi"][0] == pytest.approx(3.5, abs=0.01)


@pytest.mark.usefixtures("no_images")
class TestCharts:
    def test_a_cell_gets_the_charts_of_a_single_run(self):
        spec = {"game": GRID, "solver": {"name": "bpega", "generations": 3}}
        single, (cell,) = stackga.run(spec), stackga.run({**spec, "sweep": {"seed": [0]}})
        alone, nested = ({c.name: c for c in charts_of(r.run_id)} for r in (single, cell))
        assert list(alone) == list(nested)
        assert list(alone) == ["strategies", "stress", "network", "pv_curves", "convergence"]
        assert nested["stress"].series == alone["stress"].series
        fitness = [
            {
                panel.y_label: list(panel.curves["best"].y)
                for panel in each["convergence"].panels[:2]
            }
            for each in (alone, nested)
        ]
        assert fitness[0] == fitness[1]

    def test_a_changed_file_is_not_drawn_as_if_it_were_the_runs(self, workdir):
        caps = workdir / "caps.csv"
        caps.write_text("bus,pu\n4,2\n5,2\n6,2\n8,2\n")
        game = {**GRID, "compensation_caps": "caps.csv"}
        spec = {"game": game, "solver": "cbbi"}
        single, (cell,) = stackga.run(spec), stackga.run({**spec, "sweep": {"seed": [0]}})
        assert len(charts_of(cell.run_id)) == 4
        caps.write_text("bus,pu\n4,1\n5,1\n6,1\n8,1\n")
        with pytest.warns(UserWarning, match="caps.csv has changed"):
            assert [chart.name for chart in charts_of(cell.run_id)] == ["strategies"]
        assert len(charts_of(single.run_id)) == 4

    def test_an_inner_solve_gets_its_strategies_and_curves(self):
        stackga.run({"game": GRID, "solver": {"name": "rd", "inner": "bpega"}})
        (inner,) = logged_runs("inner")
        assert [c.name for c in charts_of(inner.info.run_id)] == ["strategies", "convergence"]

    def test_any_column_of_a_sweep_can_be_drawn(self, cli):
        sweep = stackga.run({"game": GRID, "solver": "cbbi", "sweep": COSTS})
        (chart,) = charts_of(sweep.run_id, ["details.index.attacked"])
        indices = [result.details["index"]["attacked"] for result in sweep]
        assert chart.panels[0].values == [indices[::2], indices[1::2]]
        answer = cli("plot", sweep.run_id, "--measure", "evaluation")
        assert answer.code == 2
        assert "Did you mean 'evaluations'" in answer.err
        assert "is no sweep" in cli("plot", sweep[0].run_id, "--measure", "seconds").err

    def test_an_interrupted_sweep_is_drawn_as_far_as_it_came(self):
        class Impatient(stackga.Observer):
            def on_progress(self, done, total, task):
                if (done, task) == (3, "cells"):
                    raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            stackga.run({"game": GRID, "solver": "cbbi", "sweep": COSTS}, observer=Impatient())
        with pytest.warns(UserWarning, match="only 3 of its 4 cells"):
            chart = charts_of(logged_runs("sweep")[0].info.run_id)[0]
        assert [value > 0 for row in chart.panels[0].values for value in row].count(True) == 3

    def test_an_interrupted_run_gets_its_answer_or_else_its_curves(self, workdir):
        def impatient(step, metrics):
            if step == 2:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            stackga.run({"game": GRID, "solver": "bpega"}, observer=impatient)
        run_id = logged_runs()[0].info.run_id
        assert {"network", "convergence"} <= {chart.name for chart in charts_of(run_id)}
        (workdir / "mlartifacts" / run_id / "artifacts/result.json").unlink()
        with pytest.warns(UserWarning, match="KILLED, so only its curves"):
            (chart,) = charts_of(run_id)
        assert chart.name == "convergence"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "There is no run 'abc'"),
        (["--format", "pfd"], "Unknown format 'pfd'"),
        (["--width", "nan"], "width is from 3 to 30 inches"),
    ],
)
def test_bad_arguments_are_named(cli, words, cause):
    answer = cli("plot", "abc", *words)
    assert (answer.code, answer.out) == (2, "")
    assert cause in answer.err


@pytest.mark.usefixtures("no_images")
def test_a_file_in_the_way_and_damaged_data_are_named(cli, workdir, monkeypatch):
    run_id = stackga.run({"game": TableGame(3), "solver": "cbbi"}).run_id
    monkeypatch.setattr("stackga.output.plots.artifacts.images", lambda *arguments: {})
    assert "Cannot write to mlflow.db" in cli("plot", run_id, "--output", "mlflow.db").err
    client().log_text(run_id, "{", CHART_DATA)
    answer = cli("plot", run_id)
    assert answer.code == 2
    assert "damaged" in answer.err

"""How results look in a notebook, and runs in MLflow."""

import pytest

import stackga
from stackga.output.markup import sections_markdown
from stackga.output.tracking.server import landing_page
from stackga.output.tracking.store import Store
from stackga.output.tracking.views import STUDIES_FILTER
from stackga.presentation import Section
from stackga.result import Play, Result
from support.duel import Duel
from support.specs import duel_spec
from support.store import client, logged_runs

pytestmark = pytest.mark.usefixtures("no_images")


class Doubtful(Duel):
    def analyse(self, result, seed):
        return {"alerts": ["The wall is paper."]} if self.prize > 1 else {}


def test_a_large_result_has_a_short_repr_and_safe_html():
    play = Play({f"<b>{number}": 1 for number in range(500)}, 1, -2)
    result = Result(play, play, "bounded", (-2, -1), details={"long": [0] * 999})
    assert repr(result).startswith("<Result bounded in [-2, -1]: leader -2 {<b>0: 1, ")
    assert len(repr(result)) < 200
    assert "<td>&lt;b&gt;0</td>" in result._repr_html_()
    assert "<b>" not in result._repr_html_()


def test_markdown_takes_no_text_for_markup():
    text = sections_markdown([Section("T", ["[a](b) <i> gamma_a"], ["x|y"], [["*1*"]])])
    assert text == "**T**\n\n| x\\|y |\n| --- |\n| \\*1\\* |\n\n\\[a\\](b) &lt;i> gamma_a"


def test_a_result_is_plotted_with_its_runs_curves_or_without_a_store(workdir, monkeypatch):
    result = stackga.solve(Duel(), "support.duel:Guess")
    assert list(result.plot("convergence").axes[0].lines[0].get_ydata()) == [0, 0.5, 1]
    (workdir / "elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert len(result.plot().axes) == 2
    with pytest.raises(stackga.InputError, match="Unknown plot 'convergence'"):
        result.plot("convergence")


def test_a_sweep_in_a_notebook(workdir):
    sweep = stackga.run(duel_spec(workdir, sweep={"game.prize": [0, 1, 3]}))
    assert repr(sweep) == "<Sweep of 3 cells over game.prize: 3 proven optimal>"
    assert sweep._repr_html_().count("<td>optimal</td>") == 3
    assert list(sweep.plot("leader_utility").axes[0].lines[0].get_ydata()) == [0, -1, -2]


def test_a_games_alert_comes_first(cli, workdir):
    spec = duel_spec(workdir, game=f"{__name__}:Doubtful")
    assert cli("run", spec).out.startswith("Warning\n  The wall is paper.\n")
    assert "paper" in logged_runs()[0].data.tags["mlflow.note.content"].splitlines()[0]
    assert "Warning" not in cli("run", spec, "--set", "game.prize=1").out
    swept = cli("run", spec, "--set", "sweep={game.prize: [1, 2, 3]}").out.splitlines()
    assert swept[1] == "  At game.prize=2: The wall is paper. 1 more cells have a warning."


def test_studies_have_names_of_their_own_and_verdicts(workdir):
    for keys in [{"seed": 3}] * 3 + [{"sweep": {"game.prize": [1, 2, 3]}}]:
        stackga.run(duel_spec(workdir, **keys))
    experiment = logged_runs()[0].info.experiment_id
    studies = client().search_runs([experiment], STUDIES_FILTER)[::-1]
    assert [(run.info.run_name, run.data.tags["stackga.verdict"]) for run in studies] == [
        ("cbbi on Duel: seed=3", "proven optimal"),
        ("cbbi on Duel #2: seed=3", "proven optimal"),
        ("cbbi on Duel #3: seed=3", "proven optimal"),
        ("prize 1..3: cbbi on Duel", "3 proven optimal"),
    ]
    assert landing_page(Store()).startswith(f"/#/experiments/{experiment}/runs?viewStateShareKey")
    stackga.solve(Duel(), "cbbi", experiment="another")
    assert landing_page(Store()).startswith("/#/compare-experiments/")


def test_a_curve_is_under_its_plain_key_and_in_the_folder_that_is_drawn_first(workdir):
    run_id = stackga.solve(Duel(), "support.duel:Guess").run_id
    for key in ("draw", "curves/draw"):
        assert [point.value for point in client().get_metric_history(run_id, key)] == [0, 0.5, 1]

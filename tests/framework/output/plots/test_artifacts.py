import json
import math

import pytest

from stackga import InputError, make_solver
from stackga.output.plots.artifacts import CHART_DATA, chart_files, images, run_files
from stackga.output.plots.runs import convergence_charts
from stackga.output.plots.storage import dump_charts, load_charts
from stackga.presentation import Bars, Boxes
from support.games import TableGame

FORMAT_1 = """{"format_version": 1, "charts": [{"kind": "panels", "name": "all", "title": "",
 "note": "", "panels": [
  {"kind": "bars", "name": "a", "title": "", "x_label": "", "y_label": "", "categories": ["4"],
   "series": {"s": [1]}, "thresholds": {"t": 2}, "baseline": "s"},
  {"kind": "boxes", "name": "b", "title": "", "x_label": "", "y_label": "", "samples": {"s": [1]}},
  {"kind": "network", "name": "c", "title": "", "nodes": ["1", "2"], "edges": [["1", "2"]],
   "leader": {"1": 1}, "follower": {}, "landmarks": ["2"], "legend": ["l", "f", "g"]},
  {"kind": "lines", "name": "d", "title": "", "x_label": "", "y_label": "", "curves": {"s": {
   "x": [0, 1], "y": [null, 1], "low": [], "high": [], "unproven": [1], "failed": [0]}},
   "thresholds": {}, "steps": true, "log_x": false, "categories": []},
  {"kind": "heat_map", "name": "e", "title": "", "x_label": "", "y_label": "", "value_label": "",
   "columns": ["1"], "rows": ["2"], "values": [[3]], "unproven": [[0, 0]], "failed": []}]}]}"""


def boxes(name):
    return Boxes(name, "", "", "", {"s": [1, 2, math.inf]})


def test_a_game_without_charts_gets_its_strategies_drawn():
    game = TableGame(3)
    result = make_solver("cbbi").solve(game)
    files = run_files(game, result, {})
    assert set(files) == {CHART_DATA, "plots/strategies.png"}
    leader = load_charts(files[CHART_DATA])[0].panels[0]
    assert dict(zip(leader.categories, leader.series[""], strict=True)) == result.leader.strategy


def test_a_games_own_charts_and_the_curves_are_drawn():
    game = TableGame(3)
    game.charts = lambda result: [Bars("mine", "", "", "", ["u"], {"": [result.leader.utility]})]
    files = run_files(game, make_solver("cbbi").solve(game), {"gap": [(0, 2), (1, 1)]})
    assert set(files) == {CHART_DATA, "plots/mine.png", "plots/convergence.png"}


def test_related_curves_share_a_panel():
    names = ["evaluations", "leader_best_fitness", "leader_mean_fitness", "leader_diversity"]
    names += ["follower_diversity", "lower_bound", "upper_bound"]
    (chart,) = convergence_charts({name: [(1, 5.0), (0, 4.0)] for name in names})
    assert {panel.y_label: list(panel.curves) for panel in chart.panels} == {
        "Leader's fitness": ["best", "mean"],
        "Leader's utility": ["lower bound", "upper bound"],
        "Diversity": ["leader", "follower"],
        "Evaluations": [""],
    }
    assert chart.panels[0].curves["best"].y == (4, 5)


def test_fitness_is_drawn_against_the_results_utility():
    result = make_solver("cbbi").solve(TableGame(3))
    (chart,) = convergence_charts({"follower_best_fitness": [(0, 9.0), (1, 9.0)]}, result)
    assert chart.panels[0].thresholds == {"result": result.follower.utility}


def test_stored_data_draws_the_logged_image_again():
    files = chart_files([boxes("mu")])
    assert json.loads(files[CHART_DATA])["charts"][0]["samples"] == {"s": [1, 2, None]}
    assert images(load_charts(files[CHART_DATA]), "png") == {"mu.png": files["plots/mu.png"]}


def test_format_1_still_reads_and_draws():
    charts = load_charts(FORMAT_1.encode())
    assert json.loads(dump_charts(charts)) == json.loads(FORMAT_1)
    assert list(images(charts, "svg")) == ["all.svg"]


def test_names_can_neither_leave_the_folder_nor_collide():
    assert list(images([boxes("../Up"), boxes("up")], "svg")) == ["up.svg", "up_2.svg"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'{"format_version": 2}', "format 2.*Upgrade"),
        (b"{", "damaged"),
        (b"[]", "damaged"),
        (b'{"format_version": 1, "charts": [{"kind": "pie"}]}', "damaged"),
    ],
)
def test_unreadable_data_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        load_charts(data)


def test_something_that_is_no_chart_is_refused():
    with pytest.raises(InputError, match="not dict"):
        chart_files([{"name": "x"}])


def test_a_belief_is_drawn_against_what_the_answer_secures():
    result, names = make_solver("bpega").solve(TableGame(3)), ["answer_utility"]
    names += [f"leader_{word}_children" for word in "abcdef"] + ["leader_mean_distance"]
    (chart,) = convergence_charts({name: [(0, 9.0), (1, 8.0)] for name in names}, result)
    belief, distance = chart.panels[:2]
    assert ([*belief.curves], belief.thresholds) == (
        ["believed"],
        {"secured": result.leader.utility},
    )
    assert (distance.y_label, [*distance.curves]) == ("Mean distance", ["leader"])

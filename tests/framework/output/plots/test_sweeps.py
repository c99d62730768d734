import itertools

import numpy as np
import pandas as pd

from stackga.output.plots.sweeps import sweep_charts


def sweep(value, **axes):
    table = pd.DataFrame(itertools.product(*axes.values()), columns=list(axes))
    table["follower_utility"] = [float(value(*cell)) for cell in itertools.product(*axes.values())]
    table["leader_utility"] = -table["follower_utility"]
    table["status"] = "optimal"
    return table


def test_two_axes_give_a_heat_map_in_rising_order():
    table = sweep(lambda a, d: 10 * a + d, a=[3, 1, 2], d=[2, 1])
    (chart,) = sweep_charts(table.sample(frac=1, random_state=0), ["a", "d"])
    (heat_map,) = chart.panels
    assert (heat_map.x_label, heat_map.columns, heat_map.rows) == ("a", [*"123"], [*"12"])
    assert heat_map.values == [[11, 21, 31], [12, 22, 32]]
    assert chart.note == ""


def test_seeds_are_averaged_and_the_figure_says_so():
    table = sweep(lambda a, seed: a + seed, a=[0.5, 1.5], seed=[0, 1, 5])
    (chart,) = sweep_charts(table, ["a", "seed"])
    curve = chart.panels[0].curves[""]
    assert (curve.x, curve.y) == ([0.5, 1.5], [2.5, 3.5])
    assert (curve.low, curve.high) == ([0.5, 1.5], [5.5, 6.5])
    assert "Mean over 3 seeds" in chart.note


def test_seeds_alone_are_shown_one_by_one():
    (chart,) = sweep_charts(sweep(lambda a, seed: seed, a=[1], seed=[4, 2]), ["a", "seed"])
    assert chart.panels[0].categories == ["4", "2"]
    assert chart.panels[0].curves[""].y == [4, 2]
    assert chart.note == ""


def test_further_axes_become_panels():
    solvers = ["cbbi", {"name": "bpega"}]
    table = sweep(lambda solver, a, d: solver == "cbbi", solver=solvers, a=[1, 2], d=[1, 2])
    (chart,) = sweep_charts(table, ["solver", "a", "d"])
    assert [each.title for each in chart.panels] == ["solver = cbbi", "solver = {'name': 'bpega'}"]
    assert [np.mean(each.values) for each in chart.panels] == [1, 0]


def test_panels_that_are_left_out_are_counted():
    table = sweep(lambda *_: 1, a=range(14), b=range(14), c=range(13))
    (chart,) = sweep_charts(table, ["a", "b", "c"])
    assert len(chart.panels) == 12
    assert "first 12 of 13" in chart.note


def test_failed_and_unproven_cells_are_marked():
    table = sweep(lambda a, d: a, a=[1, 2, 3], d=[1, 2])
    table.loc[1, "status"] = "bounded"
    table.loc[4, ["status", "leader_utility", "follower_utility"]] = "failed", np.nan, np.nan
    (heat_map,) = sweep_charts(table, ["a", "d"])[0].panels
    assert (heat_map.unproven, heat_map.failed) == ([(1, 0)], [(0, 2)])
    assert np.isnan(heat_map.values[0][2])


def test_a_general_sum_game_gets_a_figure_for_each_player():
    table = sweep(lambda a: a, a=[1, 2]).assign(leader_utility=7)
    assert [each.name for each in sweep_charts(table, ["a"])] == [
        "follower_utility",
        "leader_utility",
    ]

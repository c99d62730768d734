"""The published measures, against values by hand, SciPy, Demšar's table and iohinspector."""

import numpy as np
import pytest
from scipy import stats

from stackga import InputError
from stackga.output.plots.ranks import joined
from stackga.studies.compare.analyse.measures import area_over_curve, targets, times_to_targets
from stackga.studies.compare.analyse.ranks import friedman
from stackga.studies.compare.present.charts import comparison_charts
from support.trials import compared, design

SPAN = (1e-4, 1.0)
# With an optimum of 10, the relative regrets are 1, 0.01, 0.1 and 0.001.
DROPS = [(11, 0), (21, 9.9), (31, 9), (51, 9.99), (100, 9.99)]
LATE = [(1, -90), (91, 10), (100, 10)]


def test_an_answer_that_is_dropped_does_not_count():
    spent, regrets = np.array([11.0, 21, 31, 51]), np.array([1, 0.01, 0.1, 0.001])
    times = times_to_targets(spent, regrets, [1, 0.1, 0.01, 1e-4])
    np.testing.assert_equal(times, [11, 21, 51, np.nan])
    assert area_over_curve(spent, regrets, 100, SPAN) == pytest.approx(0.3 * 0.25 + 0.5 * 0.75)


@pytest.mark.parametrize(("spent", "regret", "area"), [(0, 0, 1), (1, 5, 0), (101, 0, 0)])
def test_the_area_lies_between_0_and_1(spent, regret, area):
    assert area_over_curve(np.array([spent], float), np.array([regret]), 100, SPAN) == area


def test_the_ecdf_counts_every_run_and_target():
    assert targets(SPAN)[[0, 10, -1]] == pytest.approx([1, 0.1, 1e-4])
    charts = {
        each.name: each for each in comparison_charts(design({"a": [[DROPS, LATE]], "b": [[0, 0]]}))
    }
    curve = charts["targets_ecdf"].panels[0].curves["a"]
    at = dict(zip(curve.x, curve.y, strict=True))
    assert (min(at), at[21], at[100]) == (21, 11 / 82, (31 + 41) / 82)


def test_friedmans_test_allows_for_ties():
    values = np.random.default_rng(0).integers(4, size=(14, 4))
    found, expected = (
        friedman(stats.rankdata(values, axis=1), 0.95),
        stats.friedmanchisquare(*values.T),
    )
    assert (found["statistic"], found["p_value"]) == pytest.approx(tuple(expected))
    assert found["critical_difference"] == pytest.approx(
        2.569 * np.sqrt(4 * 5 / (6 * 14)), abs=1e-3
    )


def test_ranks_are_by_game():
    found = compared({"a": [[9], [9], [-99]], "b": [[8], [9], [8]], "c": [[7], [7], [7]]})
    assert [row["mean_rank"] for row in found.summary] == pytest.approx([5.5 / 3, 1.5, 8 / 3])
    assert found.friedman["games"] == 3
    assert compared({"a": [[1], [1]], "b": [[1], [1]]}).friedman["p_value"] == 1
    assert compared({"a": [[1]], "b": [[2]]}).friedman is None


def test_a_bar_joins_each_longest_group():
    assert joined([1, 1.5, 2, 2.75, 5], 1) == [(1, 2), (2, 2.75)]


def test_iohinspector_reads_the_export_and_finds_our_figures(tmp_path):
    import iohinspector

    odd = "../1+1 é"
    found = compared({"a": [[DROPS, LATE], [LATE, LATE]], odd: [[9, 8], [DROPS, 7]]})
    manager = iohinspector.DataManager()
    manager.add_folder(str(found.to_iohprofiler(tmp_path / "ioh")))
    table = manager.load(monotonic=False, include_meta_data=True).to_pandas()
    runs = table.groupby(["algorithm_name", "function_name", "run_id"])
    assert len(runs) == len(found.runs) == 8
    for run in found.runs:
        path = runs.get_group((run["variant"], run["game"], run["seed"] + 1))
        assert path["raw_y"].iloc[-1] == pytest.approx(run["regret"] / 10)
        best = path.set_index("evaluations")["raw_y"].cummin().reindex(range(1, 101)).ffill()
        assert np.mean(-np.log10(best.clip(*SPAN)) / 4) == pytest.approx(run["area"])
    with pytest.raises(InputError, match="not empty"):
        found.to_iohprofiler(tmp_path / "ioh")

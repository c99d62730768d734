"""Tables from trials whose figures can be worked out by hand."""

import pytest

from stackga.studies.compare.present.charts import comparison_charts
from support.trials import compared, design, trial


def notes(comparison):
    return " ".join(comparison.notes)


WANDERING = [
    [(10, 10), (20, 7), (30, 10), (100, 10)],
    [(10, 10), (80, 6)],
    [(10, 4), (50, 10 - 1e-12), (60, 10)],
    [(20, 2), (100, 9)],
]


def test_the_summary_counts_a_hit_only_from_when_it_holds():
    found = compared({"a": [WANDERING], "b": [[0] * 4]})
    a, b = found.summary
    assert [run["evaluations_to_target"] for run in found.runs[:4]] == [30, None, 50, None]
    assert (a["mean_regret"], a["median_regret"], a["worst_regret"]) == (1.25, 0.5, 4)
    assert (a["hit_rate"], a["median_evaluations_to_target"]) == (0.5, 40)
    assert (a["expected_evaluations_to_target"], a["mean_evaluations"]) == (130, 85)
    assert (b["hit_rate"], b["expected_evaluations_to_target"], b["regret_low"]) == (0, None, None)
    assert found.notes[0] == "Regret is measured from the proven optimum."


def test_the_charts_show_the_same_runs():
    charts = comparison_charts(design({"a": [WANDERING], "b": [[0] * 4]}))
    mean, reached, ended = (chart.panels[0].curves["a"] for chart in charts[:3])
    at = dict(zip(mean.x, mean.y, strict=True))
    assert min(at) == 20  # Until then, one run has no answer.
    assert (at[20], at[30], at[100]) == (4.25, 3.5, 1.25)
    assert (reached.x, reached.y) == ([30, 30, 50, 100], [0, 0.25, 0.5, 0.5])
    assert (ended.x[:4], ended.y[:4]) == ([0, 0, 1, 4], [0, 0.5, 0.75, 1])


def test_a_target_may_be_relative():
    found = compared(
        {"a": [[-21, -22]], "b": [[-20, -20]]}, -20, -20, regret="relative", target=0.05
    )
    assert [(run["regret"], run["hit"]) for run in found.runs[:2]] == [(0.05, True), (0.1, False)]
    found = compared({"a": [[-2]], "b": [[0]]}, 0, 0, regret="relative")
    assert found.runs[0]["regret"] == 2
    assert "Regret is absolute" in notes(found)


@pytest.mark.parametrize(
    ("optimum", "ceiling", "value", "kind", "note"),
    [
        (5, 9, 9, "optimum", "proven optimum"),
        (5, 12, 12, "bound", "true regret may be lower"),
        (5, None, 9, "best found", "true regret may be higher"),
        (5, 5, 9, "best found", "beat another's upper bound"),
    ],
)
def test_regret_is_from_the_best_that_is_known(optimum, ceiling, value, kind, note):
    found = compared({"a": [[9]], "b": [[6]]}, optimum, ceiling)
    assert (found.games[0]["reference"], found.games[0]["reference_kind"]) == (value, kind)
    assert found.summary[1]["mean_regret"] == value - 6
    assert note in notes(found)


def test_an_unaudited_answer_sets_no_standard():
    found = compared({"a": [[trial(50, audit="none")]], "b": [[trial(6, audit="bounded")]]})
    assert found.games[0]["reference"] == 10
    assert "'a' could not be audited" in notes(found)
    assert "'b' is judged by a proven floor" in notes(found)


def test_copies_of_a_game_add_no_evidence():
    old, new = [1, 2, 3, 4], [5, 7, 9, 10]
    once, often = (compared({"old": [old] * n, "new": [new] * n}) for n in (1, 30))
    assert once.tests[0]["p_value"] == often.tests[0]["p_value"] == 2 / 2**4
    assert once.tests[0]["difference_low"] == pytest.approx(often.tests[0]["difference_low"])
    assert often.tests[0]["verdict"] == "undecided"
    assert "With 4 seeds, even a win on every one" in notes(often)


def test_games_can_be_the_units():
    found = compared({"old": [[1, 2]] * 9, "new": [[9, 0]] * 8 + [[1, 2]]}, paired_by="game")
    assert [found.tests[0][key] for key in ("wins", "ties", "p_value")] == [8, 1, 2 / 2**8]
    assert found.games[0]["regret_high"] > found.games[0]["mean_regret"] == 8.5


def test_the_paired_differences_carry_the_one_verdict():
    quick = [(30, 10), (100, 10)]
    paths = {"better": [[quick] * 10], "base": [[*range(10)]], "same": [[*range(10)]]}
    found = compared(paths, baseline="base", pairs="all")
    rows = [(row["variant"], row["against"], row["verdict"]) for row in found.tests]
    assert rows == 2 * [
        (row["variant"], row["against"], row["verdict"]) for row in (*found.verdicts, *found.pairs)
    ]
    assert [row[2] for row in rows[:3]] == ["better", "undecided", "worse"]
    assert [row["p_holm"] for row in found.tests[:2]] == [6 * 2 / 2**10, 1]
    assert [found.tests[i]["mean_difference"] for i in (0, 3)] == [-5.5, -70]
    assert len(compared(paths, baseline="base").tests) == 4


def test_a_failed_run_takes_its_partners_out_with_it():
    nothing = [None] * 3
    found = compared(
        {"a": [[1, 2, 3], [4, 5, 6]], "b": [[9, None, 9], nothing], "c": [nothing] * 2}
    )
    assert [(row["runs"], row["mean_regret"]) for row in found.summary] == [(2, 8), (2, 1)]
    assert sum(run["counted"] for run in found.runs) == 4
    for gap in ("variants out of every figure: c", "figure: 'g1'", "seeds out of every figure: 1"):
        assert gap in notes(found)
    assert design({"a": [[1, None]], "b": [[None, 1]]}) is None


def test_unequal_spending_is_pointed_out():
    found = compared({"a": [[[(101, 10)]]], "b": [[[(49, 1)]]], "free": [[[(1, 1)]]]})
    assert "'a' went over the budget" in notes(found)
    assert "'b' stopped with over half" in notes(found)
    assert "'free' takes no max_evaluations" in notes(found)
    assert "'free' stopped" not in notes(found)
    assert found.tests[2]["mean_difference"] == 0

"""Effort, against variants that give up."""

import numpy as np
import pytest

from stackga import Comparison
from stackga.studies.compare.analyse.statistics import median_interval
from stackga.studies.compare.present.latex import latex_text
from stackga.studies.compare.present.paper_tables import paper_tables
from support.trials import compared

STEADY = [[(10, 0), (40, 5), (80, 8), (100, 8)]] * 9
QUICK = [[(10, 0), (20, 8), (100, 9)]] * 9
QUITS = [[(5, 5)]] * 9


def efforts(found, name="verdicts"):
    """Each cell of the paper's table, and whether it is bold."""
    (table,) = paper_tables(found)[name]
    place = table.section.columns.index("Effort")
    return [(row[place], (i, place) in table.bold) for i, row in enumerate(table.section.rows)]


def test_a_variant_that_gives_up_has_no_effort_and_is_not_bold():
    paths = {"stock": [STEADY] * 2, "quits": [QUITS] * 2, "quick": [QUICK] * 2}
    found = compared(paths, families="ab", paired_by="run")
    assert [row["evaluations_ratio"] for row in found.verdicts] == [None, pytest.approx(0.25)]
    assert "times the evaluations" not in found.headline
    expected = [("1.00", False), ("not reached", False), ("0.25", True)]
    assert (efforts(found), efforts(found, "families")) == (expected, 2 * expected)
    text = latex_text(paper_tables(found)["verdicts"])
    assert "& not reached &" in text and r"\boldmath$0.25$" in text


def test_a_baseline_that_gives_up_sets_no_target():
    found = compared({"quits": [QUITS], "steady": [STEADY]})
    assert (found.verdict, found.verdicts[0]["evaluations_ratio"]) == ("better", None)
    assert "times the evaluations" not in found.headline
    assert efforts(found) == [("1.00", False), ("no target", False)]


@pytest.mark.parametrize(("missed", "ratio"), [(0, 0.25), (4, 0.25), (5, None), (9, None)])
def test_games_that_were_given_up_count_against_it(missed, ratio):
    found = compared({"stock": [STEADY] * 10, "mine": [QUITS] * missed + [QUICK] * (10 - missed)})
    row = found.verdicts[0]
    assert (row["evaluations_ratio"], row["games_reached"]) == (pytest.approx(ratio), 10 - missed)
    assert (row["evaluations_ratio_high"] is None) == bool(missed)
    assert ("on 4 games it does not get there" in found.headline) == (missed == 4)


def test_a_copy_takes_the_same_effort():
    assert compared({"a": [STEADY], "b": [STEADY]}).verdicts[0]["evaluations_ratio"] == 1


def test_a_stored_loser_is_not_called_quick():
    stored = compared({"stock": [STEADY], "quits": [QUITS]}).to_dict()
    del stored["verdicts"][0]["games_reached"]
    stored["verdicts"][0]["evaluations_ratio"] = 0.15
    assert "times the evaluations" not in Comparison.from_dict(stored).headline


def test_the_interval_of_a_median_is_that_of_the_sign_test():
    assert median_interval(np.arange(1.0, 21), 0.95) == (6, 15)
    assert median_interval(np.arange(5.0), 0.95) == (None, None)

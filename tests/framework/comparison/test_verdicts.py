"""Verdicts and warnings, from made-up runs."""

import json
from pathlib import Path

import numpy as np
import pytest

from stackga import Comparison, InputError
from support.trials import compared, trial

WORDS = ("better", "worse", "equivalent", "undecided")


def runs(seed, shift=0.0, seeds=30):
    return (3 + shift + np.random.default_rng(seed).normal(size=(6, seeds))).tolist()


def study(placebo=-2, **rivals):
    seeds = len(next(iter(rivals.values()))[0])
    paths = {"stock": runs(0, 0, seeds), **rivals, "placebo": runs(9, placebo, seeds)}
    return compared(paths, placebo="placebo", paired_by="run")


@pytest.mark.parametrize(
    ("shift", "seeds", "verdict"),
    [(1, 30, "better"), (-1, 30, "worse"), (0, 30, "equivalent"), (0, 5, "undecided")],
)
def test_the_first_line_holds_one_verdict(shift, seeds, verdict):
    found = study(mine=runs(1, shift, seeds))
    assert found.verdict == found.to_dict()["verdict"] == verdict
    assert [word for word in WORDS if word in found.headline] == [verdict]
    assert (found.verdicts[0]["seeds_needed"] or 0) > seeds or verdict != "undecided"
    assert not found.warnings


def test_rivals_are_corrected_for_each_other_but_not_for_the_placebo():
    mine = runs(1, 0.3)
    alone = compared({"stock": runs(0), "mine": mine}, paired_by="run").verdicts[0]
    assert study(mine=mine).verdicts[0] == alone
    crowded = study(mine=mine, b=runs(0), c=runs(0)).verdicts[0]
    assert crowded["p_different"] == pytest.approx(3 * alone["p_different"])


def test_with_equal_regret_the_quicker_run_wins():
    found = compared({"a": [[[(90, 10)]] * 9], "b": [[[(20, 10)]] * 9], "c": [[[(1, 9.9)]] * 9]})
    assert [row["win_chance"] for row in found.verdicts] == [1, 0]


def test_a_failed_operator_does_not_get_anothers_verdict():
    found = study(mine=[[None] * 30] * 6, other=runs(1, 1))
    assert (found.verdict, found.headline, found.verdicts[0]["variant"]) == (None, "", "other")


def test_a_placebo_that_does_not_lose_draws_a_warning():
    found = study(placebo=0, mine=runs(1))
    (warning,) = found.warnings
    assert "cannot tell operators apart" in warning
    assert warning in found.notes
    assert "see the warning" in found.headline


def counted(unchanged):
    counts = {"children": 9, "unchanged": unchanged, "infeasible": 0, "repeats": 0, "improved": 0}
    return [trial(5, operators={"leader": {"mutation": counts}})] * 9


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ([10] * 9, [10] * 9, "nearly every run ends within 0.1% of the best"),
        ([[(9, 5), (100, 5)]] * 9, [[(9, 5), (100, 5)]] * 9, "hardly any run improves"),
        ([[(30, 5)]] * 9, [[(30, 5)]] * 9, "over half of the budget unspent"),
        (*2 * [[[(5, 0), (9, 9), (100, 5)]] * 9], "an answer that it had dropped"),
        (counted(3), counted(9), "whose mutation never changed anything"),
    ],
)
def test_any_comparison_says_why_it_cannot_tell_operators_apart(first, second, cause):
    (warning,) = compared({"a": [first], "b": [second]}).warnings
    assert "cannot tell operators apart" in warning
    assert cause in warning


def test_a_comparison_opens_from_its_json():
    found = study(mine=runs(1, 1, 3))
    again = Comparison.from_dict(json.loads(json.dumps(found.to_dict())))
    assert (again.to_dict(), again._repr_html_()) == (found.to_dict(), found._repr_html_())
    with pytest.raises(InputError, match="Upgrade"):
        Comparison.from_dict({**found.to_dict(), "format_version": 2})


def test_the_first_releases_json_opens_whole():
    stored = json.loads(Path(__file__).with_name("released.json").read_text())
    found = Comparison.from_dict(stored)
    assert {key: found.to_dict()[key] for key in stored} == stored
    assert "Paired differences" in found._repr_html_()
    assert list(found.to_dataframe()["variant"]) == ["stock", "creep"]
    assert (found.verdict, len(found.to_dataframe("verdicts"))) == (None, 0)


def test_a_notebook_gets_a_short_repr_safe_html_and_figures():
    found = study(**{"<b>": runs(1, 2, 5)})
    assert repr(found) == "<Comparison None: 3 variants, 90 runs; <b> better, placebo worse>"
    assert "&lt;b&gt; is better than stock" in found._repr_html_()
    assert "<b> " not in found._repr_html_()
    assert found.plot("ranks")._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="Did you mean 'convergence'"):
        found.plot("convergance")

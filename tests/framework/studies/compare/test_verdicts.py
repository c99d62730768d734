"""Verdicts and warnings, from made-up runs."""

import json
from pathlib import Path

import numpy as np
import pytest

from stackga import Comparison, InputError
from stackga.output.plots.storage import CHART_DATA, load_charts
from support.trials import compared, trial

WORDS = ("better", "worse", "equivalent", "undecided", "depends")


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


FAMILIES = [name for name in "abcd" for _ in range(5)]


def by_family(*shifts, seed=0, spread=0.0, **rivals):
    """Twenty games in four families, in each of which 'mine' has its own advantage."""
    rng = np.random.default_rng(seed)
    gains = np.repeat(shifts, 5)[:, None] + spread * rng.normal(size=(20, 1))
    stock, mine = rng.normal(size=(2, 20, 6))
    paths = {"stock": stock.tolist(), "mine": (mine + gains).tolist(), **rivals}
    return compared(paths, families=FAMILIES, paired_by="game", confidence=0.98)


def test_a_gain_in_one_family_and_a_loss_in_another_depends():
    found = by_family(2, 0, 0, -2)
    row = found.verdicts[0]
    assert (found.verdict, row["better_in"], row["worse_in"]) == ("depends", ["a"], ["d"])
    assert [word for word in WORDS if word in found.headline] == ["depends"]
    assert all(part in found.headline for part in ("ahead on a (", "behind on d (", "20 games"))
    ends = [(r["win_chance_low"], r["win_chance_high"]) for r in found.families[1::2]]
    assert [(low > 0.5) - (high < 0.5) for low, high in ends] == [1, 0, 0, -1]
    assert {test["verdict"] for test in found.tests} == {"depends"}


def test_a_gain_in_one_family_alone_is_named_but_is_no_verdict():
    found = by_family(3, 0, 0, 0, seed=1)
    assert found.verdict == "undecided"
    assert "It is ahead on a (" in found.headline


def test_many_seeds_do_not_make_up_for_games_that_disagree():
    rng = np.random.default_rng(0)
    stock, mine = rng.normal(size=(2, 8, 60))
    paths = {"stock": stock.tolist(), "mine": (mine + np.c_[[1.5] * 5 + [-1] * 3]).tolist()}
    assert compared(paths, paired_by="run").verdict == "better"
    found = compared(paths, paired_by="game")
    assert (found.verdict, found.verdicts[0]["games_ahead"]) == ("undecided", 5)
    assert "More games would settle it" in found.headline


@pytest.mark.parametrize("seed", range(3))
def test_intervals_and_the_rank_diagram_agree_with_the_verdicts(seed):
    others = np.random.default_rng(seed + 9).normal([[[0.3]], [[-0.45]]], size=(2, 20, 6)).tolist()
    found = by_family(*[0.4] * 4, seed=seed, spread=0.2, up=others[0], down=others[1])
    apart = load_charts(found.attachments[CHART_DATA])[-1].panels[0].told_apart
    ranks = {row["variant"]: row["mean_rank"] for row in found.summary}
    for row in found.verdicts:
        side = (row["win_chance_low"] > 0.5) - (row["win_chance_high"] < 0.5)
        assert side == {"better": 1, "worse": -1}.get(row["verdict"], 0)
        assert ([row["variant"], "stock"] in apart) == bool(side) == (row["p_different"] <= 0.02)
        assert side * (ranks["stock"] - ranks[row["variant"]]) >= 0


def test_the_effect_is_given_as_a_share_of_the_evaluations():
    slow, fast = [(10, 0), (100, 8)], [(10, 0), (60, 8), (100, 9)]
    found = compared({"stock": [[slow] * 9], "mine": [[fast] * 9]})
    assert "reaches stock's final regret in 0.6 times the evaluations" in found.headline
    found = compared({"stock": [[[(10, 0), (60, 8), (100, 8)]] * 9], "mine": [[slow] * 9]})
    assert "To reach the same regret it takes 1.7 times the evaluations" in found.headline


def test_it_is_said_when_wins_and_mean_regret_disagree():
    found = compared({"stock": [[5] * 20], "mine": [[6] * 19 + [-90]]})
    assert found.verdict == "better"
    assert "mean regret disagrees" in found.headline
    assert any("mean regret is 8.8 against 5" in note for note in found.notes)
    assert "disagree" not in " ".join(by_family(1, 1, 1, 1).notes)


def test_what_an_operator_read_kept_and_spent_is_reported():
    stock = trial(5, generations=50, operator_evaluations=0)
    mine = trial(6, generations=5, operator_evaluations=80, game_reads=["profits"], state=["HALL"])
    found = compared({"stock": [[stock] * 9], "mine": [[mine] * 9]})
    assert [row["mean_operator_evaluations"] for row in found.summary] == [0, 80]
    assert "reads the game's own data" in found.headline
    for part in ("own data (profits)", "outlive a run (HALL)", "only 5 generations"):
        assert sum(part in note for note in found.notes) == 1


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

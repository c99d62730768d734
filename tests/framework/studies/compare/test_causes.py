"""Where regret comes from, against operators that cripple one player only."""

import shutil

import numpy as np
import pytest

import stackga
from stackga.output.plots.storage import CHART_DATA, load_charts
from stackga.running.recording import Recording
from stackga.studies.compare.judge.answers import CURVES, Judge
from stackga.studies.compare.plan.controls import placebo_for
from stackga.studies.compare.present.headline import why
from support import honeynet
from support.genetic import Raid
from support.trials import compared, trial

pytestmark = pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")


def runs(missed, defence, seed, games=2):
    """With about these parts of regret, from an optimum of 10."""
    parts = np.random.default_rng(seed).uniform(0.8, 1.2, (games, 12, 2)) * [missed, defence]
    return [[trial(10 - m - d, beliefs=[(100, 10 - d)]) for m, d in game] for game in parts]


@pytest.mark.parametrize(
    ("missed", "defence", "sentence"),
    [
        (2, 6, "mine hurt the leader's search."),
        (2.6, 7, "mine hurt the leader's search."),
        (1, 6, "mine hurt the leader's search."),
        (6, 1, "mine hurt the follower's search."),
        (4, 4, "mine hurt both players' searches."),
        (2.5, 0.2, "mine helped the leader's search."),
        (0.2, 2.5, "mine helped the follower's search."),
        (3, 1, "mine may have hurt the follower's search."),
        (2, 2, "mine is not shown to help or hurt one player's search in particular."),
    ],
)
def test_one_sentence_names_the_player(missed, defence, sentence):
    found = compared({"stock": runs(2, 2, 0), "mine": runs(missed, defence, 1)}, paired_by="run")
    assert why(found.verdicts[0]) == sentence
    assert sentence.replace("'", "&#x27;") in found._repr_html_()


def test_each_family_has_its_own_cause():
    paths = {"stock": runs(2, 2, 0), "mine": runs(2, 0.2, 1, 1) + runs(6, 2, 2, 1)}
    (row,) = compared(paths, families="ab", paired_by="run").verdicts
    assert row["why"] == "helped the leader's search on a, and hurt the follower's search on b"
    assert (row["helped"], row["hurt"]) == (["leader"], ["follower"])


def test_the_parts_add_up_to_the_regret_whatever_was_believed():
    line = [trial(6, beliefs=[(100, believed)]) for believed in (6, 9, 15, 2)]
    found = compared({"a": [line], "b": [line]})
    parts = [(run["regret_missed_attacks"], run["regret_poor_defence"]) for run in found.runs[:4]]
    assert parts == [(0, 4), (3, 1), (4, 0), (0, 4)]


def test_beliefs_are_drawn_beside_what_was_secured():
    run = trial([(10, 2), (100, 6)], beliefs=[(10, 12), (100, 9)])
    found = compared({"a": [[run]], "b": [[trial([(10, 7), (100, 7)])]]})
    (chart,) = (c for c in load_charts(found.attachments[CHART_DATA]) if c.name == "beliefs")
    ends = [(curve.y[0], curve.y[-1]) for curve in chart.panels[0].curves.values()]
    assert ends == [(8, 4), (-2, 1)]
    assert len({axes.get_ylim() for axes in found.plot("beliefs").axes}) == 1


@pytest.mark.parametrize("spite", [False, True])
@pytest.mark.parametrize("name", ["bpega", "bpega_archive", "random_search"])
def test_a_belief_is_what_the_solver_would_say_without_its_audit(name, spite):
    game, heard = Raid(sites=9, spite=spite), Recording()
    result = stackga.make_solver(name, max_evaluations=120).solve(game, 1, heard)
    alone = stackga.make_solver(name, max_evaluations=120, audit=False).solve(game, 1)
    run = Judge(game).judged(result, heard.incumbents, heard.curves(CURVES))
    assert run.beliefs[-1][1] == pytest.approx(alone.leader.utility)
    assert run.answer.utility != pytest.approx(alone.leader.utility)


@pytest.mark.slow
def test_real_runs_with_one_player_crippled(workdir, no_images):
    shutil.copy(honeynet.__file__, "honeynet.py")
    variants = {"stock": {}, "early": "honeynet.py:Early"}
    for role in ("leader", "follower"):
        variants[role] = {f"{role}.{kind}": name for kind, name in placebo_for().items()}
    section = {"suite": "quick", "family": "sensors", "seeds": 4, "variants": variants}
    found = stackga.compare({"compare": section})
    early, leader, follower = found.verdicts
    assert (leader["hurt"], follower["hurt"]) == (["leader"], ["follower"])
    assert (early["verdict"], early["evaluations_ratio"]) == ("worse", None)
    assert "times the evaluations" not in found.headline
    assert "not reached" in found._repr_html_()

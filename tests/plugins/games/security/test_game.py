import io

import numpy as np
import pandas as pd
import pytest

import stackga
from stackga.abilities import Stop
from support.damage import refusals_of_damaged
from support.games import brute_equilibrium, brute_response
from support.targets import random_payoffs, security_game

TABLE = """\
Type,Prior,Target,Defender covered,Defender uncovered,Attacker covered,Attacker uncovered
thief,0.75,bank,2,-10,-4,8
thief,,shop,1,-2,-1,3
vandal,0.25,shop,0,-6,-2,5
vandal,0.25,bank,0,-1,-3,1
"""


@pytest.fixture
def game_of(tmp_path):
    def make(text=TABLE, **options):
        (tmp_path / "town.csv").write_text(text, encoding="utf-8")
        return stackga.make_game("security", file=tmp_path / "town.csv", **options)

    return make


def test_payoffs_are_averaged_over_coverage_and_types(game_of):
    game = game_of()
    cover = game.leader.row({"bank": 0.5})
    attack = game.follower.row({"thief: bank": 1, "vandal: shop": 1})
    defender, attacker = np.ravel(game.payoffs(cover[None], attack[None]))
    assert (defender, attacker) == (0.75 * -4 + 0.25 * -6, 0.75 * 2 + 0.25 * 5)
    assert not game.zero_sum


def test_a_data_frame_gives_the_same_game_as_a_file(game_of):
    frame = pd.read_csv(io.StringIO(TABLE)).ffill()
    frame.columns = frame.columns.str.lower().str.replace(" ", "_")
    fingerprint = stackga.make_game("security", targets=frame).fingerprint()
    assert fingerprint == game_of().fingerprint() != game_of(resources=2).fingerprint()


def test_priors_in_the_spec_win_and_an_impossible_type_is_left_out(game_of):
    game = game_of(priors={"thief": 0, "vandal": 1})
    assert (game.follower.labels, game.targets().priors.tolist()) == (("vandal",), [1])


def test_rounded_priors_are_scaled_with_a_warning(game_of):
    with pytest.warns(stackga.StackgaWarning, match="sum to 0.99"):
        game = game_of(priors={"thief": 0.66, "vandal": 0.33})
    assert game.targets().priors == pytest.approx([2 / 3, 1 / 3])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TABLE.replace("0.75", "0.5"), {}, "sum to 0.75, not to 1"),
        (TABLE.replace("0.75", "75"), {}, "line 2, column 'Prior': '75' is not a probability"),
        (TABLE.replace("thief,,", "thief,0.5,"), {}, "line 3: .*prior 0.5 here and 0.75 above"),
        (TABLE.replace("Prior", "Odds"), {}, "No prior for the attacker types thief, vandal"),
        (TABLE.replace("Type", "Sort"), {}, "line 4: target 'shop' repeats line 3"),
        (TABLE.replace(",,shop", ",,mall"), {}, "lacks target 'shop' for type 'thief'"),
        (TABLE.replace("Attacker covered", "x"), {}, "no column 'attacker covered'"),
        (TABLE, {"priors": {"theif": 1}}, "Did you mean 'thief'"),
        (TABLE, {"resources": -1}, "game.resources"),
        (TABLE, {"levels": 1}, "game.levels"),
    ],
)
def test_faults_are_named(game_of, text, options, message):
    with pytest.raises(stackga.InputError, match=message):
        game_of(text, **options)


@pytest.mark.parametrize("priors", [[1.0], [0.6, 0.4]])
def test_pure_answers_equal_enumeration_and_mixing_never_hurts(priors):
    rng = np.random.default_rng(0)
    for resources in [0, 1, 1, 2, 2, 3]:
        game = security_game(
            random_payoffs(rng, len(priors), 3, "weak"), priors, resources=resources
        )
        for row in game.leader.sample(rng, 5):
            assert row.sum() / 2 <= resources
            assert (game.best_response(row, Stop()).row == brute_response(game, row)[0]).all()
        pure = brute_equilibrium(game)[2]
        assert stackga.make_solver("exact").solve(game).leader.utility == pytest.approx(pure)
        assert stackga.make_solver("sse").solve(game).leader.utility >= pure - 1e-9


def test_the_report_shows_coverage_between_the_levels(game_of):
    game = game_of(priors={"thief": 1, "vandal": 0})
    result = stackga.make_solver("sse").solve(game)
    coverage, attacks = game.report(result)
    assert coverage.rows == [["bank", "56.25%"], ["shop", "43.75%"]]
    assert attacks.rows == [["thief", "1", "shop", "1.25", "-0.6875"]]
    assert game.charts(result)[0].series["attacked"] == [0, 1]


def test_damaged_files_are_read_or_refused(tmp_path):
    def read(path):
        stackga.make_game("security", file=path)

    assert refusals_of_damaged(TABLE.encode(), tmp_path / "a.csv", read) > 100

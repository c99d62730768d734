import numpy as np
import pytest

import stackga
from support.damage import refusals_of_damaged

LEADER, FOLLOWER = [[2, 4, 0.5], [1, 3, -1]], [[1, 0, 7], [0, 1, 0.25]]
PAYOFF_NFG = 'NFG 1 R "A \\"game\\"" { "Us" "Them" } { 2 3 }\n\n2 1 1 0 4 0 3 1 1/2 7 -1 2.5e-1\n'
OUTCOME_NFG = """NFG 1 R "" { "Us" "Them" }
{ { "up" "down" }
{ "left" "{mid}" "right" } }
"a comment"
{ { "" 2, 1 } { "b" 1, 0 } { "" 4, 0 } { "" 3, 1 } { "" -1, 1/4 } { "" .5 7 } }
1 2 3 4 6 5
"""
PAIRS = """Row;Column;Leader;Follower
up;left;2;1\nup;mid;4;0\ndown;left;1;0\ndown;mid;3;1\ndown;right;-1;0,25\nup;right;0,5;7
"""


@pytest.fixture
def game_of(tmp_path):
    def make(suffix=".csv", **texts):
        for key, text in texts.items():
            (tmp_path / f"{key}{suffix}").write_text(text, encoding="utf-8")
        return stackga.make_game("matrix", **{key: tmp_path / f"{key}{suffix}" for key in texts})

    return make


def tables(game):
    rows = (np.vstack([*player.strategies()]) for player in (game.leader, game.follower))
    return [table.tolist() for table in game.payoffs(*rows)]


@pytest.mark.parametrize(
    ("suffix", "texts", "names"),
    [
        (".nfg", {"file": PAYOFF_NFG}, ("1", "3")),
        (".NFG", {"file": OUTCOME_NFG}, ("up", "right")),
        (".nfg", {"file": OUTCOME_NFG.replace("down", "up")}, ("1", "right")),
        (".csv", {"file": PAIRS}, ("up", "right")),
        (".csv", {"leader": "2,4,0.5\n1,3,-1", "follower": "1;0;7\n0;1;0,25"}, ("1", "3")),
        (
            ".csv",
            {"leader": ",a,b,c\nx,2,4,.5\ny,1,3,-1", "follower": "row,c,a,b\ny,.25,0,1\nx,7,1,0"},
            ("x", "c"),
        ),
        (
            ".csv",
            {"leader": ",0,1,2\n0,2,4,.5\n1,1,3,-1", "follower": "1,0,7\n0,1,.25"},
            ("0", "2"),
        ),
        (
            ".csv",
            {"leader": "Row,30,20,0.5\nx,2,4,.5\ny,1,3,-1", "follower": "1,0,7\n0,1,.25"},
            ("x", "0.5"),
        ),
    ],
)
def test_every_format_gives_the_same_tables(game_of, suffix, texts, names):
    game = game_of(suffix, **texts)
    result = stackga.make_solver("cbbi").solve(game)
    assert tables(game) == [LEADER, FOLLOWER]
    assert game.leader.describe(np.array([0])) == {names[0]: 1}
    assert game.follower.describe(np.array([2])) == {names[1]: 1}
    assert (result.leader.utility, result.leader.cost, result.follower.cost) == (3, 0, 0)


@pytest.mark.parametrize(
    "text",
    [
        "a,b,c,\n2,4,.5,x\n1,3,-1,y",
        "a,b,c\n2,4,.5,x\n1,3,-1,y",
        "a,b,c\nx,2,4,.5\ny,1,3,-1",
        "a,b,c,name\n-,-,-,\n2,4,.5,x\n1,3,-1,y",
        "| | a | b | c |\n|---|--:|--:|--:|\n| x | 2 | 4 | .5 |\n| y | 1 | 3 | -1 |",
        "description,a,b,c\nx,2,4,.5\ny,1,3,-1",
        "a;plan;b;c\n2;x;4;0,5\n1;y;3;-1",
        "Remarks,a,b,c,Name\nbest so far,2,4,.5,x\nold,1,3,-1,y",
        ",a,b,c,notes\nx,2,4,.5,\ny,1,3,-1,2019",
        ",a,b,c\nx,2,4,.5\ny,1,3,-1,ask the port",
    ],
)
def test_names_and_remarks_may_stand_in_any_column(game_of, text):
    game = game_of(leader=text, follower="row,c,a,b\ny,.25,0,1\nx,7,1,0")
    assert tables(game) == [LEADER, FOLLOWER]
    assert (game.tables.rows, game.tables.columns) == (["x", "y"], ["a", "b", "c"])


def test_a_column_of_text_under_another_header_is_passed_over_with_a_warning(game_of):
    with pytest.warns(stackga.StackgaWarning, match="'source' has no numbers"):
        game = game_of(leader=",a,source\nx,2,survey\ny,1,", follower="1\n0")
    assert tables(game)[0] == [[2], [1]]


def test_a_renamed_nfg_file_is_read_in_its_stated_encoding(tmp_path):
    (tmp_path / "game.txt").write_text(OUTCOME_NFG.replace("up", "张伟"), encoding="gbk")
    assert stackga.make_game("matrix", file=f"{tmp_path}/game.txt#gbk").tables.rows[0] == "张伟"


def test_outcome_zero_pays_nothing(game_of):
    assert tables(game_of(".nfg", file=OUTCOME_NFG.replace("6 5", "6 0")))[0][1] == [1, 3, 0]


@pytest.mark.parametrize(
    ("suffix", "texts", "message"),
    [
        (".nfg", {"file": PAYOFF_NFG.replace('"Us"', '"Us" "You"')}, "3 players"),
        (".nfg", {"file": PAYOFF_NFG + "5"}, "line 4: expected the end of a 2 × 3 game, not '5'"),
        (".nfg", {"file": PAYOFF_NFG[:-7]}, "line 3: expected a payoff, not the end of the file"),
        (".nfg", {"file": PAYOFF_NFG.replace("1/2", "1/0")}, "expected a payoff, not '1/0'"),
        (".nfg", {"file": OUTCOME_NFG.replace("6 5", "6 7")}, "an outcome from 0 to 6, not '7'"),
        (".nfg", {"file": "NFX 1 R"}, "expected 'NFG', not 'NFX'"),
        (".nfg", {"file": "EFG 2 R"}, "is a Gambit extensive-form game.*to_nfg"),
        (".efg", {"file": ""}, "file.efg is a Gambit extensive-form game"),
        (".nfg", {"leader": PAYOFF_NFG, "follower": PAYOFF_NFG}, "the 'file' of 'matrix'"),
        (".csv", {"leader": "a,b\n1,n/a\n2,n/a", "follower": "1\n2"}, "'n/a' is not a number"),
        (".csv", {"leader": "a,notes\n1,5,x\n2,5,y", "follower": "1\n2"}, "'x' stands beyond"),
        (".csv", {"leader": "a,b\n1,2,5,x\n3,4,y", "follower": "1"}, "'5' .*decimal comma"),
        (".csv", {"file": PAIRS + "up;mid;0;0"}, "line 8.*'up' meets 'mid' on line 3 too"),
        (".csv", {"file": PAIRS + "side;left;0;0"}, "no line for 'side' against 'mid'"),
        (".csv", {"leader": "1,2\n3O,4", "follower": "1,2\n3,4"}, "line 2.*'3O' is not a number"),
        (".csv", {"leader": "2,n/a\n3,4", "follower": "3,4"}, "line 1.*'n/a' is not a number"),
        (".csv", {"leader": "(2),4-\n3,4", "follower": "3,4"}, r"line 1.*'\(2\)' is not a"),
        (".csv", {"leader": "a,b\n1,2", "follower": "a,c\n1,2"}, "lacks the leader's columns b"),
        (".csv", {"leader": "a,a\n1,2", "follower": "1,2"}, "a name of its own"),
    ],
)
def test_faults_in_files_are_named(game_of, suffix, texts, message):
    with pytest.raises(stackga.InputError, match=message):
        game_of(suffix, **texts)


def test_numbers_serve_as_names():
    tables = {"leader": [[1], [2]], "follower": [[1], [2]]}
    game = stackga.make_game("matrix", **tables, rows=[7, np.float64(1.5)])
    assert game.options.rows == ["7", "1.5"]


def test_a_first_row_that_could_be_payoffs_draws_a_warning(game_of):
    with pytest.warns(stackga.StackgaWarning, match="leader.csv was read as the columns' names"):
        game_of(leader=",7,-4\n1,2,3", follower="5,6")


def test_a_first_row_that_could_be_a_header_draws_a_warning(game_of):
    with pytest.warns(stackga.StackgaWarning, match="counts up like a header"):
        game_of(leader="0,1\n5,2", follower="0,1\n3,3")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"follower": [[1, 2, 3]]}, "leader's table is 2 × 3, but the follower's is 1 × 3"),
        ({"follower": [[1, 2, 3], [1]]}, "game.follower: row 2 has length 1"),
        ({"follower": [[]]}, "the table is empty"),
        ({"follower": [[float("nan")]]}, "game.follower.0.0.*finite"),
        ({"follower": [[True]]}, "game.follower.0.0: true is not a value"),
        ({"follower": None}, "either both 'leader' and 'follower', or 'file'"),
        ({"file": "a.nfg"}, "either both"),
        ({"rows": ["a", "a"]}, "game.rows: .*2 different names"),
    ],
)
def test_faults_in_options_are_named(options, message):
    with pytest.raises(stackga.InputError, match=message):
        stackga.make_game("matrix", **{"leader": LEADER, "follower": FOLLOWER, **options})


def test_arrays_are_taken_and_zero_sum_is_noticed():
    table = np.array(LEADER)
    assert stackga.make_game("matrix", leader=table, follower=-table).zero_sum
    assert not stackga.make_game("matrix", leader=table, follower=table).zero_sum


def test_the_report_shows_a_mixed_answer():
    game = stackga.make_game(
        "matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]], columns=["a", 7]
    )
    result = stackga.make_solver("sse").solve(game)
    commitment, replies = game.report(result)
    assert commitment.rows == [["1", "0.5"], ["2", "0.5"]]
    assert replies.rows == [["7", "0.5", "3.5", "chosen"], ["a", "0.5", "1.5", ""]]
    assert game.charts(result)[1].series["leader"] == [1.5, 3.5]


@pytest.mark.parametrize(
    ("name", "sample", "keys"),
    [
        ("a.nfg", PAYOFF_NFG, ["file"]),
        ("a.nfg", OUTCOME_NFG, ["file"]),
        ("a.csv", PAIRS, ["file"]),
        ("a.csv", ",a,b,c\nx,2,4,.5\ny,1,3,-1\n", ["leader", "follower"]),
    ],
)
def test_damaged_files_are_read_or_refused(tmp_path, name, sample, keys):
    def read(path):
        stackga.make_game("matrix", **dict.fromkeys(keys, path))

    assert refusals_of_damaged(sample.encode(), tmp_path / name, read) > 100

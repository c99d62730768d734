"""TNTP files with blank cells and infinite times."""

import pytest

import stackga
from support.roads import ONE_DELAY, value

pytestmark = pytest.mark.filterwarnings("error::stackga.StackgaWarning")

HEADER = "~ init_node term_node capacity length free_flow_time b power speed toll link_type ;\n"
LINKS = """\
 1 3 900 2 4 0.15 4 30 0 1 ;
 3 2 900 3 6 0.15 4 30 0 1 ;
 1 4 900 4 5 0.15 4 0 0 1 ;
 4 2 900 4 8 0.15 4 30 0 1 ;
"""
TRIP = {"target": 2, **ONE_DELAY}
BY_TIME = {"columns": {"length": "free_flow_time"}, **TRIP}


def tntp(old, new, header=HEADER):
    assert old in LINKS
    table = (header + LINKS.replace(old, new)).replace(" ", "\t")
    return "<FIRST THRU NODE> 1\n<END OF METADATA>\n" + table


@pytest.mark.parametrize(
    "text",
    [
        tntp(" 5 ", "  "),
        tntp(" 5 ", "  ", header=""),
        tntp(" 5 ", "  ").replace("\t;", ""),
        tntp(" 5 ", "  ").replace("1\t;", "1;"),
        tntp(" 5 ", "  ").replace("\t", " \t"),
        tntp(" 5 ", " inf "),
        tntp("900", ""),
        tntp("900", "").replace("free_flow_time", "Free Flow Time"),
        tntp("4 0 0 1 ;", "4 0   ;"),
        tntp("900", "", header=HEADER.replace(";", "; in km")),
        tntp("1 ;", " ;"),
        tntp("900", " 900"),
        tntp("900", " 900", header=""),
        tntp("1 3 900", "1 3  900"),
    ],
)
def test_a_blank_cell_shifts_no_column(game_of, text):
    assert value(game_of(text, **TRIP)) == 6


def test_a_blank_column_with_no_header_is_named(game_of):
    with pytest.warns(stackga.StackgaWarning, match="read as a blank cell"):
        assert value(game_of(tntp("900", "", header=""), **TRIP)) == 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (tntp(" 5 ", "  "), "line 6, column 'free_flow_time': the empty cell needs a number"),
        (tntp(" 1 4 900", "  4 900"), "line 6: this link has 9 values"),
        (tntp(" 1 4 900", " 1  900"), "line 6, column 'term_node': the empty cell"),
    ],
)
def test_a_blank_cell_that_is_needed_is_refused(game_of, text, message):
    with pytest.raises(stackga.InputError, match=message):
        game_of(text, **BY_TIME)


def test_a_link_of_infinite_length_is_left_out(game_of):
    table = "from,to,free_flow_time\n1,3,4\n3,2,6\n1,4,Inf\n4,2,0"
    for text in (tntp(" 5 ", " inf "), table):
        with pytest.warns(stackga.StackgaWarning, match="which were left out: 1 to 4"):
            game = game_of(text, **BY_TIME)
        assert (len(game.leader.labels), value(game)) == (3, 11)

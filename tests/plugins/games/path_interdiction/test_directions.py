"""Which way a road leads, and whether cars may use it."""

import io

import networkx as nx
import pandas as pd
import pytest

import stackga
from support.roads import ONE_DELAY, value

pytestmark = pytest.mark.filterwarnings("error::stackga.StackgaWarning")

TRIP = {"target": 4, **ONE_DELAY}
GMNS = (
    "from_node_id,to_node_id,directed,length,allowed_uses\n"
    '1,2,true,10,"auto, bike"\n2,4,true,10,{}\n1,4,true,3,{}\n4,5,false,,walk\n'
)


def roads(header, main, side):
    """From 1 to 4, the value is 6 if the side streets lead against their stored order, else 21."""
    return f"u,v,length,{header}\n1,2,10,{main}\n2,4,10,{main}\n3,1,2,{side}\n4,3,3,{side}\n"


def frame_of(text):
    return pd.read_csv(io.StringIO(text))


def graph_of(text, kind=nx.DiGraph):
    frame = frame_of(text)
    return nx.from_pandas_edgelist(frame, *frame.columns[:2], edge_attr=True, create_using=kind)


@pytest.mark.parametrize(
    ("header", "main", "side", "right"),
    [
        ("oneway", "yes", "", 6),
        ("oneway", "", "", 6),
        ("One-Way", "Yes", "No", 6),
        ("oneway", "1", "0", 6),
        ("oneway", "yes.", "\uff4e\uff4f", 6),
        ("oneway", "yes", "NA", 6),
        ("oneway", "yes", "-1", 6),
        ("oneway", "yes", "reverse", 6),
        ("oneway", "yes", "yes", 21),
        ("oneway", "B", "T", 6),
        ("oneway", "B", "F", 21),
        ("oneway", "T", "T", 21),
        ("oneway", "FT", "TF", 6),
        ("oneway,junction", "yes,", ",roundabout", 21),
        ("oneway,highway", "yes,primary", ",motorway", 21),
        ("oneway,highway", "yes,primary", "no,motorway", 6),
        ("two_way", "no", "yes", 6),
        ("Type", "Undirected", "Undirected", 6),
        ("Type", "Directed", "undirected", 6),
        ("Type", "Directed", "Directed", 21),
        ("Type", "primary", "residential", 21),
        ("directed,dir_flag", "true,1", "true,-1", 21),
    ],
)
def test_a_tables_marks_are_followed(game_of, header, main, side, right):
    text = roads(header, main, side)
    assert value(game_of(text, **TRIP)) == value(game_of(frame_of(text), **TRIP)) == right


def test_a_reversed_street_does_not_lead_the_stored_way(game_of):
    text = "u,v,oneway,length\n1,2,yes,10\n2,4,yes,10\n1,4,-1,3\n"
    assert value(game_of(text, **TRIP)) == 21
    assert game_of(text, directed=False, **TRIP).leader.labels[-1] == "1--4"
    with pytest.warns(stackga.StackgaWarning, match="'oneway' is reversed"):
        assert value(game_of(graph_of(text), **TRIP)) == 21


@pytest.mark.parametrize(
    ("text", "options", "message", "right"),
    [
        (roads("oneway", "yes", "reversible"), {}, "no direction where it says 'reversible'", 21),
        (roads("oneway", "FT", "N"), {}, "no direction where it says 'n'", 21),
        (roads("oneway", "True", "False"), {}, "one direction only: 3 to 1, 4 to 3", 21),
        (roads("oneway", "yes", ""), {"directed": True}, "though 'directed' is true", 6),
        (roads("oneway", "yes", "") + "1,3,2,\n", {}, "others in both: 4 to 3", 6),
        (roads("onewya", "yes", ""), {}, "'onewya' is not used", 21),
        (roads("direction", "1", "0"), {}, "'direction' is not used", 21),
        (roads("directed", "true", ""), {}, "one direction only: 3 to 1", 21),
        (roads("Type", "Undirected", ""), {}, "one direction only: 3 to 1", 21),
        (roads("directed,oneway", "1,yes", "1,"), {}, "one direction only: 3 to 1", 21),
        (roads("directed,oneway", "1,yes", "0,yes"), {}, r"one-way too \(line 4, 5\)", 6),
        (roads("directed,Type", "1,Directed", "1,Undirected"), {}, "type is Undirected", 21),
    ],
)
def test_marks_with_two_readings_are_named(game_of, text, options, message, right):
    with pytest.warns(stackga.StackgaWarning, match=message):
        game = game_of(text, **options, **TRIP)
    assert value(game) == right


def test_a_misspelt_type_is_refused(game_of):
    with pytest.raises(stackga.InputError, match="line 4, column 'Type': 'Undirect' is neither"):
        game_of(roads("Type", "Undirected", "Undirect"))


def test_a_street_that_is_stored_twice_stays_two_edges(game_of):
    text = "u,v,oneway,length\n1,3,{0},4\n3,1,{0},5\n"
    for mark in ("", "no", "False"):
        assert game_of(text.format(mark)).leader.labels == ("1->3", "3->1")


def test_a_one_way_street_is_not_the_way_back_of_another(game_of):
    game = game_of("u,v,oneway,length\n3,1,,4\n1,3,yes,9\n")
    assert (game.leader.labels, value(game)) == (("3--1", "1->3"), 4)


def test_a_graphs_attributes_are_not_passed_over(game_of):
    assert value(game_of(graph_of(roads("Type", "Directed", "Undirected")), **TRIP)) == 6
    text = roads("oneway", "yes", "")
    with pytest.warns(stackga.StackgaWarning, match="one direction only: 4 to 3, 3 to 1"):
        assert value(game_of(graph_of(text), **TRIP)) == 21
    with pytest.warns(stackga.StackgaWarning, match="marks some edges as one-way"):
        game_of(graph_of(text, nx.Graph), **TRIP)
    assert value(game_of(graph_of(text, nx.Graph), directed=False, **TRIP)) == 6


@pytest.mark.parametrize(
    ("uses", "right"),
    [("bike", 21), ('"WALK, BIKE"', 21), ("bus", 21), ("walk;auto", 4), ("ALL", 4), ("HOV3+", 4)],
)
def test_links_that_are_closed_to_cars_are_left_out(game_of, uses, right):
    text = GMNS.format("", uses)
    graphml = "\n".join(nx.generate_graphml(graph_of(text)))
    for given in (text, frame_of(text), graph_of(text), graphml):
        with pytest.warns(stackga.StackgaWarning, match=r"'allowed_uses' closes \d of 4 links"):
            assert value(game_of(given, **TRIP)) == right


def test_a_network_of_footpaths_keeps_every_link(game_of):
    assert value(game_of("from,to,length,allowed_uses\n1,2,4,walk\n2,3,4,walk")) == 8
    with pytest.warns(stackga.StackgaWarning, match="opens no link to cars"):
        assert value(game_of("from,to,length,allowed_uses\n1,2,4,walk\n2,3,4,bike")) == 8


def test_a_fault_after_a_closed_link_has_its_own_line(game_of):
    with (
        pytest.warns(stackga.StackgaWarning, match="closes 2 of 5"),
        pytest.raises(stackga.InputError, match="line 6, column 'length': 'far'"),
    ):
        game_of(GMNS.format("auto", "bike") + "5,6,true,far,auto\n")


@pytest.mark.parametrize(
    ("last", "cause"), [("4,walk", "closed to cars"), ("inf,auto", "infinite length")]
)
def test_a_missing_path_names_the_links_that_were_left_out(game_of, last, cause):
    with (
        pytest.warns(stackga.StackgaWarning, match="left out"),
        pytest.raises(stackga.InputError, match=f"No path in roads.txt .*{cause}"),
    ):
        game_of(f"from,to,length,allowed_uses\n1,2,4,auto\n2,3,{last}")

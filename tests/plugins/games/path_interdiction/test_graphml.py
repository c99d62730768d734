"""GraphML as igraph, Gephi and yEd write it."""

import networkx as nx
import pytest

import stackga
from support.roads import ONE_DELAY, value

pytestmark = pytest.mark.filterwarnings("error::stackga.StackgaWarning")

TRIP = {"source": "mill", "target": "quay", **ONE_DELAY}
NAME = '<data key="v">{}</data>'
YED = '<data key="y"><y:ShapeNode><y:NodeLabel>{}\n</y:NodeLabel></y:ShapeNode></data>'


def graphml(body, default="undirected", attribute="name"):
    return f"""<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:y">
<key id="v" for="node" attr.name="{attribute}"/><key id="e" for="edge" attr.name="length"/>
<graph edgedefault="{default}">{body}</graph></graphml>"""


def edge(a, b, length, more=""):
    return f'<edge source="{a}" target="{b}"><data key="e">{length}</data>{more}</edge>'


def triangle(labels=("mill", "ford", "quay"), form=NAME):
    nodes = (f'<node id="n{at}">{form.format(label)}</node>' for at, label in enumerate(labels))
    return "".join(nodes) + edge("n0", "n1", 2) + edge("n1", "n2", 3) + edge("n0", "n2", 9)


@pytest.mark.parametrize(
    "given",
    [
        graphml(triangle()),
        graphml(triangle(), attribute="Label"),
        graphml(triangle(form=YED)),
        nx.Graph(
            nx.parse_graphml(graphml(triangle()).replace(" attr.n", ' attr.type="string" attr.n'))
        ),
    ],
    ids=["igraph", "Gephi", "yEd", "networkx"],
)
def test_nodes_go_by_their_labels_or_by_their_ids(game_of, given):
    by_label = game_of(given, **TRIP)
    by_id = game_of(given, source="n0", target="n2", **ONE_DELAY)
    assert (by_label.leader.labels[0], value(by_label)) == ("mill--ford", 6)
    assert (by_id.leader.labels[0], value(by_id)) == ("n0--n1", 6)
    with pytest.raises(stackga.InputError, match=r"no node 'mil'. Did you mean 'mill'"):
        game_of(given, source="mil", target="qay")


def test_a_node_with_no_label_keeps_its_id(game_of):
    assert game_of(graphml(triangle(["mill", "", "quay"])), **TRIP).leader.labels[0] == "mill--n1"


def test_nodes_that_share_a_label_stay_apart(game_of):
    body = triangle(["mill", "ford", "quay", "ford"]) + edge("n3", "n2", 0)
    with pytest.warns(stackga.StackgaWarning, match=r"as ford \(n1\), ford \(n3\)"):
        assert value(game_of(graphml(body), **TRIP)) == 6


def test_a_name_that_is_both_an_id_and_a_label_is_named(game_of):
    with pytest.warns(stackga.StackgaWarning, match="id of one node and the label of another"):
        game = game_of(graphml(triangle(["n1", "n2", "n0"])), source="n0", target="n1")
    assert value(game) == 2


@pytest.mark.parametrize(
    ("outer", "inner", "right"),
    [
        ("directed", 'edgedefault="undirected"', 2),
        ("undirected", 'edgedefault="directed"', 9),
        ("Directed", "", 9),
        ("undirected", "", 2),
    ],
)
def test_a_nested_graph_has_its_own_default(game_of, outer, inner, right):
    group = f'<node id="group"><graph {inner}>{edge(3, 1, 2)}</graph></node>'
    assert value(game_of(graphml(group + edge(1, 3, 9), outer))) == right


def test_an_unknown_direction_is_refused(game_of):
    with pytest.raises(stackga.InputError, match="'mixed' is no direction"):
        game_of(graphml(edge(1, 3, 9), "mixed"))


@pytest.mark.parametrize(
    ("at_source", "at_target", "label"),
    [("none", "none", "3--1"), ("standard", "delta", "3--1"), ("standard", "none", "1->3")],
)
def test_edges_lead_as_yed_draws_them(game_of, at_source, at_target, label):
    arrows = '<data key="y"><y:Arrows source="{}" target="{}"/></data>'.format
    body = edge(3, 1, 2, arrows(at_source, at_target)) + edge(1, 3, 9, arrows("none", "standard"))
    with pytest.warns(stackga.StackgaWarning, match="1 of its edges are not drawn as an arrow"):
        game = game_of(graphml(body, "directed"))
    assert (game.leader.labels[0], value(game)) == (label, 2)
    assert value(game_of(graphml(body, "directed"), directed=True)) == 9

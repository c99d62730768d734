import pytest

import stackga

ONE_WAY = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="directed">
<node id="gate"/><node id="vault"/><edge source="gate" target="vault"/>
</graph></graphml>"""
CAUGHT = {"defender_caught": 1, "attacker_caught": -1}
NODES = [
    {"node": "gate", **CAUGHT},
    {"node": "vault", **CAUGHT, "defender_attacked": -5, "attacker_attacked": 5},
]


@pytest.mark.parametrize(
    ("name", "text", "arcs"),
    [
        ("site.graphml", ONE_WAY, [[0, 1]]),
        ("site.xml", ONE_WAY, [[0, 1]]),
        ("site.csv", "from,to\ngate,vault\n", [[0, 1], [1, 0]]),
    ],
    ids=["graphml", "xml", "csv"],
)
def test_a_graph_file_keeps_its_directions_whatever_it_is_called(tmp_path, name, text, arcs):
    (file := tmp_path / name).write_text(text)
    game = stackga.make_game(
        "patrol", edges=str(file), nodes=NODES, guards=["vault"], entries=["gate"], steps=2
    )
    assert game.site.arcs.tolist() == arcs


@pytest.mark.parametrize("header", ["directed", "oneway"])
def test_a_tables_one_way_edges_are_not_made_two_way_in_silence(tmp_path, header):
    (file := tmp_path / "site.csv").write_text(f"from,to,{header}\ngate,vault,true\n")
    options = {"edges": file, "nodes": NODES, "guards": ["vault"], "entries": ["gate"], "steps": 2}
    with pytest.warns(stackga.StackgaWarning, match="marks some edges as one-way"):
        stackga.make_game("patrol", **options)
    assert stackga.make_game("patrol", directed=True, **options).site.arcs.tolist() == [[0, 1]]


def site_of(file, text, nodes=NODES, **options):
    file.write_text(text)
    options = {"nodes": nodes, "guards": ["vault"], "entries": ["gate"], "steps": 2, **options}
    return stackga.make_game("patrol", edges=file, **options).site


@pytest.mark.filterwarnings("error::stackga.StackgaWarning")
@pytest.mark.parametrize(
    ("marks", "arcs"),
    [
        ("oneway\nvault,gate,", [[1, 0], [0, 1]]),
        ("oneway\nvault,gate,False", [[1, 0], [0, 1]]),
        ("oneway\nvault,gate,-1", [[0, 1]]),
        ("Type\nvault,gate,Undirected", [[1, 0], [0, 1]]),
    ],
)
def test_directed_follows_a_tables_marks(tmp_path, marks, arcs):
    assert site_of(tmp_path / "site.csv", f"from,to,{marks}", directed=True).arcs.tolist() == arcs


def test_the_labels_of_a_drawing_name_the_nodes_and_its_groups_are_none(tmp_path):
    node = '<node id="{}"><data key="d"><y:NodeLabel>{}</y:NodeLabel></data>{}</node>'.format
    rooms = node("n0::n0", "vault", "") + node("n0::n1", "gate", "")
    text = (
        '<graphml xmlns:y="urn:y"><graph edgedefault="directed">'
        + node("n0", "ground floor", f"<graph>{rooms}</graph>")
        + '<edge source="n0::n1" target="n0::n0"/></graph></graphml>'
    )
    assert site_of(tmp_path / "site.graphml", text).arcs.tolist() == [[0, 1]]


def test_losses_without_their_signs_draw_a_warning(tmp_path):
    nodes = [NODES[0], NODES[1] | {"defender_attacked": 5}]
    with pytest.warns(stackga.StackgaWarning, match="capture hurts the defender.*Check the signs"):
        site_of(tmp_path / "site.csv", "from,to\ngate,vault", nodes)

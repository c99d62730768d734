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

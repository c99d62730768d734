"""Road networks in the forms that people have them."""

import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import stackga
from stackga.files.edges import read_edges
from support.roads import value

pytestmark = pytest.mark.filterwarnings("error::stackga.StackgaWarning")

METADATA = "<NUMBER OF NODES> 3\n<FIRST THRU NODE> {}\n<END OF METADATA>\n\n"
TNTP = (
    METADATA.format(1)
    + "~\tinit_node\tterm_node\tcapacity\tlength\t;\n\t1\t2\t900\t4\t;\n\t2\t3\t900\t4\t;\n"
)
LINKS = "1 2 900 4 1.250;\n2 3 900 4 2;\n"
OLD_HEADER = "~ \tInit node \tTerm node \tCapacity \tLength (ft)\tFree Flow Time (min)\t;\n"
GMNS = "link_id,from_node_id,to_node_id,directed,length\n1,1,2,{},4\n2,3,2,{},4\n3,1,3,1,20\n"
GRAPHML = """<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="length" attr.type="double"><default>4</default></key>
<key id="d1" for="edge" attr.name="lanes" attr.type="int"/>
<graph edgedefault="directed">
<edge source="1" target="2"><data key="d1">['2', '3']</data></edge>
<edge source="3" target="2" directed="false"><data key="d0">1.250</data></edge>
</graph></graphml>"""
TIME = {"columns": {"length": "free_flow_time"}}


@pytest.mark.parametrize(
    ("text", "options", "right"),
    [
        ("from,to,length\n1.10,1.1,4\n1.1,9,1", {"source": "1.10", "target": 9}, 5),
        ("from,to,length\n1,2.0,1\n2,4.0,1\n1,4,9", {"target": 4.0}, 2),
        ("from,to,length,delays\n1,2,1,50\n2,3,1,50\n1,3,9,0", {"interdictions": 1}, 9),
        ('from,to,length,width\n1,2,163.028,"3,5"\n2,3,12.5,\n1,3,900,4', {}, 175.528),
        ("u,v,key,length\n1,2,0,4\n2,3,0,4", {}, 8),
        ("u,v,source,length_m,length_class\n1,2,osm,4,a\n2,3,osm,4,b", {}, 8),
        ("u,v,from,to,length\n1,2,1,2,4\n3,2,2,3,4", {}, 8),
        ("A,B,length,t\n1,2,x,4\n2,3,y,4", {"columns": {"from": "A", "to": "B", "length": "t"}}, 8),
        (GMNS.format("TRUE", "FALSE"), {}, 8),
        (GMNS.format(0, 1), {}, 20),
        (TNTP, {}, 8),
        (METADATA.format(1) + LINKS, TIME, 3.25),
        (METADATA.format(1) + OLD_HEADER + LINKS, TIME, 3.25),
        (METADATA.format(3) + LINKS + "1 3 900 20 1;", {}, 20),
        (GRAPHML, {}, 5.25),
    ],
)
def test_files_give_the_right_value(game_of, text, options, right):
    assert value(game_of(text, **options)) == pytest.approx(right)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,length,dealy\n1,3,4,50", "'dealy' is not used"),
        ("from,to,length,delay_reason\n1,3,4,works", "'delay_reason' is not used"),
        ("from,to,length,delay_odds\n1,3,4,1", "delay was read from 'delay_odds'"),
        ("from,to,length\n1,a,1\nA,3,1\n1,3,4", "'a' and 'A'"),
        ("from,to,length\n1,#N/A,1\n#N/A,3,1", "'#N/A' looks like a missing value"),
        ("u,v,oneway,length\n1,3,False,4", "in one direction only: 1 to 3"),
        ("from,to,u,v,length\n1,3,7,8,4", "not from 'u' and 'v'"),
        ("<NUMBER OF LINKS> 3\n" + TNTP, "has 2 links, though"),
        (TNTP.replace("FIRST THRU", "FIRST"), "no <FIRST THRU NODE>"),
        (TNTP.replace("capacity\t", ""), "usual order was assumed"),
    ],
)
def test_doubts_are_named(game_of, text, message):
    with pytest.warns(stackga.StackgaWarning, match=message):
        game_of(text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,b,length\n1,3,4", {}, "set 'columns: {from: NAME"),
        ("from,to,metres\n1,3,4", {}, "set 'columns: {length: NAME"),
        ("from,to,length\n1,3,inf", {}, "no edge whose length is finite"),
        ("from,to,length\n1,3,-inf", {}, "'-inf' is not a number"),
        ("from,to,length\n1,3,nan", {}, "'nan' is not a number"),
        (TNTP, {"columns": {"lenght": "b"}}, "Did you mean 'length'"),
        (TNTP, {"columns": {"delay": "toll"}}, "game.columns.delay: roads.txt has no 'toll'"),
        (TNTP + "3 1 900;", {}, "line 8: this link has 3 values"),
        (METADATA.format(3) + LINKS, {}, "No path may cross a zone"),
        (METADATA.format(1) + "Origin 1\n2 : 100.0;", {}, "trips or nodes, not links"),
        (GMNS.format(1, "both"), {}, "'both' is neither true nor false"),
        (GRAPHML[:-20], {}, "not valid GraphML"),
        (GRAPHML.replace("1.250", "far"), {}, "from 3 to 2 has the length 'far'"),
    ],
)
def test_faults_are_named(game_of, text, options, message):
    with pytest.raises(stackga.InputError, match=message):
        game_of(text, **options)


def test_a_street_stored_both_ways_is_one_edge_in_every_form(game_of):
    graph = nx.MultiDiGraph()
    for a, b, length in [(1, 2, 1), (2, 3, 1), (1, 3, 9)]:
        graph.add_edges_from([(a, b), (b, a)], length=str(length), oneway="False")
    graphml, frame = "\n".join(nx.generate_graphml(graph)), nx.to_pandas_edgelist(graph, "u", "v")
    forms = graph, graphml, nx.parse_graphml(graphml), frame.set_index(["u", "v"]), frame.to_csv()
    for given in forms:
        game = game_of(given, directed=False, delay=100, interdictions=1)
        assert (len(game.leader.labels), value(game)) == (3, 9)
        assert len(game_of(given).leader.labels) == 6


def test_parallel_streets_stay_apart(game_of):
    twice = nx.MultiGraph([(1, 3, {"length": 1})] * 2)
    for graph in (twice, twice.to_directed()):
        assert game_of(graph, directed=False).leader.labels == ("1--3", "1--3 (2)")


def test_a_graph_brings_its_positions_and_a_list_must_have_pairs():
    graph = nx.Graph([("a", "b")])
    graph.add_nodes_from([("a", {"x": "1.5", "y": "2"}), ("b", {"pos": (0, 1)})])
    assert read_edges(graph, "game.edges").positions == {"a": (1.5, 2), "b": (0, 1)}
    with pytest.raises(stackga.InputError, match=r"game.edges.1: should be a pair"):
        read_edges([["a", "b"], ["a", "b", 1]], "game.edges")
    with pytest.raises(stackga.InputError, match="has no edges"):
        read_edges(pd.DataFrame(columns=["u", "v"]), "game.edges")


def by_brute_force(links, first_thru, source, target, directed, interdictions):
    """``links`` has each edge's ends, length and delay. Infinite if no path may be left."""
    best = 0
    for chosen in itertools.combinations(links, min(interdictions, len(links))):
        graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
        graph.add_nodes_from([source, target])
        for link in links:
            a, b, length, delay = link
            if all(node >= first_thru or node in (source, target) for node in (a, b)):
                graph.add_edge(a, b, weight=length + (delay if link in chosen else 0))
        best = max(best, nx.single_source_dijkstra_path_length(graph, source).get(target, math.inf))
    return best


@pytest.mark.parametrize(
    "seeds", [range(40), pytest.param(range(40, 400), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_zones_streets_and_closed_edges_agree_with_brute_force(game_of, seeds):
    finite = 0
    for seed in seeds:
        rng, directed = np.random.default_rng(seed), bool(seed % 2)
        pairs = list(
            (itertools.permutations if directed else itertools.combinations)(range(1, 7), 2)
        )
        links = [
            (a, b, int(rng.integers(10)), rng.choice([0, 1.5, 4, math.inf, math.inf]))
            for a, b in rng.permutation(pairs)[: 16 if directed else 10].tolist()
        ]
        stored = links + [(b, a, *rest) for a, b, *rest in links[:7] if not directed]
        first_thru, interdictions = int(rng.integers(1, 5)), int(rng.integers(3))
        source, target = (rng.permutation(6)[:2] + 1).tolist()
        text = METADATA.format(first_thru) + "~ init_node term_node length delay ;\n"
        text += "".join(f"{' '.join(map(str, link))} ;\n" for link in stored)
        options = {"source": source, "target": target, "directed": directed}
        options["interdictions"] = interdictions
        right = by_brute_force(links, first_thru, **options)
        if math.isinf(right):
            with pytest.raises(stackga.InputError, match=r"No path in|value is infinite"):
                game_of(text, **options)
        else:
            finite += 1
            assert value(game_of(text, **options)) == right, seed
    assert len(seeds) / 2 < finite < len(seeds)

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from stackga.output.plots.layout import place


def placed(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    return place(len(graph), np.array(graph.edges, dtype=np.int64).reshape(-1, 2))


@pytest.mark.parametrize(("rows", "columns"), [(2, 3), (5, 8), (50, 60)])
def test_a_lattice_comes_out_as_a_lattice(rows, columns):
    lattice = nx.grid_2d_graph(rows, columns)
    points = placed(lattice)
    assert np.corrcoef(pdist(points), pdist(np.array(lattice.nodes)))[0, 1] > 0.98
    assert np.ptp(points[:, 0]) > np.ptp(points[:, 1])


@pytest.mark.parametrize(
    "graph",
    [nx.star_graph(8), nx.empty_graph(5), nx.disjoint_union(nx.path_graph(5), nx.cycle_graph(4))],
)
def test_twins_and_islands_get_places_of_their_own(graph):
    assert pdist(placed(graph)).min() > 0.3

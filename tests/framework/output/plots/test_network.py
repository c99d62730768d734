from dataclasses import replace

import pytest

from stackga import InputError
from stackga.output.plots.rendering import drawn
from stackga.output.plots.storage import dump_charts, load_charts
from stackga.presentation import Network

CHART = Network(
    "n",
    "",
    list("abc"),
    [("a", "b"), ("b", "a"), ("b", "c")],
    {},
    {},
    edge_labels=["1", "2", "3"],
    leader_edges={"1": 1, "3": 0.25},
    follower_edges={"2": 1},
    notes={"c": "5 MW"},
)


def test_parallel_edges_are_marked_apart_in_a_stored_chart():
    with drawn(*load_charts(dump_charts([CHART]))) as figure:
        edges, _, leader, follower = figure.axes[0].collections
        curves = [curve.tolist() for curve in edges.get_segments()]
        assert curves[0] != curves[1] and curves[0][0] == curves[1][0]
        assert [curve.tolist() for curve in leader.get_segments()] == curves[::2]
        assert [curve.tolist() for curve in follower.get_segments()] == [curves[1]]
        assert leader.get_linewidths()[0] > leader.get_linewidths()[1]
        assert "c\n5 MW" in [text.get_text() for text in figure.axes[0].texts]


def test_an_unknown_edge_is_named():
    stranger = replace(CHART, follower_edges={"9": 1})
    with pytest.raises(InputError, match="has no edge 9"), drawn(stranger):
        pass

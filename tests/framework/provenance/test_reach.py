import enum
import functools
import sqlite3
import threading
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

import stackga
from stackga.provenance.digests import variable_digests
from stackga.provenance.ownership import is_ours, is_users
from stackga.provenance.reach import Reach


@dataclass(slots=True)
class Slotted:
    value: object


class Scaled(float):
    pass


def nested(value):
    for _ in range(5000):
        value = [value]
    return value


HOLDERS = {
    "a key": lambda v: {v: 0},
    "a long list": lambda v: [0] * 100 + [v],
    "a long graph": lambda v: nx.Graph(
        [(n, n + 1, {"km": v if n == 99 else 0}) for n in range(100)]
    ),
    "a long list of objects": lambda v: [Slotted(0)] * 100 + [Slotted(v)],
    "a set": lambda v: {v, 9},
    "slots": Slotted,
    "a subclass of float": Scaled,
    "an enumeration": lambda v: enum.Enum("Weather", {"wet": v}).wet,
    "an array of objects": lambda v: np.array([v, None]),
    "a masked array": lambda v: np.ma.array([1, 1], mask=[0, v - 1]),
    "a table's text": lambda v: pd.DataFrame({"site": [f"s{v}"]}),
    "a table's index": lambda v: pd.Series([0], index=[v]),
    "a graph": lambda v: nx.MultiGraph([(0, v)]),
    "a spline": lambda v: CubicSpline([0, 1], [0, v]),
    "a partial": lambda v: functools.partial(max, v),
    "a built-in method": lambda v: {0: v}.get,
    "a cached closure": lambda v: functools.cache(lambda: v),
    "a cached method": lambda v: type("Model", (), {"__call__": functools.cache(lambda _: v)})(),
    "a vectorised closure": lambda v: np.vectorize(lambda: v),
    "a built-in game": lambda v: stackga.make_game("bilinear", bits=v + 1),
    "a player": lambda v: stackga.BudgetPlayer(["a", "b"], unit_cost=v / 4),
    "deep nesting": nested,
}


def digests(value):
    return variable_digests(Reach(lambda: value))


@pytest.mark.parametrize("holder", HOLDERS.values(), ids=HOLDERS)
def test_a_value_is_seen_wherever_it_is_held(holder):
    assert digests(holder(1)) == digests(holder(1)) != digests(holder(2))


def test_what_is_no_data_changes_nothing():
    def scaffolding():
        return threading.Lock(), np.random.default_rng(), sqlite3.connect(":memory:"), object()

    graph = nx.path_graph(3)
    before = digests(graph)
    assert nx.shortest_path(graph, 0, 2) and graph.edges and graph.degree
    assert digests(graph) == before
    assert digests(scaffolding()) == digests(scaffolding())


def test_whose_code_it_is():
    names = [
        "__main__",
        __name__,
        "stackga_harbour",
        "stackga.ties",
        "stackga_grid",
        "json",
        "yaml",
    ]
    assert [name for name in names if is_users(name)] == names[:3]
    assert [name for name in names if is_ours(name)] == names[3:5]
    assert is_users("yaml", brought={"yaml"})

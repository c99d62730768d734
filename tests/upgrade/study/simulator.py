import os

import networkx as nx
import numpy as np

import stackga

WORTH = np.arange(20.0) % 3
ROADS = nx.DiGraph([(7, 4, {"loss": float(os.environ.get("FLOOD", 0))})])


def simulate(guard, raid):
    if os.environ.get("CRASH") and guard[0] == raid[0] == 19:
        raise RuntimeError("licence lost")
    flood = ROADS.get_edge_data(guard[0], raid[0], {"loss": 0})["loss"]
    return -float(abs(guard[0] - 7) + WORTH[raid[0]] + flood)


def game():
    player = stackga.ChoicePlayer([f"s{i}" for i in range(20)])
    return stackga.FunctionGame(simulate, player, player, zero_sum=True)

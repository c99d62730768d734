"""Equilibria from an independent brute-force model of the voltage game."""

import json
from pathlib import Path

import pytest

import stackga

REFERENCE = json.loads((Path(__file__).parent / "data" / "equilibria.json").read_text())


def game_of(row, grid="ieee9"):
    keys = ("gamma_a", "gamma_d", "attack_caps")
    return stackga.make_game("cbsg", grid=grid, **{key: row[key] for key in keys if key in row})


def assert_matches(result, row):
    assert result.follower.utility == pytest.approx(row["attacker_utility"], abs=1e-6), row
    assert result.leader.strategy == row["defence"], row
    assert result.follower.strategy == row["attack"], row
    assert result.leader.cost == pytest.approx(row["gamma_d"] * sum(row["defence"].values()))
    assert result.follower.cost == pytest.approx(row["gamma_a"] * sum(row["attack"].values()))

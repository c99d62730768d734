"""The games that may enter a suite. A family draws one from each seed."""

from collections.abc import Callable
from typing import Any

import numpy as np

import stackga
from stackga_grid import load_grid

Section = dict[str, Any]

GRIDS = ("case118", "case_illinois200", "case118", "case89pegase", "case118", "ieee39")
LOADED_BUSES = [3, 4, 7, 8, 12, 15, 16, 18, 20, 21, 23, 24, 25, 26, 27, 28, 29]
"""Of ieee39."""


class Dice:
    """RandomState's numbers never change. ``small`` keeps sizes to the lower third of a range."""

    def __init__(self, seed: int, small: bool) -> None:
        self.seed, self.small, self._state = seed, small, np.random.RandomState(seed)

    def size(self, least: int, most: int) -> int:
        most = least + (most - least) // 3 if self.small else most
        return int(self._state.randint(least, most + 1))

    def share(self, least: float, most: float) -> float:
        return round(float(self._state.uniform(least, most)), 2)

    def pick(self, *options: Any) -> Any:
        return options[self._state.randint(len(options))]

    def some(self, options: list[int], count: int) -> list[int]:
        return sorted(self._state.permutation(options)[:count].tolist())


def voltage(dice: Dice) -> Section:
    grid = GRIDS[dice.seed % (2 if dice.small else len(GRIDS))]
    buses = [int(bus) for bus in load_grid(grid).load_buses]
    # With many targets, the archive misses attacks and all operators do about as badly.
    targets, controls = ((16, 40), (20, 36)) if dice.small else ((8, 16), (28, 40))
    section = {
        "name": "cbsg",
        "grid": grid,
        "attack_buses": dice.some(buses, dice.size(*targets)),
        "control_buses": f"top:{min(dice.size(*controls), len(buses))}",
        "attack_scale": dice.share(0.6, 1.0),
        "gamma_a": dice.pick(0.34, 0.5),
        "gamma_d": dice.pick(0.125, 0.15, 0.2, 0.25),
    }
    # Spelt out, so that the game outlives a change in how buses are ranked.
    return section | {"control_buses": sorted(build(section).spec()["control_buses"])}


def interdiction(dice: Dice) -> Section:
    return {
        "name": "random_interdiction",
        "items": dice.size(30, 55),
        "leader_share": dice.share(0.15, 0.45),
        "follower_share": dice.share(0.15, 0.5),
        "seed": dice.seed,
    }


def sensors(dice: Dice) -> Section:
    section = {
        "name": "sensors",
        "sites": dice.size(28, 38),
        "sensors": 6,
        "targets": dice.size(16, 36),
        "raids": dice.size(3, 6),
        "reach": dice.share(0.22, 0.35),
        "agreement": dice.share(0.5, 0.85),
        "seed": dice.seed,
    }
    # Mutation shows sooner where half of the variables are in use.
    return section | {"sites": 22, "sensors": 11, "reach": 0.15} if dice.small else section


def bilinear(dice: Dice) -> Section:
    edge = dice.share(0.05, 0.2)
    return {
        "name": "bilinear",
        "bits": dice.size(50, 100) if dice.small else dice.size(90, 140),
        "alpha": dice.share(0.3, 0.7),
        "beta": dice.pick(edge, round(1 - edge, 2)),
        "seed": dice.seed,
    }


def line_hardening(dice: Dice) -> Section:
    return {
        "name": "line_hardening",
        "grid": "ieee39",
        "attacks": 1 + dice.seed % 2,
        "hardened": dice.size(5, 8),
        "rating_scale": dice.share(0.6, 1.2),
    }


def loadability(dice: Dice) -> Section:
    return {
        "name": "cbsg",
        "grid": "ieee39",
        "index": "loadability",
        "attack_buses": dice.some(LOADED_BUSES, 8),
        "attack_caps": f"{dice.size(25, 40)}%",
        "control_buses": dice.some(list(range(1, 30)), 22),
        "compensation_caps": dice.share(0.5, 1.0),
        "gamma_a": 0.5,
        "gamma_d": 0.25,
        "levels_a": 2,
        "levels_d": 2,
    }


FAMILIES: dict[str, Callable[[Dice], Section]] = {
    "voltage": voltage,
    "interdiction": interdiction,
    "sensors": sensors,
    "bilinear": bilinear,
    "line_hardening": line_hardening,
    "loadability": loadability,
}


def build(section: Section) -> stackga.Game:
    options = dict(section)
    return stackga.make_game(options.pop("name"), **options)

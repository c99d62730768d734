"""Turns the options into what the game is played on: buses, caps and stress arrays."""

import os
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from stackga import InputError
from stackga.arrays import Floats, Ints
from stackga.errors import listing, suggestion, warn
from stackga_cbsg.covert import covert_caps, joint_factor
from stackga_cbsg.options import VoltageOptions, load_share, top_count
from stackga_cbsg.siting import top_attack_buses, top_control_buses
from stackga_cbsg.stress import StressModel
from stackga_grid import Grid, bus_values, load_grid, resistance

PAPER_CONTROL_BUSES = {"ieee9": [4, 5, 6, 8], "ieee39": [5, 6, 7, 8, 10, 11, 13]}
DEFAULT_CONTROL_COUNT = 20
MOST_SENSITIVITIES = 100_000_000
"""Targets times load buses. The game holds that many numbers, three times over."""

_CAP_RULES = ("covert", "covert_joint")


@dataclass(frozen=True, eq=False)
class Instance:
    """``targets`` and ``controls`` are positions among the grid's load buses; caps are in pu."""

    grid: Grid
    targets: Ints
    attack_caps: Floats
    controls: Ints
    compensation_caps: Floats
    model: StressModel

    def labels(self, positions: Ints) -> list[str]:
        return [self.grid.load_buses[position] for position in positions]

    def by_bus(self, positions: Ints, values: Floats) -> Floats:
        """Values at some load buses, as a value for each."""
        return np.bincount(positions, values, len(self.grid.load_buses)).astype(float)

    def powers(self, shares: Floats, chances: Floats) -> tuple[Floats, Floats]:
        """By load bus: the compensation, and the demand added if every attempt succeeds."""
        compensation = self.by_bus(self.controls, shares * self.compensation_caps)
        return compensation, self.by_bus(self.targets, (chances > 0) * self.attack_caps)


def build_instance(options: VoltageOptions) -> Instance:
    grid = load_grid(options.grid)
    if options.generator_limits or options.index == "loadability":
        _check_limits(grid)
    stiffness = grid.stiffness
    if options.index != "loadability":
        resistance.warn_if_high(grid.name, grid.network)
    # Named buses are checked before the caps are computed, which can take a minute.
    named = _named_controls(grid, options)
    targets = _targets(grid, options)
    attack_caps = options.attack_scale * _attack_caps(grid, targets, options)
    attack = _sensitivities(grid, targets.tobytes()) * attack_caps[:, None]
    controls = top_control_buses(stiffness, attack, named) if isinstance(named, int) else named
    compensation_caps = bus_values(
        options.compensation_caps,
        grid,
        controls,
        "game.compensation_caps",
        unit="power",
        default=None,
    )
    relief = np.ascontiguousarray(stiffness.columns(controls).T) * compensation_caps[:, None]
    model = StressModel(stiffness.nominal_stress, attack, relief, options.index != "undervoltage")
    return Instance(grid, targets, attack_caps, controls, compensation_caps, model)


def _check_limits(grid: Grid) -> None:
    flow = grid.limited_flow
    if cause := grid.why_unsolved(flow):
        raise InputError(f"{grid.name}: {cause}")
    if flow.limits and flow.limits.caveat:
        warn(f"{grid.name}: {flow.limits.caveat}")
    if buses := listing(grid.buses(flow.slack_beyond_limits())):
        warn(
            f"{grid.name}: the slack has no reactive limits here, and at the base load it is "
            f"already beyond those that the grid gives it: bus {buses}."
        )


@lru_cache(maxsize=1)
def _sensitivities(grid: Grid, targets: bytes) -> Floats:
    """Stress by target and bus, per pu. Kept, since the cells of a sweep all need it."""
    return np.ascontiguousarray(grid.stiffness.columns(np.frombuffer(targets, dtype=np.int64)).T)


def _named_controls(grid: Grid, options: VoltageOptions) -> Ints | int:
    """The control buses, or how many to choose."""
    buses = options.control_buses
    if buses is None:
        paper = isinstance(options.grid, str) and PAPER_CONTROL_BUSES.get(grid.name.lower())
        if not paper:
            return min(DEFAULT_CONTROL_COUNT, len(grid.load_buses))
        buses = [*paper]
    if isinstance(buses, str):
        return _top_count(grid, buses, "game.control_buses")
    return grid.positions(buses, "game.control_buses")


def _targets(grid: Grid, options: VoltageOptions) -> Ints:
    buses, key = options.attack_buses, "game.attack_buses"
    targets = np.arange(len(grid.load_buses))
    if load_share(options.attack_caps) is not None:
        targets = targets[_apparent_load(grid) > 0]
        if not len(targets):
            raise InputError(f"game.attack_caps: no load bus of {grid.name} has any load.")
    if isinstance(buses, str):
        targets = top_attack_buses(grid.stiffness, targets, _top_count(grid, buses, key))
    elif buses is not None:
        targets = grid.positions(buses, key)
    most = MOST_SENSITIVITIES // len(grid.load_buses)
    if len(targets) > most:
        raise InputError(
            f"{grid.name} has {len(grid.load_buses):,} load buses, which leaves room for {most:,} "
            f"targets, not {len(targets):,}. Set {key} to a list, or to 'top:{most}' or fewer."
        )
    return np.sort(targets).astype(np.int64)


def _top_count(grid: Grid, buses: str, key: str) -> int:
    count, most = top_count(buses), len(grid.load_buses)
    if count > most:
        warn(f"{key}: {grid.name} has only {most} load buses, so '{buses}' takes them all.")
    return min(count, most)


def _attack_caps(grid: Grid, targets: Ints, options: VoltageOptions) -> Floats:
    source, key = options.attack_caps, "game.attack_caps"
    if source in _CAP_RULES:
        limits = options.generator_limits
        caps = covert_caps(grid, targets, limits=limits)
        joint = source == "covert_joint"
        return caps * joint_factor(grid, targets, caps, limits=limits) if joint else caps
    if isinstance(source, str) and source.isidentifier():
        raise InputError(f"{key}: unknown rule '{source}'. {suggestion(source, _CAP_RULES)}")
    if (share := load_share(source)) is not None:
        caps = share * _apparent_load(grid)[targets]
    else:
        caps = bus_values(source, grid, targets, key, unit="power", default=0.0)
    if isinstance(source, dict | str | os.PathLike) and not caps.all():
        spared = listing(grid.load_buses[position] for position in targets[caps == 0])
        warn(f"{key} gives no cap above 0 for bus {spared}, so no attack there has any effect.")
    return caps


def _apparent_load(grid: Grid) -> Floats:
    return np.abs(grid.network.equipment.load[grid.load_rows])


Arena = Instance  # Its former name, which pickles hold.

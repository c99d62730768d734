"""A grid as the DC power flow sees it, in MW."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from stackga import InputError
from stackga.arrays import Floats, Ints
from stackga.errors import listing, warn
from stackga_grid import BASE_MVA
from stackga_grid.equipment import Generators, Topology
from stackga_grid.readers.notes import naming
from stackga_grid.readers.vector_groups import vector_groups
from stackga_grid.sources import load_network

Cuts = tuple[int, ...]
"""The positions of some branches, in rising order."""


@dataclass(frozen=True, eq=False)
class DcGrid:
    name: str
    buses: tuple[str, ...]
    load: Floats
    supply: Floats
    """By bus: the most that its generators and its negative load can give."""
    branches: tuple[str, ...]
    ends: Ints
    reactance: Floats
    limit: Floats
    """By branch; infinite where there is none."""

    def incidence(self) -> sparse.csr_array:
        """By bus and branch: 1 where the branch starts, and -1 where it ends."""
        count = len(self.branches)
        places = self.ends.ravel(), np.repeat(np.arange(count), 2)
        return sparse.csr_array((np.tile([1.0, -1.0], count), places), (len(self.buses), count))

    def islands(self, cuts: Cuts) -> Ints:
        """The island of each bus, counted from 0."""
        ends = np.delete(self.ends, cuts, axis=0).T
        links = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), (len(self.buses),) * 2)
        return connected_components(links, directed=False)[1].astype(np.int64)

    def most_shed(self) -> float:
        """No attack sheds more, since each bus may always serve itself with no flow at all."""
        return float(np.maximum(self.load - self.supply, 0).sum())


def read_grid(source: Any, rating_scale: float, default_rating: float | None) -> DcGrid:
    name, network = load_network(source)
    topology = network.topology
    generators, branches = topology.equipment.generators, topology.equipment.branches
    if not branches.labels:
        raise InputError(f"{name} has no branch in service.")
    for faulty, labels, complaint in (
        (np.isnan(generators.p_max), generators.labels, "Pmax (max_p_mw) is missing for"),
        (~(branches.rating > 0), branches.labels, "the rating is negative or missing for branch"),
        (~np.isfinite(branches.reactance), branches.labels, "the reactance is missing for branch"),
    ):
        if faulty.any():
            raise InputError(f"{name}: {complaint} {listing(np.array(labels)[faulty])}.")
    rating = branches.rating * BASE_MVA
    if default_rating is not None:
        rating = np.where(np.isinf(rating), default_rating or np.inf, rating)
    elif np.isinf(rating).all():
        raise InputError(
            f"{name} has no branch ratings (rateA), so no cut could overload a branch. Use a case "
            "that has them, such as PGLib's, or set game.default_rating: to the MW that each "
            "branch may carry, or to 0 for no limits."
        )
    demand = topology.equipment.demand.real * BASE_MVA
    fixed = np.maximum(demand, 0)
    load = fixed + _dispatchable_load(generators, len(demand))
    if not load.any():
        raise InputError(f"{name} has no load to shed.")
    made = np.bincount(generators.rows, np.maximum(generators.p_max, 0) * BASE_MVA, len(load))
    supply = np.minimum(made + fixed - demand, load.sum())
    buses = [f"({row + 1})" for row in range(len(load))]  # Such as a transformer's star point.
    for number, row in zip(network.numbers[::-1], topology.rows[::-1], strict=True):
        if row >= 0:
            buses[row] = str(number)
    ends = np.array(topology.ends, dtype=np.int64, order="C")
    limit = rating * rating_scale
    grid = DcGrid(
        name, tuple(buses), load, supply, branches.labels, ends, branches.reactance, limit
    )
    for note in (*network.dc_notes, *_left_out(grid, topology)):
        warn(f"{name}: {note}")
    return grid


def _dispatchable_load(generators: Generators, count: int) -> Floats:
    """By bus, in MW: the most that such loads draw or, where that has no limit, what they do."""
    if generators.p_min is None:
        return np.zeros(count)
    drawn = -np.where(np.isfinite(generators.p_min), generators.p_min, generators.output)
    mw = drawn.clip(min=0) * generators.is_load * BASE_MVA
    return np.bincount(generators.rows, mw, count).astype(float)


def _left_out(grid: DcGrid, topology: Topology) -> list[str]:
    """A note for each kind of data that the operator's program ignores, where it could matter."""
    generators, branches = topology.equipment.generators, topology.equipment.branches
    degrees, labels = np.rad2deg(topology.shift), np.array(grid.branches)
    turn = degrees - vector_groups(degrees, grid.ends, len(grid.buses))
    shifters = np.flatnonzero(np.abs((turn + 180) % 360 - 180) > 1e-6).tolist()
    # A shift on a branch that is in no loop moves no power.
    in_loops = [at for at in shifters if np.ptp(grid.islands((at,))[grid.ends[at]]) == 0]
    notes = naming(
        "a phase shift is left out, though it moves power around a loop: branch",
        (f"{labels[at]} ({turn[at]:.4g}°)" for at in in_loops),
    )
    if generators.p_min is not None:
        bounded = np.isfinite(generators.p_min) & (generators.p_min != 0) & ~generators.is_load
        notes += naming(
            "every generator may give from 0 to its Pmax, which leaves out the Pmin of",
            np.array(generators.labels)[bounded],
        )
    if branches.angle_limit is not None:
        widest = np.abs(grid.reactance) * np.minimum(grid.limit, grid.load.sum()) / BASE_MVA
        notes += naming(
            "a limit on the angle is left out, though it is tighter than the rating: branch",
            labels[branches.angle_limit < widest],
        )
    return notes

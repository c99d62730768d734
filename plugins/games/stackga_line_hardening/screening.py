"""Clears attacks without a linear program, by compiled outage distribution factors.

A dispatch that meets every limit after an attack proves that the attack sheds no more than that
dispatch does. The proof is about that one set of cuts, so Braess's paradox cannot break it. Flows
are kept for the whole grid; each cut then shifts its branch's flow to the others.
"""

from typing import Any, NamedTuple

import numpy as np

from stackga.arrays import Floats, Ints
from stackga.optimise.compiled import compiled

DONE, PAUSED, DOUBTFUL = range(3)
HALF_WATT = 5e-7
_IDLE = 1e-8
"""MW on a bridge that count as none."""
_OVERLOAD = 1 + 1e-10
_MAYBE_A_BRIDGE = 1e-4
_LEAST_TRUST = 1e-7
_MOST_TRIED = 60
_FIRST: Any = np.int64(1)
"""A plain 1 would have Numba compile a second copy of the function that it is passed to."""

# Nothing here allocates, and counting references to the arrays would take most of the time.
_kernel = compiled(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)
_inner = compiled(error_model="numpy", no_cfunc_wrapper=True, no_cpython_wrapper=True, _nrt=False)


class DcNetwork(NamedTuple):
    ends: Ints
    limit: Floats
    load: Floats
    supply: Floats
    factors: Floats
    """By bus and branch: the flow from 1 MW that is injected at the bus."""


class Contingency(NamedTuple):
    """An attack, cut by cut. Place d of each array is about the first d cuts."""

    cuts: Ints
    shifts: Floats
    """The share of the last cut's flow that each branch takes on. All 0 for a bridge."""
    trust: Floats
    """Falls as rounding errors grow; at 0 only a linear program will do."""
    islands: Ints
    """By bus: the first bus of its island."""
    buckets: Ints
    """A hash of the islands."""
    kept: Ints
    """The pool's dispatch that cleared the attack or, failing that, an earlier part of it."""
    flows: Floats
    shed: Floats
    """Infinite where no dispatch did."""
    sums: Floats
    """Room for four sums by island."""


class Pool(NamedTuple):
    """Dispatches, in a linked list for each bucket, the most recently useful first."""

    dispatches: Floats
    flows: Floats
    shed: Floats
    following: Ints
    heads: Ints
    size: Ints


@_kernel
def begin(network: DcNetwork, outage: Contingency, pool: Pool, size: int) -> float:
    """Applies the outage's first cuts. Gives their least shed if a draft proves it, else -1."""
    for depth in range(1, size + 1):
        _cut(network, outage, depth, outage.cuts[depth])
    if not outage.trust[size]:
        return -1
    least = _rebalance(network, outage, pool, size)
    return least if _draft_holds(network, outage, pool, size, least + _IDLE) else -1


@_kernel
def advance(
    network: DcNetwork,
    outage: Contingency,
    pool: Pool,
    after: Ints,
    depths: Ints,
    bar: float,
    rival: Ints,
    steps: int,
) -> int:
    """Goes on to the next attack that may shed more than ``bar``, or as much and beat ``rival``.

    ``after`` gives the next branch that may be cut, or -1; its last entry is the first of them.
    ``depths`` holds the attack's size, then how many of its cuts stay, and how many it may have.
    """
    cuts, depth, fixed, most = outage.cuts, depths[0], depths[1], depths[2]
    for _ in range(steps):
        branch = after[cuts[depth] if depth > fixed else -1] if depth < most else -1
        while branch < 0:
            if depth == fixed:
                return DONE
            branch, depth = after[cuts[depth]], depth - 1
        depths[0] = depth = depth + 1
        _cut(network, outage, depth, branch)
        wins_tie = depth < len(rival)
        if depth == len(rival):
            for i in range(depth):
                if cuts[i + 1] != rival[i]:
                    wins_tie = cuts[i + 1] > rival[i]
                    break
        if not _clear(
            network, outage, pool, depth, bar - HALF_WATT if wins_tie else bar + HALF_WATT
        ):
            return DOUBTFUL
    return PAUSED


@_inner
def _cut(network: DcNetwork, outage: Contingency, depth: int, branch: int) -> None:
    """Makes ``branch`` the attack's cut at ``depth``."""
    shifts, islands, factors = outage.shifts, outage.islands, network.factors
    outage.cuts[depth], outage.trust[depth] = branch, outage.trust[depth - 1]
    outage.kept[depth], outage.buckets[depth] = outage.kept[depth - 1], outage.buckets[depth - 1]
    if not outage.trust[depth]:
        return
    start, end = network.ends[branch, 0], network.ends[branch, 1]
    for other in range(shifts.shape[1]):
        shifts[depth, other] = factors[start, other] - factors[end, other]
    _shift(outage, shifts, depth, _FIRST, depth - 1)
    elsewhere = 1 - shifts[depth, branch]
    if abs(elsewhere) < _MAYBE_A_BRIDGE:
        _find_islands(network, outage, depth)
        if islands[depth, start] != islands[depth, end]:
            for other in range(shifts.shape[1]):
                shifts[depth, other] = 0
            return
    trust = outage.trust[depth] * min(abs(elsewhere), 1)
    outage.trust[depth] = trust if trust > _LEAST_TRUST else 0
    scale = 1 / elsewhere
    for other in range(shifts.shape[1]):
        shifts[depth, other] *= scale
    shifts[depth, branch] = -1


@_inner
def _clear(
    network: DcNetwork, outage: Contingency, pool: Pool, depth: int, most_shed: float
) -> bool:
    """Whether some dispatch is found that survives the attack and sheds at most ``most_shed``."""
    flows, heads, following = outage.flows, pool.heads, pool.following
    outage.shed[depth] = np.inf
    if not outage.trust[depth]:
        return False
    if outage.shed[depth - 1] <= most_shed:
        for branch in range(flows.shape[1]):
            flows[depth, branch] = flows[depth - 1, branch]
        if _survives(network, outage, depth, depth):
            outage.shed[depth] = outage.shed[depth - 1]
            return True
    bucket, before, tried = outage.buckets[depth] % len(heads), -1, 0
    entry = heads[bucket]
    while entry >= 0 and tried < _MOST_TRIED:
        if pool.shed[entry] <= most_shed:
            tried += 1
            if _holds(network, outage, pool, depth, entry):
                if before >= 0:
                    following[before], following[entry] = following[entry], heads[bucket]
                    heads[bucket] = entry
                return True
        before, entry = entry, following[entry]
    if _rebalance(network, outage, pool, depth) > most_shed:
        return False
    return keep(network, outage, pool, depth, most_shed)


@_inner
def _rebalance(network: DcNetwork, outage: Contingency, pool: Pool, depth: int) -> float:
    """Drafts a dispatch that balances each island, and gives the MW that islands must shed.

    The draft is the entry after the pool's last.
    """
    _find_islands(network, outage, depth)
    islands, buses = outage.islands[depth], len(network.load)
    known, draft = pool.dispatches[outage.kept[depth]], pool.dispatches[pool.size[0]]
    given, taken, spare, lack = outage.sums[0], outage.sums[1], outage.sums[2], outage.sums[3]
    for bus in range(buses):
        given[bus] = taken[bus] = spare[bus] = lack[bus] = 0
    for bus in range(buses):
        surplus = network.supply[bus] - network.load[bus]
        given[islands[bus]] += known[bus]
        spare[islands[bus]] += max(surplus - known[bus], 0)
        lack[islands[bus]] -= surplus
    for bus in range(buses):
        island, room = islands[bus], network.supply[bus] - network.load[bus] - known[bus]
        raised = min(max(-given[island], 0) / spare[island], 1) * room if room > 0 else 0
        draft[bus] = known[bus] + raised
    least = 0.0
    for bus in range(buses):
        given[bus], least = 0, least + max(lack[bus], 0)
    for bus in range(buses):
        given[islands[bus]] += max(draft[bus], 0)
        taken[islands[bus]] += max(-draft[bus], 0)
    for bus in range(buses):
        island = islands[bus]
        if draft[bus]:
            both = min(given[island], taken[island])
            draft[bus] *= both / (given[island] if draft[bus] > 0 else taken[island])
    return least


@_kernel
def keep(network: DcNetwork, outage: Contingency, pool: Pool, depth: int, most_shed: float) -> bool:
    """Adds the draft to the pool if it clears the attack."""
    if not _draft_holds(network, outage, pool, depth, most_shed):
        return False
    entry, bucket = pool.size[0], outage.buckets[depth] % len(pool.heads)
    pool.following[entry], pool.heads[bucket], pool.size[0] = pool.heads[bucket], entry, entry + 1
    if entry + 1 == len(pool.shed):
        pool.size[0] = 1
        for bucket in range(len(pool.heads)):
            pool.heads[bucket] = -1
    return True


@_inner
def _draft_holds(
    network: DcNetwork, outage: Contingency, pool: Pool, depth: int, most_shed: float
) -> bool:
    entry, shed = pool.size[0], 0.0
    for branch in range(pool.flows.shape[1]):
        pool.flows[entry, branch] = 0
    for bus in range(len(network.load)):
        injection = pool.dispatches[entry, bus]
        shed += max(injection + network.load[bus] - network.supply[bus], 0)
        for branch in range(pool.flows.shape[1]):
            pool.flows[entry, branch] += injection * network.factors[bus, branch]
    pool.shed[entry] = shed
    return shed <= most_shed and _holds(network, outage, pool, depth, entry)


@_inner
def _holds(network: DcNetwork, outage: Contingency, pool: Pool, depth: int, entry: int) -> bool:
    for branch in range(pool.flows.shape[1]):
        outage.flows[depth, branch] = pool.flows[entry, branch]
    if not _survives(network, outage, depth, _FIRST):
        return False
    outage.kept[depth], outage.shed[depth] = entry, pool.shed[entry]
    return True


@_inner
def _find_islands(network: DcNetwork, outage: Contingency, depth: int) -> None:
    islands, ends, bucket = outage.islands, network.ends, 0
    for bus in range(islands.shape[1]):
        islands[depth, bus] = bus
    for branch in range(len(ends)):
        whole = True
        for place in range(1, depth + 1):
            whole &= outage.cuts[place] != branch
        start, end = ends[branch, 0], ends[branch, 1]
        while whole and islands[depth, start] != islands[depth, end]:
            if islands[depth, start] < islands[depth, end]:
                start, end = end, start
            islands[depth, start], start = islands[depth, end], islands[depth, start]
    for bus in range(islands.shape[1]):
        islands[depth, bus] = islands[depth, islands[depth, bus]]
        bucket = bucket * 1_000_003 + islands[depth, bus]
    outage.buckets[depth] = (bucket ^ bucket >> 29) & 0xFFFFFFFF


@_inner
def _survives(network: DcNetwork, outage: Contingency, depth: int, first: int) -> bool:
    """Takes the flows at ``depth`` through the cuts from ``first`` on, and checks them."""
    flows, limit, overloads = outage.flows, network.limit, 0
    _shift(outage, flows, depth, first, depth)
    for place in range(first, depth + 1):
        # Any other cut has left its branch with no flow.
        overloads += not abs(flows[depth, outage.cuts[place]]) <= _IDLE
    for branch in range(len(limit)):
        overloads += not abs(flows[depth, branch]) <= limit[branch] * _OVERLOAD
    return overloads == 0


@_inner
def _shift(outage: Contingency, flows: Floats, line: int, first: int, last: int) -> None:
    for place in range(first, last + 1):
        moved = flows[line, outage.cuts[place]]
        for branch in range(flows.shape[1]):
            flows[line, branch] += moved * outage.shifts[place, branch]


Wiring = DcNetwork  # Its former name, which pickles hold.

"""The compiled kernel: a pruned walk over the outcomes of an attack's uncertain buses.

At each node, rows that can never be the largest drop out. The subtree is closed when every
outcome collapses, when no row is left above the floor, or when one row is left and never clips.
A pair's value does not depend on the batch around it, so neither does it on the thread count.
"""

import numpy as np

from stackga.arrays import Floats, Ints, Rows
from stackga.optimise.compiled import compiled
from stackga_cbsg.payoff.leaf import BLOCK_BITS, LANE_BITS, LANES, WIDTH, leaf_mean

LEAF_BITS = LANE_BITS + BLOCK_BITS
MOST_UNCERTAIN = 64
"""No tree is walked for an attack with more uncertain buses."""
_PATIENT_UP_TO = 32
_HASTY_WORK = 1 << 12
"""The work limit for a deeper tree, which is rarely finished unless it closes early."""

# What the buses still undecided at a depth can add to a row: at most, at least and on average.
_RISE, _FALL, _MEAN = range(3)
_LEADER_SLOTS = 8


@compiled(nogil=True)
def expected_indices(
    bases: Floats,
    weights: Floats,
    order: Ints,
    attacks: Rows,
    sure_level: int,
    floor: float,
    work_limit: int,
    out: Floats,
) -> None:
    """Fills ``out[defence, attack]``, with NaN where the walk passes ``work_limit`` nodes."""
    row_count = bases.shape[1]
    most = LEAF_BITS
    for attack in attacks:
        uncertain = 0
        for level in attack:
            uncertain += 0 < level < sure_level
        most = max(most, min(uncertain, MOST_UNCERTAIN))
    depths = most - LEAF_BITS + 1

    sure, chances, steps = np.empty(row_count), np.empty(most), np.empty((most, row_count))
    reach = np.empty((depths, 3, row_count))
    tables, tabled = np.empty((row_count, WIDTH)), np.empty(row_count, np.bool_)
    leaf_chances = np.empty(WIDTH)
    leads, leaders = np.empty((_LEADER_SLOTS, depths, row_count)), np.empty(_LEADER_SLOTS, np.intp)
    rows, values = np.empty((depths + 1, row_count), np.intp), np.empty((depths + 1, row_count))
    counts, branches = np.empty(depths + 1, np.intp), np.empty(depths + 1, np.intp)
    floors, masses = np.empty(depths + 1), np.empty(depths + 1)

    for column, attack in enumerate(attacks):
        uncertain = _split_attack(weights, order, attack, sure_level, sure, chances, steps)
        if uncertain > MOST_UNCERTAIN:
            for defence in range(len(bases)):
                out[defence, column] = np.nan
            continue
        last = max(uncertain - LEAF_BITS, 0)
        blocks = 1 << max(uncertain - last - LANE_BITS, 0)
        limit = work_limit if uncertain <= _PATIENT_UP_TO else min(work_limit, _HASTY_WORK)
        _fill_reach(steps, chances, uncertain, last, reach)
        _fill_chances(chances, last, uncertain, leaf_chances)
        tabled.fill(False)
        leaders.fill(-1)

        for defence in range(len(bases)):
            # Entry d of the stack holds the parent of the nodes at depth d.
            counts[0] = _live_rows(bases, defence, sure, reach, floor, rows, values)
            floors[0], masses[0], branches[0] = floor, 1.0, 1
            depth, total, work = 0, 0.0, 0
            while depth >= 0 and work <= limit:
                if branches[depth] == 0:
                    depth -= 1
                    continue
                branches[depth] -= 1
                work += 1
                success, mass = float(branches[depth]), masses[depth]
                decided, here = max(depth - 1, 0), depth + 1
                if depth:
                    mass *= chances[decided] if success else 1.0 - chances[decided]

                lowest, leader, leader_value, leader_mean = floors[depth], 0, 0.0, -np.inf
                for i in range(counts[depth]):
                    row = rows[depth, i]
                    value = values[depth, i] + (steps[decided, row] if success else 0.0)
                    values[here, i] = value
                    lowest = max(lowest, value + reach[depth, _FALL, row])
                    mean = value + reach[depth, _MEAN, row]
                    if mean > leader_mean:
                        leader, leader_value, leader_mean = row, value, mean
                if lowest >= 1.0 or uncertain == 0 or counts[depth] == 0:
                    total += mass * min(lowest, 1.0)
                    continue

                slot = leader % _LEADER_SLOTS
                if leaders[slot] != leader:
                    leaders[slot] = leader
                    _fill_leads(steps, leader, uncertain, last, leads, slot)
                kept = 0
                for i in range(counts[depth]):
                    row, value = rows[depth, i], values[here, i]
                    rows[here, kept], values[here, kept] = row, value
                    rivals = (value + leads[slot, depth, row] > leader_value) | (row == leader)
                    kept += rivals & (value + reach[depth, _RISE, row] > lowest)

                if kept == 0:
                    total += mass * lowest
                elif (
                    kept == 1
                    and rows[here, 0] == leader
                    and leader_value + reach[depth, _FALL, leader] >= lowest
                    and leader_value + reach[depth, _RISE, leader] <= 1.0
                ):
                    total += mass * leader_mean
                elif depth == last:
                    for i in range(kept):
                        if not tabled[rows[here, i]]:
                            tabled[rows[here, i]] = True
                            _fill_table(steps, last, uncertain, tables, rows[here, i])
                    total += mass * leaf_mean(
                        tables, leaf_chances, rows[here], values[here], kept, blocks, lowest
                    )
                else:
                    counts[here], floors[here], masses[here] = kept, lowest, mass
                    branches[here] = 2
                    depth = here
            out[defence, column] = min(max(total, floor), 1.0) if depth < 0 else np.nan


@compiled()
def _split_attack(
    weights: Floats,
    order: Ints,
    attack: Ints,
    sure_level: int,
    sure: Floats,
    chances: Floats,
    steps: Floats,
) -> int:
    """Sums the sure buses by row, lists the uncertain ones, and returns how many those are."""
    buses, mirrored = weights.shape[1], len(sure) - weights.shape[1]
    sure.fill(0.0)
    uncertain = 0
    for target in order:
        if attack[target] == sure_level:
            for bus in range(buses):
                sure[bus] += weights[target, bus]
        elif attack[target]:
            if uncertain < len(chances):
                chances[uncertain] = attack[target] / sure_level
                for bus in range(buses):
                    steps[uncertain, bus] = weights[target, bus]
                for bus in range(mirrored):
                    steps[uncertain, buses + bus] = -weights[target, bus]
            uncertain += 1
    for bus in range(mirrored):
        sure[buses + bus] = -sure[bus]
    return uncertain


@compiled()
def _fill_reach(steps: Floats, chances: Floats, uncertain: int, last: int, reach: Floats) -> None:
    reach[last].fill(0.0)
    for bus in range(uncertain - 1, -1, -1):
        source, depth, chance = reach[min(bus + 1, last)], reach[min(bus, last)], chances[bus]
        if bus < last:
            for kind in range(3):
                for row in range(steps.shape[1]):
                    depth[kind, row] = source[kind, row]
        for row in range(steps.shape[1]):
            step = steps[bus, row]
            depth[_RISE, row] += step if step > 0 else 0.0
            depth[_FALL, row] += step if step < 0 else 0.0
            depth[_MEAN, row] += step * chance


@compiled()
def _fill_leads(
    steps: Floats, leader: int, uncertain: int, last: int, leads: Floats, slot: int
) -> None:
    """The most that each row can still gain on the leading row, at each depth."""
    leads[slot, last].fill(0.0)
    for bus in range(uncertain - 1, -1, -1):
        depth, leader_step = min(bus, last), steps[bus, leader]
        if bus < last:
            for row in range(steps.shape[1]):
                leads[slot, depth, row] = leads[slot, depth + 1, row]
        for row in range(steps.shape[1]):
            gain = steps[bus, row] - leader_step
            leads[slot, depth, row] += gain if gain > 0 else 0.0


@compiled()
def _fill_chances(chances: Floats, first: int, end: int, leaf: Floats) -> None:
    """The probabilities of a leaf's lanes and blocks; those that it lacks get 0."""
    leaf.fill(0.0)
    leaf[0] = leaf[LANES] = 1.0
    for bit in range(end - first):
        start, size = (0, 1 << bit) if bit < LANE_BITS else (LANES, 1 << (bit - LANE_BITS))
        for i in range(start, start + size):
            leaf[i + size] = leaf[i] * chances[first + bit]
            leaf[i] *= 1.0 - chances[first + bit]


@compiled()
def _fill_table(steps: Floats, first: int, end: int, tables: Floats, row: int) -> None:
    """What each lane and block of a leaf adds to a row."""
    tables[row, 0] = tables[row, LANES] = 0.0
    for bit in range(max(end - first, LANE_BITS)):
        start, size = (0, 1 << bit) if bit < LANE_BITS else (LANES, 1 << (bit - LANE_BITS))
        step = steps[first + bit, row] if first + bit < end else 0.0
        for i in range(start, start + size):
            tables[row, i + size] = tables[row, i] + step


@compiled(inline="always")
def _live_rows(
    bases: Floats,
    defence: int,
    sure: Floats,
    reach: Floats,
    floor: float,
    rows: Ints,
    values: Floats,
) -> int:
    """Puts the rows that can pass the floor at the bottom of the stack, and counts them."""
    count = 0
    for row in range(len(sure)):
        value = bases[defence, row] + sure[row]
        rows[0, count], values[0, count] = row, value
        count += value + reach[0, _RISE, row] > floor
    return count

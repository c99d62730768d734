"""Weighted maximum coverage: the few schedules whose targets gain most, with gains of either sign.

A local search proposes, and three bounds are tried from the cheapest to the dearest: a sum that
ignores overlaps, the linear relaxation, and HiGHS's branch and bound.
"""

import numpy as np
from scipy import sparse

from stackga.abilities import Proposal, Stop
from stackga.arrays import Floats, Ints, Row
from stackga.optimise.compiled import compiled
from stackga.optimise.program import Program
from stackga_security.schedules import Schedules

_ROUNDING = 1e-13
_KICKS_A_RESOURCE = 5
_MOST_KICKS = 200


def best_cover(schedules: Schedules, gains: Floats, resources: int, stop: Stop) -> Proposal:
    """At most ``resources`` schedules. With ``stop.work`` of 1, only the local search runs."""
    rounding = _ROUNDING * float(abs(gains).sum())
    positive = gains.clip(min=0)
    worth = schedules.holds @ positive
    useful = np.flatnonzero(worth)
    ceiling = min(
        np.sort(worth[useful])[::-1][:resources].sum(),
        positive @ (np.diff(schedules.held_by.indptr) > 0),
    )

    def improved(start: Row) -> tuple[Row, float]:
        holds, held_by = schedules.holds, schedules.held_by
        kicks = min(_KICKS_A_RESOURCE * resources, _MOST_KICKS)
        lists = holds.indptr, holds.indices, held_by.indptr, held_by.indices
        row = _local_search(lists, gains, useful, start, resources, kicks, ceiling, rounding)
        return row, float(gains @ (held_by @ row > 0))

    def proposal() -> Proposal:
        return Proposal(row, max(float(ceiling), value), bool(ceiling <= value + rounding))

    row, value = improved(np.zeros(len(worth), dtype=np.int64))
    for integer in (False, True):
        if proposal().complete or stop.work <= 1 or not stop.seconds_left():
            break
        program, relevant = _program(schedules, useful, gains, resources, integer)
        start = np.append(row[useful], (schedules.held_by @ row > 0)[relevant]).astype(float)
        solved = program.solve(stop, start if integer else None)
        ceiling = min(ceiling, solved.bound)
        if solved.point is not None:
            likeliest = np.argsort(-solved.point[: len(useful)], kind="stable")[:resources]
            rounded = np.zeros_like(row)
            rounded[useful[likeliest]] = solved.point[likeliest] > 0.5
            row, value = max((row, value), improved(rounded), key=lambda found: found[1])
        if integer and solved.status == "optimal" and not stop.gap:
            ceiling = value
    return proposal()


def _program(
    schedules: Schedules, useful: Ints, gains: Floats, resources: int, integer: bool
) -> tuple[Program, Ints]:
    """The columns are the useful schedules, and then the targets that it returns."""
    holds = schedules.holds[useful]
    relevant = np.flatnonzero(gains * holds.sum(axis=0))
    held_by, costs = holds[:, relevant].T.tocsr(), gains[relevant]
    covered = sparse.eye_array(len(relevant), format="csr")
    taken = sparse.eye_array(len(useful), format="csr")
    wanted, unwanted = np.flatnonzero(costs > 0), np.flatnonzero(costs < 0)
    harmed, harming = held_by[unwanted].nonzero()
    program = Program(maximise=True)
    program.add_columns(np.zeros(len(useful)), upper=1, integer=integer)
    program.add_columns(costs, upper=1)
    program.add_rows(np.ones(len(useful)), upper=resources, columns=np.arange(len(useful)))
    # A wanted target needs one of its schedules, and any schedule covers an unwanted target.
    blocks = [[-held_by[wanted], covered[wanted]], [taken[harming], -covered[unwanted[harmed]]]]
    program.add_rows(sparse.block_array(blocks), upper=0)
    return program, relevant


@compiled()
def _local_search(
    lists: tuple[Ints, Ints, Ints, Ints],
    gains: Floats,
    useful: Ints,
    start: Row,
    resources: int,
    kicks: int,
    ceiling: float,
    rounding: float,
) -> Row:
    """Adds, drops and swaps schedules while that gains; then forces one in, and goes on.

    The search is the same for the same gains: its kicks follow a fixed sequence.
    """
    starts, targets = lists[0], lists[1]
    row, cover = np.zeros_like(start), np.zeros(len(gains), dtype=np.int64)
    # What each schedule would add to those that are taken.
    extra = np.zeros(len(start))
    for schedule in useful:
        for place in range(starts[schedule], starts[schedule + 1]):
            extra[schedule] += gains[targets[place]]
    best, best_value, value, taken, dice = start.copy(), -np.inf, 0.0, 0, 1
    for kick in range(kicks + 1):
        for schedule in useful:
            if row[schedule] != best[schedule]:
                value += _toggle(lists, gains, row, cover, extra, schedule)
                taken += 2 * row[schedule] - 1
        forced = -1
        if kick:
            dice = dice * 48271 % 2147483647
            forced = useful[dice % len(useful)]
            if row[forced]:
                continue
            value += _toggle(lists, gains, row, cover, extra, forced)
            taken += 1
        while taken > resources:
            cheapest, least = forced, np.inf
            for schedule in useful:
                if row[schedule] and schedule != forced:
                    loss = 0.0
                    for place in range(starts[schedule], starts[schedule + 1]):
                        loss += gains[targets[place]] * (cover[targets[place]] == 1)
                    if loss < least:
                        cheapest, least = schedule, loss
            value += _toggle(lists, gains, row, cover, extra, cheapest)
            taken -= 1
        before = -np.inf
        while value > before + rounding:
            before = value
            for dropped in range(-1, len(row)):
                if dropped >= 0:
                    if not row[dropped] or dropped == forced:
                        continue
                    value += _toggle(lists, gains, row, cover, extra, dropped)
                    taken -= 1
                while taken < resources:
                    pick, most = -1, rounding
                    for schedule in useful:
                        if extra[schedule] > most and not row[schedule]:
                            pick, most = schedule, extra[schedule]
                    if pick < 0:
                        break
                    value += _toggle(lists, gains, row, cover, extra, pick)
                    taken += 1
        if value >= best_value - rounding:
            best, best_value = row.copy(), max(value, best_value)
        if best_value >= ceiling - rounding:
            break
    return best


@compiled()
def _toggle(
    lists: tuple[Ints, Ints, Ints, Ints],
    gains: Floats,
    row: Row,
    cover: Ints,
    extra: Floats,
    schedule: int,
) -> float:
    """Takes the schedule or gives it up, and returns the gain."""
    starts, targets, holder_starts, holders = lists
    sign, change = 1 - 2 * row[schedule], 0.0
    row[schedule] += sign
    for place in range(starts[schedule], starts[schedule + 1]):
        target = targets[place]
        cover[target] += sign
        if cover[target] == row[schedule] and gains[target]:
            change += sign * gains[target]
            for other in range(holder_starts[target], holder_starts[target + 1]):
                extra[holders[other]] -= sign * gains[target]
    return change

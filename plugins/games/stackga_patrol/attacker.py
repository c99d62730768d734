"""The attacker's side: his best walk against one patrol or a mixture, and his distinct walks."""

import heapq
from collections.abc import Iterator

import numpy as np

from stackga import InputError, ties
from stackga.abilities import Proposal, Stop
from stackga.arrays import Flags, Floats, Ints, Row, Rows
from stackga_patrol.site import ATTACKER, DEFENDER, Site

_MOST_PARTIAL_WALKS = 2_000_000
_MOST_OPEN = 500_000


def best_walk(site: Site, patrol: Ints) -> Row:
    """The reply to one patrol under the tie rule: best for him, then for the defender."""
    guarded = _guarded(site, patrol[None])
    ends = guarded | site.is_target
    defender, attacker = (_pays(site, guarded, player) for player in (DEFENDER, ATTACKER))
    best = _prospects(site, ends, attacker, 0.0)[0, 0, site.entries].max() - ties.TOLERANCE
    favour = np.where(attacker >= best, defender, -np.inf)
    prospects = _prospects(site, ends, favour, 0.0 if best <= 0 else -np.inf)[0]
    enough = prospects[0, site.entries].max() - ties.TOLERANCE
    walk, options, is_over = [], site.entries, False
    for step in range(site.steps + 1):
        node = options[0 if is_over else np.argmax(prospects[step, options] >= enough)]
        is_over = is_over or bool(step and ends[0, step, node])
        walk.append(node)
        options = site.successors(node)
    return np.array(walk, dtype=np.int64)


def best_walk_against(site: Site, patrols: Ints, odds: Floats, stop: Stop) -> Proposal:
    """A* over the attacker's node and the patrols that have not caught him yet.

    A state's bound is what he would get if he were told there which patrol was drawn.
    """
    guarded = _guarded(site, patrols)
    prospects = _prospects(site, guarded | site.is_target, _pays(site, guarded, ATTACKER), 0.0)
    everyone = np.ones(len(odds), dtype=bool)
    # Each entry has the bound negated, the steps left, the walk, its gain, and the live patrols.
    heap = [
        (-float(odds @ prospects[:, 0, entry]), site.steps, (entry,), 0.0, everyone.tobytes())
        for entry in site.entries.tolist()
    ]
    heapq.heapify(heap)
    best_gains: dict[tuple[int, int, bytes], float] = {}

    def children(walk: tuple[int, ...], gain: float, live: Flags) -> Iterator[tuple]:
        step, options = len(walk), site.successors(walk[-1])
        catching = guarded[:, step, options] & live[:, None]
        bounds = gain + (odds * live) @ prospects[:, step, options]
        gains = gain + (odds @ catching) * site.caught[ATTACKER, options]
        for place, node in enumerate(options.tolist()):
            left = 0 if site.is_target[node] else site.steps - step
            still_live = (live & ~catching[:, place]).tobytes()
            yield -float(bounds[place]), left, (*walk, node), float(gains[place]), still_live

    expanded = 0
    while heap[0][1] and expanded < min(stop.work, _MOST_OPEN) and stop.seconds_left():
        expanded += 1
        _, left, walk, gain, live = heapq.heappop(heap)
        if gain > best_gains.get((left, walk[-1], live), -np.inf):
            best_gains[left, walk[-1], live] = gain
            for child in children(walk, gain, np.frombuffer(live, dtype=bool)):
                heapq.heappush(heap, child)
    state = top = heap[0]
    while state[1]:  # The search was stopped, so its likeliest walk is finished greedily.
        state = min(children(state[2], state[3], np.frombuffer(state[4], dtype=bool)))
    row = np.pad(np.array(state[2], dtype=np.int64), (0, site.steps + 1 - len(state[2])), "edge")
    return Proposal(row, -top[0], complete=not top[1])


def distinct_walks(site: Site) -> Rows:
    """One walk from each set of walks that pay the same against every patrol, in rising order.

    Two walks do so if they end alike, and differ only at steps where no guard can meet them.
    """
    count, starts = len(site.nodes), site.moves.indptr
    walks = site.entries[:, None].astype(np.int32)
    # Walks have the same number here when their possible meetings so far are the same.
    meetings = np.zeros(len(walks), dtype=np.int64)
    endings = np.unique(site.attacked, axis=1, return_inverse=True)[1].ravel()
    finished: list[np.ndarray] = []
    for step in range(1, site.steps + 1):
        degrees = np.diff(starts)[walks[:, -1]]
        if degrees.sum() + sum(len(each) for each in finished) > _MOST_PARTIAL_WALKS:
            raise InputError(
                f"The attacker's walks are too many to list: over {_MOST_PARTIAL_WALKS:,} differ "
                f"by step {step} of {site.steps}. Lower game.steps, or use solver 'bpega_mixed'."
            )
        parents = np.repeat(np.arange(len(walks)), degrees)
        offsets = np.arange(len(parents)) - (degrees.cumsum() - degrees)[parents]
        nodes = site.moves.indices[starts[walks[parents, -1]] + offsets]
        met = np.where(site.watched[step, nodes], nodes, count)
        meetings = np.unique(meetings[parents] * (count + 1) + met, return_inverse=True)[1]
        ends = site.is_target[nodes] | (step == site.steps)
        states = meetings * 2 * count + np.where(ends, count + endings[nodes], nodes)
        kept = np.sort(np.unique(states, return_index=True)[1])
        walks = np.column_stack([walks[parents[kept]], nodes[kept]])
        finished.append(np.pad(walks[ends[kept]], ((0, 0), (0, site.steps - step)), "edge"))
        walks, meetings = walks[~ends[kept]], meetings[kept][~ends[kept]]
    rows = np.vstack(finished).astype(np.int64)
    return rows[np.lexsort(rows.T[::-1])]


def _guarded(site: Site, patrols: Ints) -> Flags:
    """By patrol, step and node: whether a guard is there."""
    guarded = np.zeros((len(patrols), site.steps + 1, len(site.nodes)), dtype=bool)
    guarded[np.arange(len(patrols))[:, None, None], np.arange(site.steps + 1), patrols] = True
    return guarded


def _pays(site: Site, guarded: Flags, player: int) -> Floats:
    return np.where(guarded, site.caught[player], site.attacked[player])


def _prospects(site: Site, ends: Flags, pays: Floats, idle: float) -> Floats:
    """By patrol, step and node: the most that the attacker can end on after arriving there.

    The game ends with ``pays`` where ``ends`` holds, and with ``idle`` if time runs out.
    """
    prospects = np.empty(ends.shape)
    onward = np.full((len(ends), len(site.nodes)), idle)
    for step in range(site.steps, 0, -1):
        prospects[:, step] = np.where(ends[:, step], pays[:, step], onward)
        after_move = prospects[:, step, site.moves.indices]
        onward = np.maximum.reduceat(after_move, site.moves.indptr[:-1], axis=1)
    prospects[:, 0] = onward
    return prospects

"""Simulated annealing of the leader's strategy on a model, which costs no evaluations."""

import math
from typing import NamedTuple

import numpy as np

from stackga import ties
from stackga.arrays import Flags, Floats, Ints, Row, Rows
from stackga.optimise.compiled import compiled
from stackga.ties import TOLERANCE
from stackga_bpega import moves
from stackga_bpega.parts.packing import pack
from stackga_bpega.parts.search_rating import SearchRating

_WARM_UP = 100
"""Steps that only descend, and measure how much a bad move loses."""
_HEATS = (0.1, 0.9)
"""The range of the first temperature, as a share of that loss."""
_COOLING = 0.05
_NODES_A_STEP = 300
_SAVING_BONUS = 0.1 * TOLERANCE
"""What unspent budget adds to a rating, so that the cheaper of two equals is found."""


class Model(NamedTuple):
    """Terms that are planes over the leader's levels: the follower's, and then the leader's.

    The leader's are left out when they are the follower's, negated.
    """

    planes: Floats
    """A line for each variable, and last the heights; a column for each term."""
    signs: Floats
    """A term whose sign is not 0 is that sign times the exponential of its plane."""
    sizes: Floats
    """The follower has the last term, and packs the others by these. If none, it picks terms."""
    ends: Ints
    """Where each group of terms ends. A follower that picks takes one term from each group."""


class Annealer:
    """Finds strategies that a model rates highly, and that are not known to be no gain."""

    def __init__(self, rating: SearchRating, rng: np.random.Generator) -> None:
        self._rating, self._rng, self._player = rating, rng, rating.leaders.player
        self._keys = rng.integers(1 << 40, size=len(self._player.labels))
        self._hashed: set[int] = set()
        self._numbers: Ints = np.empty(0, dtype=np.int64)
        self._hashes: Ints = np.empty(0, dtype=np.int64)

    def finds(
        self, model: Model, start: Row, steps: int, count: int, radius: int | None = None
    ) -> tuple[list[int], Floats]:
        """At most ``count`` leaders and their ratings, the best first.

        Each differs from ``start`` in at most ``radius`` variables.
        """
        memory, player = self._rating.memory, self._player
        memory.check_time()
        if new := list(self._rating.candidates - self._hashed):
            self._hashed.update(new)
            self._numbers = np.append(self._numbers, new)
            self._hashes = np.append(self._hashes, memory.leaders.rows(new) @ self._keys)
        behind = memory.utility(self._numbers) <= self._rating.best.leader_utility + TOLERANCE
        costs = moves.step_costs(player, start)
        budget = float(ties.BUDGET - player.cost(start[None])[0] + costs @ start)
        space = _Space(player.levels - 1, costs, budget, radius or len(start))
        best = _Best(
            np.zeros((count, len(start)), dtype=np.int64),
            np.full(count, -np.inf),
            np.full(count, -1),
            self._keys,
            np.sort(self._hashes[behind]),
        )
        heat = math.exp(self._rng.uniform(*np.log(_HEATS)))
        state = np.append(start, 1.0) @ model.planes
        _anneal(model, space, start, state, steps, heat, best, self._rng)
        order = np.argsort(-best.ratings, kind="stable")
        order = order[np.isfinite(best.ratings[order]) & player.feasible(best.rows[order])]
        return memory.leaders.enter(best.rows[order]) if len(order) else [], best.ratings[order]


class _Space(NamedTuple):
    tops: Ints
    costs: Floats
    budget: float
    radius: int


class _Best(NamedTuple):
    rows: Rows
    ratings: Floats
    hashes: Ints
    keys: Ints
    tried: Ints


@compiled(nogil=True)
def _anneal(
    model: Model,
    space: _Space,
    start: Row,
    state: Floats,
    steps: int,
    heat: float,
    best: _Best,
    rng: np.random.Generator,
) -> None:
    row, trial, moved, terms = start.copy(), start.copy(), state.copy(), state.copy()
    order, chosen = np.arange(len(model.sizes)), np.zeros(len(model.sizes), dtype=np.bool_)
    rating = _rate(model, state, terms, order, chosen, -np.inf)
    temperature, lost, losses, weakest = 0.0, 0.0, 0, 0
    for step in range(steps):
        left = _move(space, start, row, trial, rng)
        if left < 0:
            continue
        for term in range(len(state)):
            moved[term] = state[term]
        for variable in range(len(row)):
            by = trial[variable] - row[variable]
            if by:
                for term in range(len(state)):
                    moved[term] += by * model.planes[variable, term]
        bar = rating + temperature * math.log(1 - rng.random())
        useless = -np.inf if step < _WARM_UP else min(bar, best.ratings[weakest])
        new = _rate(model, moved, terms, order, chosen, useless - TOLERANCE)
        if new + _SAVING_BONUS * left > best.ratings[weakest]:
            weakest = _keep(best, weakest, trial, new + _SAVING_BONUS * left)
        if step >= _WARM_UP:
            temperature = heat * lost / max(losses, 1) * _COOLING ** (step / steps)
        elif new < rating - TOLERANCE:
            lost += rating - new
            losses += 1
        if new >= bar - _SAVING_BONUS:
            row, trial = trial, row
            state, moved = moved, state
            rating = new


@compiled(nogil=True)
def _move(space: _Space, start: Row, row: Row, trial: Row, rng: np.random.Generator) -> float:
    """Changes one variable, lowers others until it is paid for, and may spend what is left.

    Gives the budget that ``trial`` leaves, which is negative if it is not allowed.
    """
    tops, costs, width, left = space.tops, space.costs, len(row), space.budget
    first = int(rng.random() * width)
    by = 1 if rng.random() < 0.6 else 1 + int(rng.random() * (tops[first] + 1))
    if row[first] == tops[first] or (row[first] and rng.random() < 0.5):
        by = -by
    for i in range(width):
        trial[i] = min(max(row[i] + by, 0), tops[i]) if i == first else row[i]
        left -= trial[i] * costs[i]
    for _ in range(8 * width):
        if left >= 0:
            break
        i = int(rng.random() * width)
        if i != first and costs[i] > 0:
            given = min(trial[i], math.ceil(-left / costs[i] - TOLERANCE))
            trial[i], left = trial[i] - given, left + given * costs[i]
    for _ in range(int(rng.random() * 4) * (width // 8 + 1)):
        i = int(rng.random() * width)
        if i != first and trial[i] < tops[i] and 0 < costs[i] <= left:
            trial[i], left = trial[i] + 1, left - costs[i]
    distance = 0
    for i in range(width):
        distance += trial[i] != start[i]
    return left if distance <= space.radius else -1.0


@compiled(nogil=True)
def _rate(
    model: Model, state: Floats, terms: Floats, order: Ints, chosen: Flags, useless: float
) -> float:
    """What the follower's choice leaves the leader. Under ``useless``, it need not be exact."""
    count, opposed = model.ends[-1], len(state) == model.ends[-1]
    if not len(model.signs):
        return _pick(state, model.ends)
    for term in range(len(state)):
        sign = model.signs[term]
        terms[term] = sign * math.exp(state[term]) if sign else state[term]
    if not len(model.sizes):
        return _pick(terms, model.ends)
    enough = -useless - terms[-1] if opposed else np.inf
    gain = pack(terms, model.sizes, ties.BUDGET, order, chosen, enough, _NODES_A_STEP)
    if opposed:
        return -gain - terms[-1]
    utility = terms[-1]
    for item in range(len(chosen)):
        utility += chosen[item] * terms[count + item]
    return utility


@compiled(nogil=True)
def _pick(terms: Floats, ends: Ints) -> float:
    """What the follower's best term of each group leaves the leader, who wins the ties."""
    count, utility, start = ends[-1], 0.0, 0
    for end in ends:
        best, favour = -np.inf, -np.inf
        for term in range(start, end):
            own = -terms[term] if len(terms) == count else terms[count + term]
            if terms[term] > best + TOLERANCE or (terms[term] > best - TOLERANCE and own > favour):
                best, favour = terms[term], own
        utility, start = utility + favour, end
    return utility


@compiled(nogil=True)
def _keep(best: _Best, weakest: int, row: Row, rating: float) -> int:
    """Puts a new row in the weakest place, and gives the place that is weakest then."""
    code = 0
    for i in range(len(row)):
        code += row[i] * best.keys[i]
    low, high = 0, len(best.tried)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if best.tried[middle] < code else (low, middle)
    known = low < len(best.tried) and best.tried[low] == code
    for kept in best.hashes:
        known |= kept == code
    if known:
        return weakest
    best.ratings[weakest], best.hashes[weakest] = rating, code
    for i in range(len(row)):
        best.rows[weakest, i] = row[i]
    for place in range(len(best.ratings)):
        weakest = place if best.ratings[place] < best.ratings[weakest] else weakest
    return weakest

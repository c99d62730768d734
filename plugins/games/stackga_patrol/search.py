"""A depth-first branch and bound over patrols, which moves one guard one step at a time.

Only a walk's first capture counts, so a state is the guards' nodes together with the attacker's
walks that are still uncaught.
"""

from typing import NamedTuple

import numpy as np

from stackga.abilities import Stop
from stackga.arrays import Flags, Floats, Ints
from stackga.optimise.compiled import compiled

_FIRST_ROUND = 256
_WORK_A_ROUND = 20_000_000
_MOST_MEMO_WORDS = 1 << 23


class Problem(NamedTuple):
    """What the guards gain by catching each of the attacker's walks."""

    starts: Ints
    """With ``successors``: the moves from each node, as a sparse matrix holds them."""
    successors: Ints
    routes: Ints
    """By step and walk: the attacker's node, or -1 where no guard can catch him."""
    arcs: Ints
    """By step and walk: the position in ``successors`` of the move that he has just made."""
    gains: Floats
    """By step and walk: what a first capture there adds."""
    best_left: Floats
    """By step and walk: the largest gain from that step on, or 0."""
    last_steps: Ints
    """By walk: the last step at which a capture is possible."""
    prices: Floats
    """A line for each bound that is tried, with a price for each walk: see ``_bound_children``."""
    rounding: float


class _Stack(NamedTuple):
    """A line for each depth. At depth d, guard d % guards makes step d // guards + 1."""

    nodes: Ints
    uncaught: Flags
    gains: Floats
    child_bounds: Floats
    """For each move of that guard: a bound on the patrols that it leads to, until it is tried."""
    best_nodes: Ints
    """The best patrol so far, as ``nodes`` held it."""
    best_gain: Floats


class Search:
    """The best patrol found so far from the nodes ``starts``, and a ceiling on all patrols."""

    def __init__(self, problem: Problem, starts: Ints) -> None:
        self.problem = problem
        (steps, walks), self._guards = problem.routes.shape, len(starts)
        self.depths = (steps - 1) * len(starts) + 1
        nodes = np.empty((self.depths, len(starts)), dtype=np.int64)
        nodes[:] = starts
        self._stack = _Stack(
            nodes,
            np.ones((self.depths, walks), dtype=bool),
            np.zeros(self.depths),
            np.full((self.depths, (problem.starts[1:] - problem.starts[:-1]).max()), np.inf),
            nodes.copy(),
            np.full(1, -np.inf),
        )

    @property
    def patrol(self) -> Ints:
        """By guard and step: the node."""
        return self._stack.best_nodes[:: self._guards].T

    @property
    def gain(self) -> float:
        """What ``patrol`` gains."""
        return float(self._stack.best_gain[0])

    @property
    def ceiling(self) -> float:
        """No patrol gains more."""
        return max(self.gain, float(self._stack.child_bounds.max()))

    def start_from(self, patrol: Ints, gain: float) -> None:
        """Makes that patrol the one to beat."""
        self._stack.best_nodes[:: self._guards], self._stack.best_gain[0] = patrol.T, gain

    def run(self, most_states: float, stop: Stop) -> bool:
        """Searches from the start, in rounds between which it can stop. True if it ended."""
        problem, stack = self.problem, self._stack
        steps, walks = problem.routes.shape
        words = 1 + self._guards + (walks + 62) // 63
        longest_round = _WORK_A_ROUND // (steps * (walks + len(problem.successors)))
        stack.child_bounds[:] = -np.inf
        states, memo_size, depth = 0, 0, 0
        while True:
            wanted = min(states + _FIRST_ROUND, longest_round, most_states - states)
            allowed = int(max(wanted, self.depths))  # Enough to reach a whole patrol.
            # Most searches are short, so the memo starts small and is made anew as they go on.
            if (size := min(4 * (states + allowed), _MOST_MEMO_WORDS // words)) > 2 * memo_size:
                memo_size, memo = size, (np.full((size, words), -1), np.zeros(size))
            depth = _search(problem, stack, *memo, depth, allowed, states == 0)
            states += allowed
            if depth < 0 or states >= most_states or not stop.seconds_left():
                return depth < 0


@compiled()
def _search(
    problem: Problem,
    stack: _Stack,
    keys: Ints,
    met_gains: Floats,
    depth: int,
    allowed: int,
    is_first: bool,
) -> int:
    """Visits about ``allowed`` states. Returns the depth to go on from, or -1 at the end."""
    guards, deepest = stack.nodes.shape[1], len(stack.gains) - 1
    ahead = np.zeros((2, len(problem.routes), len(problem.starts) - 1))
    scratch = np.zeros(len(problem.starts) - 1), np.zeros(len(problem.successors))
    key = np.zeros(keys.shape[1], dtype=np.int64)
    if is_first:
        _bound_children(problem, stack, 0, ahead, *scratch)
    while depth >= 0 and allowed > 0:
        move = stack.child_bounds[depth].argmax()
        if stack.child_bounds[depth, move] <= stack.best_gain[0] + problem.rounding:
            stack.child_bounds[depth] = -np.inf
            depth -= 1
            continue
        stack.child_bounds[depth, move] = -np.inf
        allowed -= 1
        step, guard, child = depth // guards + 1, depth % guards, depth + 1
        node = problem.successors[problem.starts[stack.nodes[depth, guard]] + move]
        for each in range(guards):
            stack.nodes[child, each] = node if each == guard else stack.nodes[depth, each]
        gain = stack.gains[depth]
        for walk in range(stack.uncaught.shape[1]):
            is_caught = stack.uncaught[depth, walk] and problem.routes[step, walk] == node
            gain += problem.gains[step, walk] * is_caught
            stack.uncaught[child, walk] = stack.uncaught[depth, walk] and not is_caught
        stack.gains[child] = gain
        if child == deepest:
            if gain > stack.best_gain[0]:
                stack.best_gain[0] = gain
                for line in range(len(stack.nodes)):
                    for each in range(guards):
                        stack.best_nodes[line, each] = stack.nodes[line, each]
        elif _is_new(problem, stack, child, key, keys, met_gains):
            _bound_children(problem, stack, child, ahead, *scratch)
            depth = child
    return depth


@compiled()
def _is_new(
    problem: Problem, stack: _Stack, depth: int, key: Ints, keys: Ints, met_gains: Floats
) -> bool:
    """False if this state was met with as much gain. The memo may forget, but it never errs."""
    guards = stack.nodes.shape[1]
    key[:] = 0
    key[0] = depth
    # Guards are alike, so those that have made this step are sorted, and so are the others.
    for guard in range(guards):
        place, first = guard, 0 if guard < depth % guards else depth % guards
        while place > first and key[place] > stack.nodes[depth, guard]:
            key[1 + place] = key[place]
            place -= 1
        key[1 + place] = stack.nodes[depth, guard]
    for walk in range(len(problem.last_steps)):
        if stack.uncaught[depth, walk] and problem.last_steps[walk] > depth // guards:
            key[1 + guards + walk // 63] |= 1 << walk % 63
    slot = 0
    for word in key:
        slot = (slot * 1_000_003 + word % 2_147_483_629) % 2_147_483_647
    slot %= len(keys)
    is_known = True
    for place in range(len(key)):
        is_known &= keys[slot, place] == key[place]
        keys[slot, place] = key[place]
    if is_known and met_gains[slot] >= stack.gains[depth] - problem.rounding:
        return False
    met_gains[slot] = stack.gains[depth]
    return True


@compiled()
def _bound_children(
    problem: Problem, stack: _Stack, depth: int, ahead: Floats, at_node: Floats, on_arc: Floats
) -> None:
    """Bounds each move of the next guard by letting every guard take its own best way on.

    Guards may then catch the same walk, so each pays the walk's price for it, and the price is
    refunded once. Any prices give a bound, and the least is kept. The walk whose capture costs
    most is treated apart: either no guard meets it, or its cost is paid.
    """
    guards, uncaught = stack.nodes.shape[1], stack.uncaught[depth]
    step, mover = depth // guards + 1, depth % guards
    first = problem.starts[stack.nodes[depth, mover]]
    moves = problem.starts[stack.nodes[depth, mover] + 1] - first
    shunned, cost = _dearest_capture(problem, uncaught, step)
    stack.child_bounds[depth, :moves] = np.inf
    for prices in problem.prices:
        _fill_ahead(problem, prices, uncaught, step, -1, ahead[0], at_node, on_arc)
        if shunned >= 0:
            _fill_ahead(problem, prices, uncaught, step, shunned, ahead[1], at_node, on_arc)
        for move in range(moves):
            node = problem.successors[first + move]
            gain, most_left, refund = stack.gains[depth], 0.0, 0.0
            for walk in range(len(uncaught)):
                if uncaught[walk] and problem.routes[step, walk] == node:
                    gain += problem.gains[step, walk]
                elif uncaught[walk]:
                    left = problem.best_left[step + (mover == guards - 1), walk]
                    most_left += left
                    refund += min(left, prices[walk])
            free, shunning = refund + ahead[0, step, node], refund + ahead[1, step, node]
            for guard in range(guards):
                if guard != mover:
                    free += ahead[0, step - (guard > mover), stack.nodes[depth, guard]]
                    shunning += ahead[1, step - (guard > mover), stack.nodes[depth, guard]]
            bound = min(free, most_left)
            if shunned >= 0 and problem.routes[step, shunned] != node:
                bound = max(bound - cost, min(shunning, most_left))
            stack.child_bounds[depth, move] = min(stack.child_bounds[depth, move], gain + bound)


@compiled()
def _dearest_capture(problem: Problem, uncaught: Flags, first_step: int) -> tuple[int, float]:
    """The walk whose capture is sure to cost most, or -1, and the least that it would cost."""
    dearest, most = -1, 0.0
    for walk in range(len(uncaught)):
        if uncaught[walk] and problem.best_left[first_step, walk] == 0:
            least = np.inf
            for step in range(first_step, problem.last_steps[walk] + 1):
                if problem.routes[step, walk] >= 0:
                    least = min(least, -problem.gains[step, walk])
            if most < least < np.inf:
                dearest, most = walk, least
    return dearest, most


@compiled()
def _fill_ahead(
    problem: Problem,
    prices: Floats,
    uncaught: Flags,
    first_step: int,
    shunned: int,
    ahead: Floats,
    at_node: Floats,
    on_arc: Floats,
) -> None:
    """By step and node: the most that one guard there can still gain, never meeting ``shunned``.

    Losses are left out, and a walk may count twice, though not while the guard walks along with it.
    """
    for step in range(len(ahead) - 1, first_step - 1, -1):
        for node in range(len(at_node)):
            at_node[node] = ahead[step, node]
        on_arc[:] = 0
        for walk in range(len(uncaught)):
            surplus = problem.gains[step, walk] - prices[walk]
            if uncaught[walk] and surplus > 0:
                at_node[problem.routes[step, walk]] += surplus
                if step > 1:
                    on_arc[problem.arcs[step, walk]] += surplus
        if shunned >= 0 and problem.routes[step, shunned] >= 0:
            at_node[problem.routes[step, shunned]] = -np.inf
        for node in range(len(at_node)):
            most = -np.inf
            for arc in range(problem.starts[node], problem.starts[node + 1]):
                most = max(most, at_node[problem.successors[arc]] - on_arc[arc])
            ahead[step - 1, node] = most

"""The guards' side: the patrol that gains most against a weighted list of the attacker's walks."""

import numpy as np
from scipy import sparse

from stackga.abilities import Proposal, Stop
from stackga.arrays import Floats, Ints
from stackga.optimise.program import Program
from stackga_patrol.search import Problem, Search
from stackga_patrol.site import Site

_ROUNDING = 1e-14
_QUICK_STATES_A_MOVE = 20
_STATES_WITHOUT_PRICES = 4000
_TURNS_A_GUARD = 4


def best_patrol(site: Site, walks: Ints, weights: Floats, stop: Stop) -> Proposal:
    """``weights`` has a line for each player, with the weight of its payoff against each walk."""
    used = weights.any(axis=0)
    walks, weights = walks[used], weights[:, used]
    routes, uncaught = site.until_attack(walks)
    values = (weights * uncaught).sum(axis=0)
    routes[~site.watched[np.arange(site.steps + 1), walks]] = -1
    routes[:, 0] = -1
    gains = (weights[:, :, None] * site.caught[:, walks]).sum(axis=0) - values[:, None]
    arcs = np.zeros(walks.shape, dtype=np.int64)
    arcs[:, 1:] = site.arc_numbers(walks[:, :-1], walks[:, 1:])
    search = Search(_problem(site, routes.T.copy(), arcs.T.copy(), gains.T), site.guards)
    if len(site.guards) > 1 and len(walks) > 1:
        search.start_from(*_by_turns(site, search.problem, stop))
    quick = _QUICK_STATES_A_MOVE * search.depths
    is_complete = search.run(
        quick if stop.work <= 1 else min(stop.work, _STATES_WITHOUT_PRICES), stop
    )
    if not is_complete and stop.work > _STATES_WITHOUT_PRICES and stop.seconds_left():
        prices = np.vstack([search.problem.prices, _best_prices(site, search.problem, stop)])
        search.problem = search.problem._replace(prices=prices)
        is_complete = search.run(stop.work, stop)
    rounding = 2 * search.problem.rounding + _ROUNDING * abs(weights * uncaught).sum()
    ceiling = float(values.sum() + search.ceiling + rounding)
    return Proposal(search.patrol.ravel(), ceiling, is_complete)


def _problem(site: Site, routes: Ints, arcs: Ints, gains: Floats) -> Problem:
    """The tables are by step and walk, as ``Problem`` describes them."""
    gains = np.ascontiguousarray(gains * (routes >= 0))
    best_left = np.zeros((len(gains) + 1, gains.shape[1]))
    np.maximum.accumulate(np.maximum(gains[::-1], 0), out=best_left[-2::-1])
    return Problem(
        site.moves.indptr.astype(np.int64),
        site.moves.indices.astype(np.int64),
        routes,
        arcs,
        gains,
        best_left,
        last_steps=((routes >= 0) * np.arange(len(routes))[:, None]).max(axis=0),
        prices=np.zeros((1, gains.shape[1])),
        rounding=_ROUNDING * float(abs(gains).max(axis=0).sum()),
    )


def _by_turns(site: Site, problem: Problem, stop: Stop) -> tuple[Ints, float]:
    """A good patrol and its gain: each guard in turn takes its best walk, given the others'."""
    count, (steps, walks) = len(site.guards), problem.routes.shape
    patrol = np.full((count, steps), len(site.nodes))  # Nowhere, until a guard has had its turn.
    gain, idle_turns = -np.inf, 0
    for turn in range(_TURNS_A_GUARD * count):
        guard = turn % count
        caught = (np.delete(patrol, guard, axis=0)[:, :, None] == problem.routes).any(axis=0)
        by_others = problem.gains[caught.argmax(axis=0), np.arange(walks)]
        routes = np.where(np.logical_or.accumulate(caught), -1, problem.routes)
        alone = _problem(site, routes, problem.arcs, problem.gains - by_others)
        search = Search(alone, site.guards[[guard]])
        search.run(_QUICK_STATES_A_MOVE * search.depths, stop)
        total = by_others.sum() + search.gain
        if turn < count or total > gain + problem.rounding:
            patrol[guard], gain, idle_turns = search.patrol[0], total, 0
        elif (idle_turns := idle_turns + 1) == count - 1:
            break
    return patrol, gain


def _best_prices(site: Site, problem: Problem, stop: Stop) -> Floats:
    """The walks' prices that give the search its least bound at the start, by a linear program.

    Its columns are the prices, each capture's surplus over its price, and the most that a guard
    can still gain from each step and node.
    """
    nodes, count = len(site.nodes), len(problem.last_steps)
    steps, walks = np.nonzero(problem.gains > 0)
    gains, (tails, heads) = problem.gains[steps, walks], site.moves.nonzero()
    before, moves = np.nonzero(site.watched[:-1, tails])
    places = sparse.eye_array((site.steps + 1) * nodes, format="csr")
    leaves = places[before * nodes + tails[moves]]
    reaches = places[(before + 1) * nodes + heads[moves]]
    meets = sparse.coo_array(reaches @ places[steps * nodes + problem.routes[steps, walks]].T)
    # A guard who walks along with the attacker has caught him already.
    own_moves = np.where(steps > 1, problem.arcs[steps, walks], -1)
    meets.data[own_moves[meets.col] == moves[meets.row]] = 0
    program = Program()
    program.add_columns(np.ones(count), upper=problem.best_left[0])
    program.add_columns(np.zeros(len(gains)), upper=gains)
    program.add_columns(np.bincount(site.guards, minlength=places.shape[0]), upper=gains.sum())
    # Price and surplus cover each gain, and a place is worth as much as each move from it.
    prices, surpluses = sparse.eye_array(count, format="csr")[walks], sparse.eye_array(len(gains))
    program.add_rows(
        sparse.block_array([[prices, surpluses, None], [None, -meets, leaves - reaches]]),
        lower=np.append(gains, np.zeros(len(moves))),
    )
    point = program.solve(stop).point if len(gains) else None
    return np.zeros(count) if point is None else point[:count].clip(min=0)

"""The best response under the tie rule: the strongest attack, the cheapest of those, the first."""

import numpy as np

from stackga import BudgetPlayer
from stackga.abilities import Response, Stop
from stackga.arrays import Floats
from stackga.ties import TOLERANCE
from stackga_cbsg.response.bound import OPEN
from stackga_cbsg.response.relaxation import most_effort
from stackga_cbsg.response.search import AttackSearch, Incumbent
from stackga_cbsg.stress import StressModel

_ROUNDING = 1e-14


def best_attack(model: StressModel, shares: Floats, attacker: BudgetPlayer, stop: Stop) -> Response:
    effort = most_effort(attacker)
    search = AttackSearch(model, shares, attacker, effort, stop)
    best = search.strongest(effort)
    ceiling, proven = best.bound, False
    if best.complete and not stop.gap and best.value <= stop.enough:
        tied = best.value - TOLERANCE
        best, proven = _cheapest(search, attacker, best, tied)
        if proven:
            best = _first(search, attacker, best, tied)
    assert best.row is not None  # Not attacking is always tried.
    floor = None if proven else -ceiling
    return Response(best.row, -best.value, best.value, proven, floor, search.evaluations)


def _cheapest(
    search: AttackSearch, attacker: BudgetPlayer, best: Incumbent, tied: float
) -> tuple[Incumbent, bool]:
    """The cheapest attack worth ``tied``, and whether it is proven to be."""
    too_little, undercut = -np.inf, True
    while best.row is not None and (just_less := _clearly_less(attacker.effort(best.row))) >= 0:
        # Halving finds a far cheaper attack soon; undercutting ends at once when there is none.
        effort = just_less if undercut else min((max(too_little, 0) + just_less) / 2, just_less)
        found = search.reaching(tied, effort)
        if found.row is not None:
            best = found
        elif effort == just_less:
            return best, found.complete
        else:
            too_little = effort
        undercut = not undercut
    return best, True


def _clearly_less(effort: Floats) -> float:
    """Beyond the tie rule, and beyond rounding, which exceeds it when weights are huge."""
    return float(effort) * (1 - _ROUNDING) - TOLERANCE


def _first(search: AttackSearch, attacker: BudgetPlayer, best: Incumbent, tied: float) -> Incumbent:
    """The lexicographically first of the attacks that tie in value and cost, while work remains."""
    assert best.row is not None
    row, effort = best.row, min(float(attacker.effort(best.row)) + TOLERANCE, most_effort(attacker))
    for bus in range(len(row)):
        for level in range(row[bus]):
            if search.exhausted():
                return best
            levels = np.concatenate([row[:bus], [level], np.full(len(row) - bus - 1, OPEN)])
            found = search.reaching(tied, effort, levels)
            if found.row is not None:
                best, row = found, found.row
                break
    return best

"""The mixed-integer program that picks a target for each attacker type.

It has ERASER's variables, coverage c and attacks q, and like DOBSS it adds their products y in
place of big constants, which makes its relaxation much tighter.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from stackga.abilities import Stop
from stackga.arrays import Flags, Floats, Row
from stackga.highs import silenced
from stackga.targets import Stakes, Targets
from stackga_sse.commitment import tolerance
from stackga_sse.origami import Pouring

# HiGHS's gaps and tolerances are absolute, so the objective is stretched to this range.
_OBJECTIVE_RANGE = 1e4
_OPTIONS = {"mip_rel_gap": 0.0, "mip_abs_gap": 1e-7, "mip_feasibility_tolerance": 1e-7}


@dataclass(frozen=True)
class Attacks:
    targets: Row | None
    """One for each type; None when none was found."""
    bound: float
    """On the objective, over all attacks not yet excluded."""
    complete: bool


class AttackProgram:
    """Its variables are c, then q and y for each type and target, then each type's payoff."""

    def __init__(self, game: Targets) -> None:
        self._shape = types, size = game.attacker.covered.shape
        cells = types * size
        variables = sparse.eye_array(size + 2 * cells + types, format="csr")
        ends = np.cumsum([0, size, cells, cells, types])
        c, q, y, payoff = (variables[ends[i] : ends[i + 1]] for i in range(4))
        self._attacks = q
        self._coverage = np.ones(size) @ c
        self._offset, self._range = _span(game.defender)
        weights = np.repeat(game.priors, size) / self._range
        base, gain = game.defender.uncovered - self._offset, game.defender.gain
        self._utility = (weights * base.ravel()) @ q + (weights * gain.ravel()) @ y

        possible, most_cover = _reach(game)
        attacker = _in_unit_range(game.attacker)
        worth, change = attacker.uncovered.ravel(), _diagonal(attacker.gain)
        by_type = sparse.kron(sparse.eye_array(types), np.ones((1, size)), format="csr")
        each_c = sparse.vstack([c] * types)
        self._constraints = [
            LinearConstraint(self._coverage, ub=game.resources),
            LinearConstraint(by_type @ q, 1, 1),
            # y = c × q
            LinearConstraint(y - _diagonal(most_cover) @ q, ub=0),
            LinearConstraint(y - each_c, ub=0),
            LinearConstraint(each_c + q - y, ub=1),
            # A type gets what its target pays, and no other target pays more.
            LinearConstraint(by_type @ (_diagonal(worth) @ q + change @ y) - payoff, 0, 0),
            LinearConstraint(by_type.T @ payoff - change @ each_c, lb=worth),
        ]
        self._upper = np.ones(ends[-1])
        self._upper[ends[1] : ends[2]] = possible.ravel()
        self._whole = np.ones(cells) @ q

    def exclude(self, targets: Row) -> None:
        chosen = np.arange(self._shape[1]) == targets[:, None]
        self._constraints.append(
            LinearConstraint(chosen.ravel() @ self._attacks, ub=len(targets) - 1)
        )

    def best(self, stop: Stop) -> Attacks:
        """The bound is the most that the defender could get."""
        found = self._minimise(-self._utility, [], stop)
        return Attacks(found.targets, self._offset - found.bound * self._range, found.complete)

    def cheapest(self, utility: float, stop: Stop) -> Attacks:
        """The bound is the least coverage that could secure ``utility``."""
        enough = LinearConstraint(self._utility, lb=(utility - self._offset) / self._range)
        return self._minimise(self._coverage, [enough], stop)

    def _minimise(self, costs: Floats, further: list[Any], stop: Stop) -> Attacks:
        with silenced():
            found = milp(
                costs * _OBJECTIVE_RANGE,
                integrality=self._whole,
                bounds=Bounds(0, self._upper),
                constraints=[*self._constraints, *further],
                options={**_OPTIONS, "time_limit": stop.seconds_left()},
            )
        if found.x is None:
            infeasible = "infeasible" in found.message.lower() and found.status == 2
            return Attacks(None, np.inf if infeasible else -np.inf, infeasible)
        targets = (self._attacks @ found.x).reshape(self._shape).argmax(axis=1)
        return Attacks(targets, found.mip_dual_bound / _OBJECTIVE_RANGE, found.success)


def _reach(game: Targets) -> tuple[Flags, Floats]:
    """Which targets each type could ever attack, and the most coverage that they then have."""
    possible, most_cover = [], []
    for kind in range(len(game.priors)):
        attacker = game.attacker.of_type(kind)
        pouring = Pouring(attacker, game.resources)
        lowest = pouring.lowest - tolerance(attacker.covered, attacker.uncovered)
        possible.append(np.maximum(attacker.covered, attacker.uncovered) >= lowest)
        most_cover.append(np.where(attacker.gain < 0, pouring.coverage(pouring.lowest), 1))
    return np.array(possible), np.array(most_cover)


def _span(stakes: Stakes) -> tuple[float, float]:
    payoffs = np.array([stakes.covered, stakes.uncovered])
    return float(payoffs.min()), float(np.ptp(payoffs)) or 1.0


def _in_unit_range(stakes: Stakes) -> Stakes:
    """Each type's payoffs moved into [0, 1], which changes none of its choices."""
    spans = [_span(stakes.of_type(kind)) for kind in range(len(stakes.covered))]
    least, width = np.array(spans).T[:, :, None]
    return Stakes((stakes.covered - least) / width, (stakes.uncovered - least) / width)


def _diagonal(values: Floats) -> Any:
    return sparse.diags_array(values.ravel())

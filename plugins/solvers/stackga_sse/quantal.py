"""Coverage against a quantal attacker: GOSAQ (Yang, Ordóñez and Tambe), with one multiplier.

Let w be exp(appeal) and u the defender's payoff at each target. A coverage earns more than a guess
exactly when the sum of w · (u − guess) is positive. With a price on coverage, that sum falls apart
by target, and each term has a single peak. So any price bounds the sum, and the right price, at
which the resources are just used up, attains it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
from scipy.special import wrightomega

from stackga import InputError, Observer, Result, Solver, ties
from stackga.abilities import Response, Stop
from stackga.arrays import Floats
from stackga.errors import listing
from stackga.evaluation import Evaluator
from stackga.result import Play
from stackga.targets import QuantalTargets
from stackga_sse import origami
from stackga_sse.bayesian.search import solve_bayesian
from stackga_sse.commitment import commit_to_coverage
from stackga_sse.nearly_rational import ceiling_and_coverage

_CLOSED = 1e-12
_ROUNDING = 1e-14
_MOST_GUESSES = 200
_MOST_HALVINGS = 100
_NEGLIGIBLE = 800.0
"""A number this far below another, in logarithms, is 0 beside it."""
_MOST_BLUR = 1e-3
"""If rounding can move an appeal by more than this, the peaks are too rough to prove anything."""


def solve_quantal(
    solver: Solver,
    evaluator: Evaluator,
    game: QuantalTargets,
    seed: int,
    stop: Stop,
    observer: Observer,
) -> Result:
    """The best coverage, with its bound and what planning for a rational attacker would cost."""
    names, targets = evaluator.game.leader.labels, game.targets
    _require_single_peaks(game, names)
    if origami.applies(targets):
        rational = origami.solve_origami(targets).commitment
    else:
        rational = solve_bayesian(targets, stop, Observer()).commitment
    coverage, ceiling, guesses = _search(game, rational.chances, stop, observer)
    evaluator.evaluations += (1 + guesses) * len(names)
    defender, attacker = map(float, game.utilities(coverage))
    naive = float(game.utilities(rational.chances)[0])
    details = {
        "sse": {"method": "gosaq", "programs": 0, "cheapest": False},
        "assuming_rational": {
            "coverage": _by_name(names, rational.chances),
            "promised": rational.leader_utility,
            "utility": naive,
            "cost": max(defender - naive, 0.0),
            "if_rational": commit_to_coverage(targets, coverage.copy()).leader_utility,
        },
    }
    floor, tolerance = _secured(game, coverage), _tolerance(game, coverage)
    is_sure = defender <= floor + tolerance
    # The evaluator writes up pure strategies, so they stand in until the odds replace them.
    result = evaluator.result(
        solver,
        seed,
        np.zeros(len(names), dtype=np.int64),
        Response(np.zeros(1, dtype=np.int64), defender, attacker, is_sure, floor),
        ceiling=max(ceiling, defender),
        optimal=ceiling <= floor + tolerance,
        details=details,
    )
    cost = coverage.sum() / max(targets.resources, 1)
    return replace(
        result,
        leader=Play(_by_name(names, coverage), cost, defender),
        follower=Play(_by_name(names, game.odds(coverage)), 0.0, attacker),
    )


def _require_single_peaks(game: QuantalTargets, names: Sequence[str]) -> None:
    faults = {
        "hurts the defender": game.targets.defender.gain[0] < 0,
        "attracts the attacker": game.deterrence < 0,
    }
    for fault, is_faulty in faults.items():
        if is_faulty.any():
            raise InputError(
                "Against a quantal or suqr attacker, sse needs covering a target to help the "
                f"defender and to deter the attacker, but it {fault} at "
                f"{listing(compress(names, is_faulty))}. Check the signs of "
                "the payoffs and weights, or search the game's levels with 'cbbi' or 'bpega_plus'."
            )


def _search(
    game: QuantalTargets, best: Floats, stop: Stop, observer: Observer
) -> tuple[Floats, float, int]:
    """Improves on ``best``. Returns the coverage, a ceiling, and the number of guesses."""
    ceiling, clear = ceiling_and_coverage(game)
    best = max(best, clear, key=lambda coverage: _secured(game, coverage))
    secured = _secured(game, best)
    if not game.targets.resources:
        return best, secured, 0
    low, guesses = secured, 0
    while guesses < _MOST_GUESSES and stop.seconds_left():
        tolerance = _tolerance(game, best)
        # The second holds when rounding lets no guess be either met or refuted.
        if ceiling <= secured + tolerance or ceiling <= low + tolerance / 100:
            break
        # A guess just above the best ends the search or makes a Newton step. Halving, in turns
        # with it, keeps the search short when the attacker is nearly rational.
        guess = (max(low, secured) + ceiling) / 2 if guesses % 2 else secured + tolerance / 2
        coverage, is_out_of_reach = _Guess(game, guess).best_coverage()
        guesses += 1
        low, ceiling = (low, guess) if is_out_of_reach else (max(low, guess), ceiling)
        utility = _secured(game, coverage)
        if utility >= secured:
            best, secured = coverage, utility
        observer.on_step(guesses, {"lower_bound": secured, "upper_bound": max(ceiling, secured)})
    return best, ceiling, guesses


class _Guess:
    """Maximises the sum of w · (u − guess). Prices are logarithms, since w has any size."""

    def __init__(self, game: QuantalTargets, guess: float) -> None:
        defender = game.targets.defender.of_type(0)
        self._appeal = game.uncovered_appeal
        # Both are 0 or more, but dividing by -0.0 would turn a sign.
        self._deterrence, self._gain = abs(game.deterrence), abs(defender.gain)
        self._surplus = defender.uncovered - guess
        self._resources = game.targets.resources
        self._first_slope = self._gain - self._deterrence * self._surplus
        """A term's slope, over w, without coverage. It falls by deterrence · gain for each unit."""

    def best_coverage(self) -> tuple[Floats, bool]:
        """With whether the guess is proven to be at least the best utility."""
        rising = self._first_slope > 0
        if not rising.any():
            nothing = np.zeros(len(rising))
            return nothing, self._proves(nothing, -np.inf)
        first_prices = self._appeal[rising] + np.log(self._first_slope[rising])
        low = (first_prices - self._deterrence[rising]).min() - _NEGLIGIBLE
        high = first_prices.max() + 1 + _ROUNDING * abs(first_prices.max())
        ample, scant = self._peaks(low), self._peaks(high)
        if ample.sum() <= self._resources:
            return ample, self._proves(ample, low)
        for _ in range(_MOST_HALVINGS):
            if not low < (middle := (low + high) / 2) < high:
                break
            if (peaks := self._peaks(middle)).sum() > self._resources:
                low, ample = middle, peaks
            else:
                high, scant = middle, peaks
        # Where a term is linear its peak jumps, and what is left goes to the terms that jumped.
        share = (self._resources - scant.sum()) / (ample.sum() - scant.sum())
        return scant + share * (ample - scant), self._proves(scant, high)

    def _peaks(self, price: float) -> Floats:
        """Each target's best coverage, at which its term's slope has fallen to the price."""
        appeal, deterrence, gain = self._appeal, self._deterrence, self._gain
        with np.errstate(all="ignore"):
            # The slope over w at the peak solves slope / gain + log(slope) = a constant.
            argument = price - appeal + self._first_slope / gain - np.log(gain)
            omega = wrightomega(argument)
            log_slope = np.log(gain) + np.where(argument < 0, argument - omega, np.log(omega))
            is_constant = (deterrence == 0) | ~np.isfinite(argument)
            log_slope = np.where(is_constant, np.log(self._first_slope), log_slope)
            peaks = (appeal + log_slope - price) / deterrence
        return np.where((self._first_slope > 0) & (peaks > 0), np.minimum(peaks, 1), 0.0)

    def _proves(self, peaks: Floats, price: float) -> bool:
        """Whether the Lagrangian bound at this price is negative, with room for rounding."""
        drops = self._deterrence * peaks
        appeals, blurs = self._appeal - drops, _blurs(self._appeal, drops)
        if (blurs[appeals + blurs >= appeals.max() - _NEGLIGIBLE] > _MOST_BLUR).any():
            return False
        surpluses = self._surplus + self._gain * peaks
        surpluses += (drops > 0) * blurs * abs(surpluses)
        surpluses += _ROUNDING * (abs(self._surplus) + self._gain * peaks)
        unspent = math.fsum([self._resources, *-peaks])
        logs = np.append(appeals, price)
        factors = np.append(surpluses, unspent + _ROUNDING * abs(unspent))
        weights = np.exp(logs[factors != 0] - logs[factors != 0].max(initial=-np.inf))
        return bool(weights @ factors[factors != 0] <= 0)


def _blurs(uncovered_appeal: Floats, drops: Floats) -> Floats:
    """How far rounding may move each appeal, when cover lowers it by ``drops``."""
    return np.spacing(abs(uncovered_appeal) + drops)


def _secured(game: QuantalTargets, coverage: Floats) -> float:
    """The utility, less what it may owe to the rounding of appeals that nearly tie."""
    utility, drops = float(game.utilities(coverage)[0]), game.deterrence * coverage
    appeals = game.uncovered_appeal - drops
    blurs, top = (drops > 0) * _blurs(game.uncovered_appeal, drops), appeals.argmax()
    # Each weight is taken as a share of the top one, which passes its blur on to the others.
    logs, blurs = appeals - appeals[top], blurs + blurs[top]
    blurs[top] = 0.0
    swings = np.exp(np.minimum(logs + blurs, 1.0)) - np.exp(logs)
    return utility - float(swings @ abs(game.targets.defender.of_type(0).at(coverage) - utility))


def _tolerance(game: QuantalTargets, coverage: Floats) -> float:
    """That of the tie rule, widened where rounding alone would exceed it."""
    stakes = game.targets.defender.of_type(0)
    size = game.odds(coverage) @ (abs(stakes.uncovered) + coverage * abs(stakes.covered))
    return max(ties.TOLERANCE, _CLOSED * float(size))


def _by_name(names: Sequence[str], chances: Floats) -> dict[str, float]:
    return {names[each]: float(chances[each]) for each in np.flatnonzero(chances).tolist()}

"""Steps 1 and 2: the leader's choice, made without knowing the follower's true unit cost."""

from dataclasses import dataclass
from typing import Any

from stackga import Game, InputError
from stackga.abilities import CanCollapse
from stackga.arrays import Row
from stackga.errors import warn
from stackga.ties import TOLERANCE
from stackga_rd.costs import costs_in_range
from stackga_rd.inner import InnerSolves
from stackga_rd.options import RobustOptions
from stackga_rd.regret import regret_game


@dataclass(frozen=True)
class Commitment:
    row: Row
    details: dict[str, Any]


def worst_case(game: Game, options: RobustOptions, solves: InnerSolves) -> Commitment:
    """The paper's criterion: the equilibrium against the cheapest attacker thought possible."""
    estimate, truth = options.gamma_a_est, game.follower.unit_cost or 0.0
    if estimate > truth:
        warn(
            f"gamma_a_est = {estimate:g} is above the true cost {truth:g}, so the guarantee is "
            "void: the actual utility may be lower than the estimated one."
        )
    planned = solves.at_cost("estimated", estimate)
    lost = isinstance(game, CanCollapse) and (
        planned.leader.utility <= game.collapse_utility + TOLERANCE
    )
    if lost and not planned.leader.strategy:
        which = "every defence" if planned.status == "optimal" else "every defence that was tried"
        warn(
            f"Robust defence chose to do nothing, because {which} collapses against the attacker "
            f"imagined at gamma_a_est = {estimate:g}. Raise the estimate, or use "
            "'criterion: minimax_regret'."
        )
    details = {
        "choice_status": planned.status,
        "estimated_utility": planned.leader.utility,
        "estimated_bounds": planned.bounds,
        "estimated_response": planned.follower.strategy,
        # Only a zero-sum follower is sure to hurt the leader less when it can afford less.
        "guaranteed_utility": planned.bounds[0] if game.zero_sum and estimate <= truth else None,
    }
    return Commitment(solves.leader_row(planned), details)


def minimax_regret(game: Game, options: RobustOptions, solves: InnerSolves) -> Commitment:
    """The strategy whose largest loss against the ideal one, over the costs, is smallest."""
    if options.gamma_a_range:
        low, high = options.gamma_a_range
        costs, covered = costs_in_range(game.follower, low, high)
    else:
        costs, covered = sorted(set(options.gamma_a_values or ())), True
        low, high = costs[0], costs[-1]
    if not low <= (truth := game.follower.unit_cost or 0.0) <= high:
        warn(f"The true cost {truth:g} is outside {low:g} to {high:g}, so the guarantee is void.")
    ideals = [solves.at_cost(f"ideal at cost {cost:.6g}", cost) for cost in costs]
    utilities = [ideal.leader.utility for ideal in ideals]
    one_sign = min(utilities) > TOLERANCE or max(utilities) < -TOLERANCE
    regret = options.regret or ("relative" if one_sign else "absolute")
    scales = [abs(utility) if regret == "relative" else 1.0 for utility in utilities]
    if min(scales) <= TOLERANCE:
        raise InputError("solver.regret: an ideal utility is 0, so use 'absolute'.")
    games = [solves.imagined(cost) for cost in costs]
    planned = solves.solve("minimax regret", regret_game(games, utilities, scales))
    ideals_proven = all(ideal.status == "optimal" for ideal in ideals)
    details = {
        "choice_status": planned.status if ideals_proven and covered else "heuristic",
        "regret": regret,
        "max_regret": planned.follower.utility,
        "costs": costs,
        "ideal_utilities": utilities,
    }
    return Commitment(solves.leader_row(planned), details)

"""Any game whose follower can be listed: a mixture of the leader's pure strategies."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from stackga import ChoicePlayer, Game, InputError, Mixture, Observer, Player, Result, Solver
from stackga.abilities import HasDistinctReplies, HasWeightedOracle, Stop
from stackga.arrays import Rows
from stackga.evaluation import Evaluator
from stackga.mixing import Oracle, RestrictedGame, StrategyGeneration, exact_oracle, mixed_result

MOST_PAIRS = 5_000_000
"""Of a game whose whole table is worked out."""
MOST_LEADERS, MOST_REPLIES = 2_000_000, 100_000
"""Of a game that is solved by column generation. The first holds only without an oracle."""
_MOST_LEVELS = 1 << 26


def solve_strategies(
    solver: Solver, evaluator: Evaluator, seed: int, stop: Stop, observer: Observer
) -> Result:
    game = evaluator.game
    table = RestrictedGame(game, partial(evaluator.payoffs_before, stop))
    oracle = _fill(table, seed)
    if not len(table.leaders):  # The time ran out before even one line of the table was known.
        return evaluator.result(solver, seed, *evaluator.any_pair(seed))
    search = StrategyGeneration(table, oracle, None)
    search.run(stop, on_iteration=_Progress(search, evaluator, observer))
    best, mixture = search.best, search.best.mixture
    details = {
        "method": "column_generation" if oracle else "multiple_lps",
        "programs": search.programs,
        "cheapest": search.is_proven and not mixture.odds @ game.leader.effort(mixture.rows),
    }
    if oracle:
        details |= {"oracle": oracle.method, "iterations": search.iterations}  # type: ignore[attr-defined]
    response = replace(best.response, proven=not evaluator.sampled, floor=None)
    result = mixed_result(
        evaluator,
        solver,
        seed,
        mixture,
        response,
        ceiling=search.ceiling,
        optimal=search.is_proven,
        details={"sse": details},
    )
    lists_picks = isinstance(game.leader, ChoicePlayer) and not oracle
    return _by_pick(result, game, mixture) if lists_picks else result


class _Progress:
    def __init__(self, search: StrategyGeneration, evaluator: Evaluator, observer: Observer):
        self._search, self._evaluator, self._observer = search, evaluator, observer
        self._told = -math.inf, math.inf

    def __call__(self) -> None:
        search, observer = self._search, self._observer
        bounds = search.best.leader_utility, search.ceiling
        if bounds[0] != self._told[0]:
            observer.on_mixture(self._evaluator.evaluations, search.best.mixture)
        if bounds != self._told:
            curves = zip(("secured", "ceiling"), bounds, strict=True)
            observer.on_step(search.iterations, {k: v for k, v in curves if math.isfinite(v)})
        self._told = bounds
        observer.on_progress(search.iterations, None, "Generating strategies")


def _fill(table: RestrictedGame, seed: int) -> Oracle | None:
    """Lists the follower, and the leader too if no oracle is needed."""
    game = table.game
    distinct = game.distinct_replies() if isinstance(game, HasDistinctReplies) else None
    leaders, replies = game.leader.count(), game.follower.count()
    replies = replies if distinct is None else len(distinct)
    reply_levels = replies * len(game.follower.labels)
    is_small = leaders * replies <= MOST_PAIRS
    is_small &= leaders * len(game.leader.labels) + reply_levels <= _MOST_LEVELS
    has_few_replies = replies <= MOST_REPLIES and reply_levels <= _MOST_LEVELS
    oracle = None
    if not is_small or (has_few_replies and isinstance(game, HasWeightedOracle)):
        if not has_few_replies:
            raise _too_large(game, f"the follower has {replies:.4g} strategies", MOST_REPLIES)
        if not (oracle := exact_oracle(game, "leader", table.payoffs, MOST_LEADERS)):
            cause = f"the game has no weighted_oracle and the leader has {leaders:.4g} strategies"
            raise _too_large(game, cause, MOST_LEADERS)
    table.add_followers(_listed(game.follower) if distinct is None else distinct)
    table.has_all_followers = True
    rows = game.leader.sample(np.random.default_rng(seed), 1) if oracle else _listed(game.leader)
    table.has_all_leaders = table.add_leaders(rows) == len(rows) and not oracle
    return oracle


def _listed(player: Player) -> Rows:
    return np.vstack([*player.strategies()])


def _too_large(game: Game, cause: str, most: int) -> InputError:
    other = "'double_oracle'"
    if not game.zero_sum:
        other = "'auto', or 'bpega_mixed' for a mixture that is not proven the best"
    return InputError(
        f"This game is too large for sse to list: {cause}, and it lists up to {most:,} "
        f"if they fit in memory. Use solver {other}."
    )


def _by_pick(result: Result, game: Game, mixture: Mixture) -> Result:
    """A leader who picks from a short list gets the chance of each pick, and needs no support."""
    order = np.lexsort(mixture.rows.T[::-1])
    chances = {", ".join(game.leader.describe(mixture.rows[i])): mixture.odds[i] for i in order}
    details = {key: value for key, value in result.details.items() if key != "support"}
    return replace(result, leader=replace(result.leader, strategy=chances), details=details)

"""The last steps of every solve: it estimates or checks the answer, and totals the calls."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from stackga.core.abilities import EstimatesPayoffs, Stop
from stackga.core.basics.arrays import Floats, Row
from stackga.core.basics.errors import InputError, warn
from stackga.core.blame import pair_name
from stackga.core.choice_player import ChoicePlayer
from stackga.core.function_game import FunctionGame
from stackga.core.game import Game
from stackga.core.mixture import Mixture
from stackga.core.result import Result
from stackga.solving.context import SolveScope
from stackga.solving.payoffs.dispatcher import Dispatcher, same_payoffs

CONFIDENCE = 0.95

_SAMPLES_WITHOUT_A_BUDGET = 100
_REPEATS_FOR_A_PROOF = 16
_REPEATS_FOR_A_BOUND = 8
_MOST_REPEATS = 256


def estimate_size(budget: int | None) -> int:
    """How many of a noisy game's evaluations are kept back to estimate the answer's utility."""
    if budget is None:
        return _SAMPLES_WITHOUT_A_BUDGET
    return min(max(budget // 10, 30), 100, budget // 4)


def concluded(result: Result, scope: SolveScope) -> Result:
    """The result as the user gets it, with no claim that the game's noise would belie."""
    game, start = scope.game, scope.spent().total
    result = with_calls(result, scope)
    calls = dict(result.details["calls"])
    if calls.keys() & {"estimate", "noise_check"}:  # An inner solve has seen to this answer.
        return result
    if game.noisy:
        result = _estimated(result, scope.dispatcher(game), estimate_size(scope.budget))
    elif repeats := _repeats(result, scope):
        result = _checked(result, scope.dispatcher(game), repeats)
    if not (spent := scope.spent().total - start):
        return result
    if game.noisy:
        result = replace(result, evaluations=result.evaluations + spent)
    elif isinstance(audit := result.details.get("audit"), dict):
        result = result.with_details({"audit": {**audit, "evaluations": _audited(result) + spent}})
    calls["total"] += spent - (scope.spent().from_journal - calls.get("from_journal", 0))
    calls["estimate" if game.noisy else "noise_check"] = spent
    return with_calls(result.with_details({"calls": calls}), scope)


def with_calls(result: Result, scope: SolveScope) -> Result:
    """The result with ``details["calls"]``, whose total is what the game was really asked."""
    spent, earlier = scope.spent(), result.details.get("calls")
    calls = dict(earlier) if isinstance(earlier, dict) else {}
    # A solver may have asked the game itself, and counted for itself.
    counted = result.evaluations + _audited(result) - spent.from_journal
    calls["total"] = max(spent.made, counted, calls.get("total", 0))
    if spent.from_journal:
        calls["from_journal"] = spent.from_journal
    return result.with_details({"calls": calls})


def _audited(result: Result) -> int:
    audit = result.details.get("audit")
    return audit.get("evaluations", 0) if isinstance(audit, dict) else 0


def _estimated(result: Result, dispatcher: Dispatcher, count: int) -> Result:
    """The samples that chose the answer flatter it, so new ones are drawn."""
    game, result = dispatcher.game, _unproven(result)
    entry = {"count": result.evaluations, "standard_error": None}
    if (answer := _answer(game, result)) and count > 1 and not Stop().interrupted():
        mixture, reply = answer
        draws = np.random.default_rng(dispatcher.seed).choice(
            len(mixture.odds), count, p=mixture.odds
        )
        (table,) = dispatcher.tables([(mixture.rows[draws], reply[None])], Stop())
        samples = table[:, ~np.isnan(table[0, :, 0]), 0]
        if samples.shape[1] > 1:
            entry = {"count": result.evaluations + samples.shape[1], **_interval(samples[0])}
            result = replace(
                result,
                leader=replace(result.leader, utility=samples[0].mean()),
                follower=replace(result.follower, utility=samples[1].mean()),
            )
    return result.with_details({"estimated_payoffs": entry})


def _interval(samples: Floats) -> dict[str, Any]:
    from scipy.special import stdtrit

    count, mean = len(samples), samples.mean()
    error = samples.std(ddof=1) / math.sqrt(count)
    reach = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * error
    return {
        "standard_error": error,
        "samples": count,
        "confidence": CONFIDENCE,
        "interval": [mean - reach, mean + reach],
    }


def _repeats(result: Result, scope: SolveScope) -> int:
    """How many payoffs to ask for again: the more a result claims, the more."""
    if isinstance(scope.game, EstimatesPayoffs):  # It says for itself when it samples.
        return 0
    if result.status == "optimal":
        return min(max(result.evaluations // 50, _REPEATS_FOR_A_PROOF), _MOST_REPEATS)
    if Stop().interrupted():
        return 0
    if result.status == "bounded":
        return _REPEATS_FOR_A_BOUND
    if result.bounds == (None, None) or not isinstance(scope.game, FunctionGame):
        return 0
    room = math.inf if isinstance(scope.audit, bool) else max(scope.audit - _audited(result), 0)
    return int(min(_REPEATS_FOR_A_BOUND, room))


def _checked(result: Result, dispatcher: Dispatcher, count: int) -> Result:
    """Takes back every proof if a pair pays otherwise when it is asked for again."""
    pairs = _earlier_pairs(dispatcher, count - count // 4)
    if answer := _answer(dispatcher.game, result):
        # Luck is likeliest to have struck the pair that won.
        row, reply = answer[0].rows[0], answer[1]
        pairs = [(row, reply, _first_payoff(dispatcher, row, reply))] * (count // 4) + pairs
    blocks = [(row[None], reply[None]) for row, reply, _ in pairs]
    firsts: dict[bytes, Floats] = {}
    for (row, reply, known), table in zip(
        pairs, dispatcher.tables(blocks, again=True), strict=True
    ):
        again = table.ravel()
        first = firsts.setdefault(
            row.tobytes() + reply.tobytes(), again if known is None else known
        )
        if not same_payoffs(first, again):
            warn(
                f"The game is noisy, but does not say so: {pair_name(dispatcher.game, row, reply)} "
                f"paid {first.tolist()} and then {again.tolist()}. Nothing is proven, and the "
                "utility that is shown rests on one sample. Declare it with noisy=True."
            )
            dispatcher.estimates += 1  # An enclosing solve proves nothing either.
            return _unproven(result).with_details({"undeclared_noise": True})
    return result


def _earlier_pairs(dispatcher: Dispatcher, count: int) -> list[tuple[Row, Row, Floats | None]]:
    """Pairs from all over the early blocks, with what they paid. If few, each is used again."""
    blocks = dispatcher.early_blocks
    paid = [np.argwhere(~np.isnan(table[0])) for _, _, table in blocks]
    owners = np.repeat(np.arange(len(blocks)), [len(each) for each in paid])
    if not len(owners):
        return []
    places, rng = np.vstack(paid), np.random.default_rng(0)
    chosen = np.resize(rng.choice(len(owners), min(count, len(owners)), replace=False), count)
    return [
        (blocks[n][0][i], blocks[n][1][j], blocks[n][2][:, i, j])
        for n, (i, j) in zip(owners[chosen], places[chosen], strict=True)
    ]


def _first_payoff(dispatcher: Dispatcher, row: Row, reply: Row) -> Floats | None:
    for lines, columns, table in dispatcher.early_blocks:
        for i in np.flatnonzero((lines == row).all(axis=1)):
            for j in np.flatnonzero((columns == reply).all(axis=1) & ~np.isnan(table[0, i])):
                return table[:, i, j]
    return None


def _unproven(result: Result) -> Result:
    details = dict(result.details)
    if details.get("stopped_by") == "proof":
        details["stopped_by"] = "noise"
    if "gap" in details:
        details["gap"] = None
    if isinstance(audit := details.get("audit"), dict):
        details["audit"] = {**audit, "state": "none"}
    return replace(result, status="heuristic", bounds=(None, None), details=details)


def _answer(game: Game, result: Result) -> tuple[Mixture, Row] | None:
    """The result's strategies as rows; None for one that is only each variable's marginal."""
    strategy, support = result.leader.strategy, result.details.get("support")
    if not support and isinstance(game.leader, ChoicePlayer) and len(game.leader.labels) == 1:
        support = [{"strategy": {name: 1.0}, "probability": p} for name, p in strategy.items()]
    support = support or [{"strategy": strategy, "probability": 1.0}]
    with suppress(InputError, KeyError, TypeError):
        rows = np.array([game.leader.row(entry["strategy"]) for entry in support])
        reply = game.follower.row(result.follower.strategy)
        if game.leader.feasible(rows).all() and game.follower.feasible(reply[None])[0]:
            return Mixture.weighted(rows, np.array([e["probability"] for e in support])), reply
    return None

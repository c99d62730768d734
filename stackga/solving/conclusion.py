"""The one place that concludes a solve: it estimates or checks the answer, and totals the calls."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from stackga.core.abilities import EstimatesPayoffs, Stop
from stackga.core.basics.arrays import Floats, Row
from stackga.core.basics.errors import InputError, WorkerError, warn
from stackga.core.blame import pair_name
from stackga.core.choice_player import ChoicePlayer
from stackga.core.function_game import FunctionGame
from stackga.core.game import Game
from stackga.core.mixture import Mixture
from stackga.core.result import Result
from stackga.solving import noise
from stackga.solving.audit_limit import overtime
from stackga.solving.context import SolveContext
from stackga.solving.payoffs.dispatcher import Dispatcher
from stackga.solving.payoffs.witness import same_payoffs

_REPEATS_FOR_A_PROOF = 16
_REPEATS_FOR_A_BOUND = 8
_MOST_REPEATS = 256
_MOST_REPLIES_RECHECKED = 100_000


def concluded(result: Result, context: SolveContext) -> Result:
    """The result as the user gets it, with no claim that the game's noise would belie."""
    game, before, calls = context.game, context.spent(), result.details.get("calls")
    if isinstance(calls, dict) and calls.keys() & {"estimate", "noise_check"}:
        return _with_calls(result, context)  # An inner solve has seen to this answer.
    result = _with_calls(result, context)
    result = _estimated(result, context) if game.noisy else _checked(result, context)
    after = context.spent()
    made = after.made - before.made
    spent = made + after.from_journal - before.from_journal
    if not spent:
        return _with_calls(result, context)
    details = dict(result.details)
    details["calls"] = {**details["calls"], "estimate" if game.noisy else "noise_check": spent}
    details["calls"]["total"] += made
    if not game.noisy and isinstance(details.get("audit"), dict):
        details["audit"] = {**details["audit"], "evaluations": _audited(result) + spent}
    evaluations = result.evaluations + spent * game.noisy
    return _with_calls(replace(result, evaluations=evaluations, details=details), context)


def cut_short(result: Result, context: SolveContext, reason: str) -> Result:
    return _with_calls(result, context).with_details({"stopped_by": reason})


def _with_calls(result: Result, context: SolveContext) -> Result:
    """The result with ``details["calls"]``, whose total is what the game was really asked."""
    spent, earlier = context.spent(), result.details.get("calls")
    calls = dict(earlier) if isinstance(earlier, dict) else {}
    # A solver may have asked the game itself, and counted for itself.
    counted = result.evaluations + _audited(result) - spent.from_journal
    so_far = calls.get("total", 0) - calls.get("cross_check", 0)
    calls["total"] = max(spent.made, counted, so_far) + spent.witnessed
    others = {"from_journal": spent.from_journal, "cross_check": spent.witnessed}
    return result.with_details({"calls": calls | {key: n for key, n in others.items() if n}})


def _audited(result: Result) -> int:
    audit = result.details.get("audit")
    return audit.get("evaluations", 0) if isinstance(audit, dict) else 0


def _estimated(result: Result, context: SolveContext) -> Result:
    """The samples that chose the answer flatter it, so new ones are drawn."""
    result, count = _unproven(result), noise.estimate_size(context.budget)
    entry = {"count": result.evaluations, "standard_error": None}
    answer = _answer(context.game, result)
    if answer and count > 1 and not Stop().interrupted():
        (mixture, reply), dispatcher = answer, context.dispatcher(context.game)
        rng = np.random.default_rng(dispatcher.seed)
        rows = mixture.rows[rng.choice(len(mixture.odds), count, p=mixture.odds)]
        stop = Stop.after(overtime(context.time_limit, context.watch.limit))
        (table,) = dispatcher.tables([(rows, reply[None])], stop)
        samples = table[:, ~np.isnan(table[0, :, 0]), 0]
        if samples.shape[1] > 1:
            entry = {"count": result.evaluations + samples.shape[1], **noise.interval(samples[0])}
            result = replace(
                result,
                leader=replace(result.leader, utility=samples[0].mean()),
                follower=replace(result.follower, utility=samples[1].mean()),
            )
    return result.with_details({"estimated_payoffs": entry})


def _repeats(result: Result, context: SolveContext) -> int:
    """How many payoffs to ask for again: the more a result claims, the more."""
    if isinstance(context.game, EstimatesPayoffs):  # It says for itself when it samples.
        return 0
    if result.status == "optimal":
        return min(max(result.evaluations // 50, _REPEATS_FOR_A_PROOF), _MOST_REPEATS)
    if Stop().interrupted():
        return 0
    if result.status == "bounded":
        return _REPEATS_FOR_A_BOUND
    if result.bounds == (None, None) or not isinstance(context.game, FunctionGame):
        return 0
    room = math.inf if isinstance(context.audit, bool) else max(context.audit - _audited(result), 0)
    return int(min(_REPEATS_FOR_A_BOUND, room))


def _checked(result: Result, context: SolveContext) -> Result:
    """Takes back every proof if a pair pays otherwise when it is asked for again."""
    count, game = _repeats(result, context), context.game
    if not count or context.watch.report:
        return result
    dispatcher, answer = context.dispatcher(game), _answer(game, result)
    pairs = _earlier_pairs(dispatcher, count - count // 4)
    if answer:
        _recheck_journal(context, answer[0])
        # Luck is likeliest to have struck the pair that won.
        row, reply = answer[0].rows[0], answer[1]
        pairs = [(row, reply, _first_payoff(dispatcher, row, reply))] * (count // 4) + pairs
    try:
        tables = dispatcher.tables(
            [(row[None], reply[None]) for row, reply, _ in pairs], again=True
        )
    except WorkerError:
        if context.watch.report:  # A pair that had ended hangs now, and the warning names it.
            return result
        raise
    firsts: dict[bytes, Floats] = {}
    for (row, reply, known), table in zip(pairs, tables, strict=True):
        again = table.ravel()
        first = firsts.setdefault(
            row.tobytes() + reply.tobytes(), again if known is None else known
        )
        if not same_payoffs(first, again):
            dispatcher.doubt_journal(row, reply[None])
            warn(
                f"The game is noisy, but does not say so: {pair_name(game, row, reply)} paid "
                f"{first.tolist()} and then {again.tolist()}. Nothing is proven, and the utility "
                "that is shown rests on one sample. Declare it with noisy=True."
            )
            dispatcher.estimates += 1  # An enclosing solve proves nothing either.
            return _unproven(result).with_details({"undeclared_noise": True})
    return result


def _recheck_journal(context: SolveContext, answer: Mixture) -> None:
    """What an answer is proven to secure must not rest on a journal that nothing vouches for."""
    journal, follower = context.outermost.journal, context.game.follower
    if journal and not journal.is_vouched_for and follower.count() <= _MOST_REPLIES_RECHECKED:
        for row, replies in product(answer.rows, follower.strategies()):
            context.dispatcher(context.game).doubt_journal(row, replies)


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

"""Proves each stored optimum again. Name suites or files; the default is all that ship."""

import math
import sys
import time
from typing import Any

import stackga
from experiments.suites.candidates import Section, build
from stackga import ties
from stackga.mixing import listed_replies
from stackga.studies.compare.plan.suites import VERSIONS, SuiteGame

PRECISION = 1e-8
MIXED_SOLVER = "bpega_mixed"
_PAIRS_AT_ONCE = 1 << 18


def proven_optimum(section: Section, time_limit: float | None = None) -> float | None:
    result = stackga.make_solver("exact", time_limit=time_limit).solve(build(section))
    return result.leader.utility if result.status == "optimal" else None


def proven_mixed_optimum(section: Section) -> float | None:
    game = build(section)
    result = stackga.make_solver("double_oracle" if game.zero_sum else "sse").solve(game)
    return result.leader.utility if result.status == "optimal" else None


def best_pure_utility(section: Section) -> float:
    """From every pair. In a general-sum game, exact would seek each response on its own."""
    game, best = build(section), -math.inf
    if game.zero_sum:
        return stackga.make_solver("exact", time_limit=None).solve(game).leader.utility
    replies = listed_replies(game, math.inf)
    efforts = game.follower.effort(replies)
    for rows in game.leader.strategies(_PAIRS_AT_ONCE // len(replies)):
        leader, follower = game.payoffs(rows, replies)
        chosen = ties.choose_each(replies, follower, efforts, leader)
        best = max(best, float(leader[range(len(rows)), chosen].max()))
    return best


def stored_and_proven(entry: SuiteGame, is_mixed: bool) -> list[tuple[Any, Any]]:
    """The optimum; and in a mixed suite the scale, which is what randomising gains."""
    if not is_mixed:
        return [(entry.optimum, proven_optimum(entry.game))]
    optimum = proven_mixed_optimum(entry.game)
    gain = None if optimum is None else optimum - best_pure_utility(entry.game)
    return [(entry.optimum, optimum), (entry.scale, gain)]


def main(*sources: str) -> None:
    wrong = []
    for suite in map(stackga.suite, sources or VERSIONS):
        for entry in suite:
            started = time.process_time()
            pairs = stored_and_proven(entry, suite.solver == MIXED_SOLVER)
            if not all(None not in pair and _agree(*pair) for pair in pairs):
                wrong.append(entry.name)
            told = "; ".join(f"proven {proven}, stored {stored}" for stored, proven in pairs)
            print(f"{entry.name}: {told}, {time.process_time() - started:.1f} s", flush=True)
    if wrong:
        raise SystemExit(f"Not proven as stored: {', '.join(wrong)}.")
    print("Every optimum is proven.")


def _agree(stored: float, proven: float) -> bool:
    return math.isclose(stored, proven, rel_tol=PRECISION, abs_tol=1e-9)


if __name__ == "__main__":
    main(*sys.argv[1:])

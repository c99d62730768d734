"""Rates the runs that could not be audited, all alike, once the last run has ended."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from stackga.core.abilities import Response
from stackga.studies.compare.judge.answers import JudgedRun, Secured
from stackga.studies.compare.judge.challenge import Challenge
from stackga.studies.compare.judge.regret import slack
from stackga.studies.compare.plan.planning import Slot

Attack = Callable[[Mapping[Slot, Challenge]], Mapping[Slot, Sequence[Response]]]


def rated(runs: Mapping[Slot, JudgedRun], search: int, attack: Attack) -> dict[Slot, JudgedRun]:
    """Those of ``runs`` that have answers to rate.

    Each final answer meets the attacks that the runs on its game ended with, and then a search.
    Every answer of every run then meets the attacks that this leaves, and a shorter search.
    """
    unrated = {slot: run for slot, run in runs.items() if run.unrated}
    known = _by_game((slot, row) for slot, run in runs.items() for row in run.attacks)
    searched = attack(
        {
            slot: Challenge([run.unrated[-1][1]], known[slot.game], search)
            for slot, run in unrated.items()
        }
    )
    strongest = _by_game((slot, found[0].row.tolist()) for slot, found in searched.items())
    met = attack(
        {
            slot: Challenge([each for _, each in run.unrated], strongest[slot.game], search // 4)
            for slot, run in unrated.items()
        }
    )
    return {slot: _with_ratings(run, met[slot]) for slot, run in unrated.items()}


def _by_game(attacks: Iterable[tuple[Slot, Sequence[int]]]) -> dict[int, list[tuple[int, ...]]]:
    """Sorted, so that the order in which the runs ended does not matter."""
    games: dict[int, set[tuple[int, ...]]] = {}
    for slot, row in attacks:
        games.setdefault(slot.game, set()).add(tuple(row))
    return {game: sorted(rows) for game, rows in games.items()}


def _with_ratings(run: JudgedRun, responses: Sequence[Response]) -> JudgedRun:
    estimates = [float(each.leader_utility) for each in responses]
    answer, ceiling, estimate = run.answer, run.ceiling, estimates[-1]
    if answer.audit == "none":
        answer = Secured(estimate, "none")
    elif estimate < answer.utility - slack(estimate):  # The solver's own proof was false.
        answer, ceiling = Secured(estimate, "none"), None
    # The earlier answers have had less search, which must not lift them above the last.
    pairs = zip(run.unrated[:-1], estimates, strict=False)
    path = [(spent, min(each, answer.utility)) for (spent, _), each in pairs]
    path.append((run.evaluations, answer.utility))
    return replace(run, answer=answer, path=path, ceiling=ceiling, unrated=[], is_estimated=True)

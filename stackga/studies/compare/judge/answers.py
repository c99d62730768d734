"""What each answer really secures. One judge serves all variants, whatever they claim."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from stackga.core.abilities import Stop
from stackga.core.basics.arrays import Row
from stackga.core.basics.errors import InputError
from stackga.core.game import Game
from stackga.core.mixture import Mixture
from stackga.core.result import Result
from stackga.core.ties import TOLERANCE
from stackga.solving.evaluator import AUDIT_WORK, Evaluator
from stackga.solving.mixed_response import best_reply

Certainty = Literal["proven", "bounded", "none"]
"""The follower's response is its best; or it has a proven floor; or it was merely found."""
Path = list[tuple[int, float]]
"""Evaluations spent, and the utility of the solver's answer from then on."""

_Key = tuple[tuple[tuple[int, ...], ...], tuple[float, ...]]
"""A mixture's strategies and their odds. A pure strategy is a mixture of one."""

COUNTS = ("children", "unchanged", "infeasible", "repeats", "improved")
_MOST_REMEMBERED = 1 << 14


@dataclass(frozen=True)
class Secured:
    """The leader's utility against the follower's response, and how sure that response is."""

    utility: float
    audit: Certainty


@dataclass(frozen=True)
class JudgedRun:
    """A finished run, judged. Its path ends with its answer."""

    answer: Secured
    path: Path
    ceiling: float | None
    evaluations: int
    seconds: float
    run_id: str | None
    variables: int = 1
    """The leader's."""
    operators: Mapping[str, Any] = field(default_factory=dict)
    """The solver's counts of what its operators did, by player and kind."""
    generations: int | None = None
    operator_evaluations: int | None = None
    """Those of ``evaluations`` that the operators themselves asked for."""
    game_reads: Sequence[str] = ()
    """The game's own attributes that the operators read."""
    state: Sequence[str] = ()
    """The user's variables that the run changed, and that were then set back."""
    repeatable: bool = True
    """False if a second run from the same seed was seen to differ."""


class Judge:
    """Serves one game. Its own evaluations are charged to no variant."""

    def __init__(self, game: Game) -> None:
        self._game = game
        self._secured = lru_cache(_MOST_REMEMBERED)(self._audited)

    def judged(self, result: Result, incumbents: Sequence[tuple[int, Row | Mixture]]) -> JudgedRun:
        final = self._final(result)
        answer = self._answer(result, final)
        path = {}
        for spent, incumbent in dict(incumbents).items():
            key = self._key(incumbent)
            secured = answer if key == final else self._secured(key)
            if secured and spent <= result.evaluations:
                path[spent] = secured.utility
        path[result.evaluations] = answer.utility
        return JudgedRun(
            answer,
            sorted(path.items()),
            result.bounds[1],
            result.evaluations,
            result.seconds,
            result.run_id,
            len(self._game.leader.labels),
            _operator_counts(result.details.get("operators")),
            _count(result.details.get("generations")),
            _count(result.details.get("operator_evaluations")),
            list(result.details.get("game_reads", ())),
        )

    def _answer(self, result: Result, final: _Key | None) -> Secured:
        """The solver's own word counts only where the judge has no proof."""
        audited = None if final is None else self._secured(final)
        if audited and audited.audit == "proven":
            return audited
        floor = result.bounds[0]
        if floor is not None:
            return Secured(floor, "proven" if floor == result.leader.utility else "bounded")
        return audited or Secured(result.leader.utility, "none")

    def _final(self, result: Result) -> _Key | None:
        """None for a mixed strategy that gives no support."""
        leader = self._game.leader
        if support := result.details.get("support"):
            rows = np.array([leader.row(each["strategy"]) for each in support])
            return self._key(Mixture(rows, np.array([each["probability"] for each in support])))
        try:
            row = leader.row(result.leader.strategy)
        except InputError:
            return None
        return self._key(row)

    def _key(self, answer: Row | Mixture) -> _Key:
        leader = self._game.leader
        rows, odds = (answer.rows, answer.odds) if isinstance(answer, Mixture) else ([answer], [1])
        for row in rows:
            if np.shape(row) != leader.levels.shape or not leader.feasible(np.array([row]))[0]:
                raise InputError(f"the leader cannot play {np.ravel(row).tolist()}.")
        if not (min(odds) >= 0 and abs(sum(odds) - 1) <= TOLERANCE):
            raise InputError("a mixture's probabilities must be 0 or more, and add up to 1.")
        return tuple(tuple(map(int, row)) for row in rows), tuple(map(float, odds))

    def _audited(self, key: _Key) -> Secured | None:
        evaluator, rows, odds = Evaluator(self._game), *map(np.array, key)
        stop = Stop(work=AUDIT_WORK * len(odds))
        if len(odds) == 1:
            response = evaluator.best_response(rows[0], stop)
        else:
            response = best_reply(evaluator, Mixture(rows, odds), stop)
        if response is None:
            return None
        if response.secured is None:
            return Secured(float(response.leader_utility), "none")
        return Secured(float(response.secured), "proven" if response.proven else "bounded")


def _count(reported: Any) -> int | None:
    return int(reported) if isinstance(reported, int | np.integer) else None


def _operator_counts(reported: Any) -> dict[str, Any]:
    """Another solver may mean something else by ``details["operators"]``."""
    try:
        return {
            role: {kind: {key: int(each[key]) for key in COUNTS} for kind, each in kinds.items()}
            for role, kinds in reported.items()
        }
    except (AttributeError, KeyError, TypeError, ValueError):
        return {}

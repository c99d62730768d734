"""What each answer really secures. One judge serves all variants, whatever they claim."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from stackga.core.abilities import Response, Stop
from stackga.core.basics.arrays import Row
from stackga.core.basics.errors import InputError
from stackga.core.game import Game
from stackga.core.mixture import Mixture
from stackga.core.result import Result
from stackga.core.ties import TOLERANCE
from stackga.running.recording import Curves
from stackga.solving.evaluator import AUDIT_WORK, Evaluator
from stackga.solving.mixed_response import best_reply

Certainty = Literal["proven", "bounded", "none"]
"""The follower's response is its best; or it has a proven floor; or it was merely found."""
Path = list[tuple[int, float]]
"""Evaluations spent, and the utility of the solver's answer from then on."""

Answer = tuple[tuple[tuple[int, ...], ...], tuple[float, ...]]
"""A mixture's strategies and their odds. A pure strategy is a mixture of one."""

COUNTS = ("children", "unchanged", "infeasible", "repeats", "improved")
CURVES = ("evaluations", "answer_utility", "leader_mean_distance", "follower_mean_distance")
"""Those of a solver's curves that the judge reads."""
_MOST_REMEMBERED = 1 << 14
_MOMENTS = np.linspace(0, 1, 13) ** 2
"""The shares of a run at which its answer is rated, if that takes a search."""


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
    attacks: Sequence[Sequence[int]] = ()
    """The solver's response to its answer, and the judge's."""
    unrated: Sequence[tuple[int, Answer]] = ()
    """Answers that could not be audited, which await the other runs' attacks. The final is last."""
    is_estimated: bool = False
    """Its path is from those attacks."""
    beliefs: Path = field(default_factory=list)
    """As ``path``, but against the attacks that the run itself knew."""
    distances: Mapping[str, float] = field(default_factory=dict)
    """Each population's mean distance, over the generations."""

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "JudgedRun":
        """From what JSON has made of ``asdict``."""
        paths = {key: [tuple(point) for point in stored[key]] for key in ("path", "beliefs")}
        return cls(**{**stored, **paths, "answer": Secured(**stored["answer"])})


class Judge:
    """Serves one game. Its own evaluations are charged to no variant."""

    def __init__(self, game: Game) -> None:
        self._game = game
        self._response = lru_cache(_MOST_REMEMBERED)(self._audited)

    def judged(
        self,
        result: Result,
        incumbents: Sequence[tuple[int, Row | Mixture]],
        curves: Curves | None = None,
    ) -> JudgedRun:
        final, curves = self._final(result), curves or {}
        response = None if final is None else self._response(final)
        answer = _answer(result, response)
        keys = {spent: self._key(each) for spent, each in incumbents}
        earlier = {spent: key for spent, key in keys.items() if spent < result.evaluations}
        path, unrated = {}, []
        if final and (response is None or response.secured is None):
            unrated = [*_thinned(earlier, result.evaluations), (result.evaluations, final)]
        else:
            for spent, key in earlier.items():
                secured = answer if key == final else _secured(self._response(key))
                if secured:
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
            attacks=self._attacks(result, response),
            unrated=unrated,
            beliefs=_beliefs(result, curves),
            distances=_distances(curves),
        )

    def _attacks(self, result: Result, response: Response | None) -> list[list[int]]:
        """A solver that names none which can be played gets a random one, and so is still rated."""
        follower, rows = self._game.follower, [response.row] if response else []
        with suppress(InputError):
            own = follower.row(result.follower.strategy)
            rows += [own] if follower.feasible(own[None])[0] else []
        found = np.array(rows or follower.sample(np.random.default_rng(0), 1), dtype=np.int64)
        return found.tolist()

    def _final(self, result: Result) -> Answer | None:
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

    def _key(self, answer: Row | Mixture) -> Answer:
        leader = self._game.leader
        rows, odds = (answer.rows, answer.odds) if isinstance(answer, Mixture) else ([answer], [1])
        for row in rows:
            if np.shape(row) != leader.levels.shape or not leader.feasible(np.array([row]))[0]:
                raise InputError(f"the leader cannot play {np.ravel(row).tolist()}.")
        if not (min(odds) >= 0 and abs(sum(odds) - 1) <= TOLERANCE):
            raise InputError("a mixture's probabilities must be 0 or more, and add up to 1.")
        return tuple(tuple(map(int, row)) for row in rows), tuple(map(float, odds))

    def _audited(self, key: Answer) -> Response | None:
        evaluator, rows, odds = Evaluator(self._game), *map(np.array, key)
        stop = Stop(work=AUDIT_WORK * len(odds))
        if len(odds) == 1:
            return evaluator.best_response(rows[0], stop)
        return best_reply(evaluator, Mixture(rows, odds), stop)


def _secured(response: Response | None) -> Secured | None:
    if response is None:
        return None
    if response.secured is None:
        return Secured(float(response.leader_utility), "none")
    return Secured(float(response.secured), "proven" if response.proven else "bounded")


def _answer(result: Result, response: Response | None) -> Secured:
    """The solver's own word counts only where the judge has no proof."""
    audited = _secured(response)
    if audited and audited.audit == "proven":
        return audited
    floor = result.bounds[0]
    if floor is not None:
        return Secured(floor, "proven" if floor == result.leader.utility else "bounded")
    return audited or Secured(result.leader.utility, "none")


def _thinned(answers: Mapping[int, Answer], evaluations: int) -> list[tuple[int, Answer]]:
    """The first, and those that were held at each moment."""
    counts = sorted(answers)
    latest = np.searchsorted(counts, _MOMENTS * evaluations, side="right") - 1
    kept = {*latest.clip(0).tolist()}
    return [(spent, answers[spent]) for i, spent in enumerate(counts) if i in kept]


def _beliefs(result: Result, curves: Curves) -> Path:
    """They end with what the solver thought before its own audit."""
    audit, spent = result.details.get("audit"), dict(curves.get("evaluations", ()))
    loss = audit.get("leader_loss", 0) if isinstance(audit, Mapping) else 0
    path: Path = []
    for step, utility in curves.get("answer_utility", ()):
        is_news = not path or utility != path[-1][1]
        if is_news and spent.get(step, np.inf) < result.evaluations:
            path.append((int(spent[step]), utility))
    return [*path, (result.evaluations, result.leader.utility + float(loss))]


def _distances(curves: Curves) -> dict[str, float]:
    points = {role: curves.get(f"{role}_mean_distance") for role in ("leader", "follower")}
    return {role: float(np.mean(each, axis=0)[1]) for role, each in points.items() if each}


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

"""The checks of a genetic operator, made by running the genetic solver with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from stackga.core.basics.errors import InputError, listing, suggestion
from stackga.core.budget_player import BudgetPlayer
from stackga.core.game import Game
from stackga.core.observer import combine
from stackga.running.discovery.hosts import host
from stackga.running.discovery.registry import OPERATOR_KINDS
from stackga.studies.compare.plan.sample_games import (
    GAMES_BY_ENCODING,
    SampleGame,
    permutation_game,
    walk_game,
    wide_game,
)
from stackga.studies.compare.plan.suitability import breakage, declared_encoding, short_run
from stackga.testing.outcome import (
    Broken,
    Check,
    Outcome,
    Skipped,
    repickled,
    require,
    run_checks,
)
from stackga.testing.samples import narrow_game

_NARROWEST = {
    "wide": narrow_game,
    "walks": lambda: walk_game(steps=1),
    "permutations": lambda: permutation_game(items=2),
}


@dataclass
class _Subject:
    kind: str
    choice: Mapping[str, Any]
    own_game: Game | None

    def __post_init__(self) -> None:
        self.game = self.own_game or wide_game()
        """The game that suits the operator, once ``output`` has found it."""

    def curves(self, game: Game) -> list[dict[str, float]]:
        steps = []
        observer = combine(lambda step, metrics: steps.append(dict(metrics)))
        short_run(self.kind, self.choice).solve(game, 0, observer)
        return steps

    def fault_on(self, game: Game) -> str:
        try:
            return breakage(self.kind, self.choice, game)
        except InputError as error:
            return str(error)


def check_operator(
    kind: str, operator: str | Callable[..., Any], /, *, game: Game | None = None, **arguments: Any
) -> list[Outcome]:
    """Check that an operator works in the genetic solvers, on games that suit it.

    It is tried on players with levels, and if it fails there, on walks and then on permutations.
    An operator whose ``player`` is annotated as a ``WalkPlayer`` or a ``PermutationPlayer``, or
    that has an ``encoding`` attribute, is tried only on those.

    Parameters
    ----------
    kind : str
        The operator's key in a spec, such as "mutation".
    operator : str or callable
        The operator, or its name as a spec would give it.
    game : Game, optional
        The game to try it on, for an operator that is written for one game or kind of player.
    **arguments
        The operator's own arguments.

    Returns
    -------
    list of Outcome
        The name of each check, and whether it passed or was skipped.

    Raises
    ------
    CheckFailed
        If a check fails. Its ``outcomes`` holds them all.
    InputError
        If the kind is unknown.

    Examples
    --------
    >>> check_operator("crossover", "cxOrdered")[1]
    Outcome(name='output', state='passed', message='on permutations')
    """
    if kind not in OPERATOR_KINDS:
        raise InputError(f"Unknown kind of operator '{kind}'. {suggestion(kind, OPERATOR_KINDS)}")
    if not isinstance(game, Game | None):
        raise InputError(f"game must be a Game, such as make_game gives, not {game!r}.")
    checks: list[Check[_Subject]] = [signature, output, one_variable, determinism, pickling, effect]
    return run_checks(_Subject(kind, {**arguments, "name": operator}, game), checks, basics=2)


def signature(subject: _Subject) -> None:
    short_run(subject.kind, subject.choice)


def output(subject: _Subject) -> str | None:
    """The solver refuses a wrong count, length or level, and a walk must stay a walk."""
    if subject.own_game:
        require(not (fault := subject.fault_on(subject.own_game)), fault)
        return None
    declared, faults = declared_encoding(subject.kind, subject.choice), dict[str, str]()
    require(
        declared in (None, *GAMES_BY_ENCODING),
        f"no sample game has its encoding '{declared}', only {listing(GAMES_BY_ENCODING)}. "
        "Give a game to try it on",
    )
    for encoding in [declared] if declared else GAMES_BY_ENCODING:
        subject.game = GAMES_BY_ENCODING[encoding]()
        if not (fault := subject.fault_on(subject.game)):
            return _scope(subject, encoding)
        faults.setdefault(fault.rstrip("."), encoding)
    if len(faults) == 1:
        raise Broken(fault)
    tries = (f"Tried on {each.rstrip('s')}s: {fault}." for fault, each in faults.items())
    raise Broken(f"it suits no kind of player. {' '.join(tries)}")


def _scope(subject: _Subject, encoding: str) -> str | None:
    if encoding == "walk" and (fault := subject.fault_on(walk_game(guards="cf"))):
        return f"on walks, but only of one walker. With two: {fault}"
    return None if encoding == "levels" else f"on {encoding}s"


def one_variable(subject: _Subject) -> None:
    """For walks that is one step, and for permutations two items."""
    if subject.own_game:
        raise Skipped("it is tried only on the game that was given")
    require(not (fault := subject.fault_on(_NARROWEST[subject.game.name]())), fault)


def determinism(subject: _Subject) -> None:
    require(
        subject.curves(subject.game) == subject.curves(subject.game),
        "the same seed gave another run. Draw from the 'random' module or from numpy.random's "
        "functions, which the solver seeds, or ask for 'rng'. Keep state only in an "
        "instance of a class with __call__, which each run gets afresh",
    )


def pickling(subject: _Subject) -> None:
    repickled(subject.choice)


def effect(subject: _Subject) -> None:
    """An operator that never changes anything would be compared as if it did something."""
    kind, game = subject.kind, subject.game
    if kind == "sampling":
        size = short_run(kind, subject.choice).options.leader_population
        lone = subject.curves(game)[0]["leader_diversity"] == 1 / size
        require(not lone, "it drew the same strategy every time")
    elif kind in ("selection", "survival", "opponents"):
        idle = _Subject(kind, {"name": lambda individuals, k: individuals[:k]}, game)
        differs = subject.curves(game) != idle.curves(game)
        require(differs, "it changed nothing: it always returned the first k individuals")
    else:
        _require_changed_children(subject)


def _require_changed_children(subject: _Subject) -> None:
    # The later runs are for an operator that acts seldom, late, or only on two levels.
    runs, had = [(subject.game, 3), (subject.game, 30)], 0
    if not subject.own_game and subject.game.leader.encoding == "levels":
        player = BudgetPlayer(range(12), 2, 0.2)
        runs.append((SampleGame("binary", player, player, zero_sum=True), 30))
    for game, generations in runs:
        result = short_run(subject.kind, subject.choice, host("research"), generations).solve(game)
        counts = [each.get(subject.kind) for each in result.details["operators"].values()]
        if any(each["unchanged"] < each["children"] for each in counts if each):
            return
        had += sum(each["children"] for each in counts if each)
    raise Broken(f"it changed none of the {had:,} children that it was given")

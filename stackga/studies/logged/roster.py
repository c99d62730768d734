"""Draws a roster from a mixed strategy, and writes it as CSV."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from stackga.core.abilities import HasAnalysis
from stackga.core.basics.errors import InputError
from stackga.core.game import Game
from stackga.core.presentation import Section
from stackga.core.result import Result
from stackga.files.csv_output import csv_text
from stackga.output.markup import sections_html

MOST_DAYS = 100_000

_Duty = Mapping[str, Any]


@dataclass(frozen=True)
class Roster:
    """Who does what on each day, as ``draw_roster`` gives it.

    Attributes
    ----------
    lines : sequence of mapping
        A line for each duty, by column. The first column is ``day``, which counts from 1.
        ``pandas.DataFrame(roster.lines)`` makes a table of them.

    Examples
    --------
    >>> Roster([{"day": 1, "schedule": "early"}, {"day": 2, "schedule": "late"}]).columns
    ['day', 'schedule']
    """

    lines: Sequence[Mapping[str, Any]]

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(dict.fromkeys(column for line in self.lines for column in line))

    def to_csv(self, file: str | os.PathLike[str]) -> None:
        """Save the roster as CSV in UTF-8.

        Parameters
        ----------
        file : path
            Where to write. A file that is there already is replaced.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        try:
            Path(file).write_text(csv_text(self.columns, self._rows()), "utf-8", newline="")
        except OSError as error:
            raise InputError(f"Cannot write '{file}': {error.strerror}.") from None

    def section(self) -> Section:
        """Lay the roster out for a report.

        Returns
        -------
        Section
            A table with a row for each line.
        """
        return Section("Roster", (), self.columns, [[*map(str, row)] for row in self._rows()])

    def _rows(self) -> list[list[Any]]:
        columns = self.columns
        return [[line.get(column, "") for column in columns] for line in self.lines]

    def _repr_html_(self) -> str:
        return sections_html([self.section()])


def draw_roster(
    result: Result, days: int = 7, seed: int | None = None, *, game: Game | None = None
) -> Roster:
    """Draw one of the leader's pure strategies for each day, independently and by its odds.

    Parameters
    ----------
    result : Result
        An answer that lists its strategies, as those for patrols and schedules do.
    days : int, default 7
        How many draws to make.
    seed : int, optional
        Makes the draws repeatable, for anyone who has it. Leave it out for a real deployment.
    game : Game, optional
        The game that was solved. A result that was not logged needs it for the game's own
        columns, such as a patrol's guard and steps.

    Returns
    -------
    Roster
        Unless the game has columns of its own, a line names one thing to ``deploy``, with its
        ``share`` of full effort.

    Raises
    ------
    InputError
        If the result lists no strategies to draw from, or ``days`` or ``seed`` is out of range.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("random_patrol", rows=2, columns=2, targets=1, steps=2)
    >>> roster = draw_roster(stackga.make_solver("cbbi").solve(game), days=3, game=game)
    >>> roster.columns, len(roster.lines)
    (['day', 'guard', 'start', 'step 1', 'step 2'], 3)
    """
    if not isinstance(days, Integral) or not 1 <= days <= MOST_DAYS:
        raise InputError(f"A roster has from 1 to {MOST_DAYS:,} days, not {days!r}.")
    if seed is not None and (not isinstance(seed, Integral) or seed < 0):
        raise InputError(f"A seed is a whole number, 0 or more, not {seed!r}.")
    if not isinstance(result, Result):
        raise InputError(f"A roster is drawn from one result, not from a {type(result).__name__}.")
    details = result.details
    if "duties" not in details and isinstance(game, HasAnalysis) and game.can_explain(result):
        details = {**details, **game.analyse(result, 0)}
    support = details.get("support", ())
    duties = details.get("duties") or [_deployments(each["strategy"]) for each in support]
    if not duties:
        raise InputError(
            "This result lists no strategies to draw a roster from. Solve the game with 'sse'; "
            "for a matrix or for plain coverage, its option 'schedules' makes the draws."
        )
    odds = np.array([each["probability"] for each in support] or [1.0])
    draws = np.random.default_rng(seed).choice(len(odds), days, p=odds / odds.sum())
    return Roster([{"day": day, **duty} for day, i in enumerate(draws, 1) for duty in duties[i]])


def _deployments(strategy: Mapping[str, float]) -> list[_Duty]:
    lines: list[_Duty] = [{"deploy": name, "share": share} for name, share in strategy.items()]
    return lines or [{"deploy": "", "share": 0.0}]

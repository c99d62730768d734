"""The game that the name `security` builds."""

from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

from stackga import InputError, Result
from stackga.arrays import Floats, Rows
from stackga.digest import digest
from stackga.presentation import Section
from stackga.targets import Targets
from stackga_security import report
from stackga_security.base import CoverageGame, defender_with
from stackga_security.options import SecurityOptions
from stackga_security.quantal import QuantalGame
from stackga_security.scheduled import ScheduledGame
from stackga_security.table import load_targets


class SecurityGame(CoverageGame):
    """Targets and resources: the defender spreads coverage, and each attacker type picks a target.

    Utilities are averaged over the types. The defender's cost is the share of resources used.
    With ``schedules`` the call returns a ``ScheduledGame``, and with a quantal or suqr
    ``attacker`` a ``QuantalGame``.

    Parameters
    ----------
    **options
        The keys of ``SecurityOptions``, which ``stackga list security`` describes.

    Raises
    ------
    InputError
        If the table or a key is faulty, or the keys make a combination that is not solved.

    Examples
    --------
    >>> stakes = dict(defender_covered=1, defender_uncovered=-3, attacker_covered=-1)
    >>> targets = [dict(stakes, target=name, attacker_uncovered=2) for name in ("pier", "depot")]
    >>> SecurityGame(targets=targets).leader.labels
    ('pier', 'depot')
    >>> SecurityGame(targets=targets, schedules={"round": ["pier", "depot"]}).leader.labels
    ('round',)
    """

    Options = SecurityOptions
    options: SecurityOptions

    def __new__(cls, *_: Any, **options: Any) -> Any:
        # Solvers look for abilities by name, and ``targets`` holds only for the plain game.
        attacker = options.get("attacker")
        model = (
            attacker.get("model")
            if isinstance(attacker, Mapping)
            else getattr(attacker, "model", 0)
        )
        if options.get("schedules") is None and model not in ("quantal", "suqr"):
            return super().__new__(cls)
        variant = QuantalGame if options.get("schedules") is None else ScheduledGame
        if cls is not SecurityGame:
            raise InputError(f"For these keys, derive {cls.__name__} from {variant.__name__}.")
        return variant(**options)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._face(load_targets(self.options))
        self.leader = defender_with(self.options.resources, self._named.names, self.options.levels)

    def targets(self) -> Targets:
        return self._named.compact

    def fingerprint(self) -> str:
        return digest(astuple(self._named))

    def report(self, result: Result) -> list[Section]:
        coverage = self._coverage_in(result)
        return [
            report.coverage_table(self._named, coverage),
            report.attacks_table(self._named, coverage, self._attacked_in(result)),
        ]

    def _coverage(self, leader_rows: Rows) -> Floats:
        return self.leader.fractions(leader_rows)

    def _coverage_in(self, result: Result) -> Floats:
        return self._named.by_target(result.leader.strategy)

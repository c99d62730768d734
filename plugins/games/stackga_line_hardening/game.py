"""The game: its players, payoffs and abilities."""

from dataclasses import astuple, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from stackga import BudgetPlayer, Game, Options, Player, Result, ties
from stackga.abilities import Proposal, Response, Stop
from stackga.arrays import Floats, Row, Rows
from stackga.digest import digest
from stackga.options import NonNegative, Positive
from stackga.presentation import Chart, Section
from stackga_line_hardening import report
from stackga_line_hardening.attacker import Attacker, attack_count
from stackga_line_hardening.grid import Cuts, read_grid
from stackga_line_hardening.master import HardeningMaster
from stackga_line_hardening.mixtures import MixedAttacker, best_defence
from stackga_line_hardening.operator import Operator

_COMPARISON_STEPS, _COMPARISON_SECONDS = 30_000, 20
"""For the worst attack with nothing hardened, which a report sets beside the answer."""

Branches = Annotated[int, Field(ge=0, le=10**6)]


class HardeningOptions(Options):
    grid: Any = "ieee39"
    """``ieee9``, ``ieee39``, a name from ``pandapower.networks``, or a grid file. In Python, also
    a pandapower net or a PYPOWER dict. It needs no AC solution."""
    attacks: Branches = 2
    """The most branches that the attacker cuts. An attack's cost is the share of them used."""
    hardened: Branches = 1
    """The most branches that the defender hardens. A defence's cost is the share of them used."""
    rating_scale: Positive = 1.0
    """A factor on every branch's rating."""
    default_rating: NonNegative | None = None
    """The rating in MW of the branches that have none; 0 is no limit. Without it, a grid with no
    ratings at all is refused."""


class LineHardeningGame(Game):
    """Harden some branches of a grid, so that the worst cuts of the others shed the least load.

    The follower's utility is the MW shed under DC power flow.
    """

    Options = HardeningOptions
    options: HardeningOptions
    zero_sum = True

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        given = self.options
        self.grid = read_grid(given.grid, given.rating_scale, given.default_rating)
        # With a budget of no branches, even one must cost more than the budget.
        self.leader = BudgetPlayer(self.grid.branches, 2, 1 / (given.hardened or 0.5))
        self.follower = BudgetPlayer(self.grid.branches, 2, 1 / (given.attacks or 0.5))
        self._operator = Operator(self.grid)
        self._attacker = Attacker(self._operator)
        self._mixed_attackers: dict[int, MixedAttacker] = {}

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        shed, attacks = self._operator.shed, [_cuts(row) for row in follower_rows]
        whole = [shed(attack) for attack in attacks]
        sheds = np.tile(np.array(whole, dtype=float), (len(leader_rows), 1))
        overlaps = np.asarray(leader_rows, np.float32) @ np.asarray(follower_rows, np.float32).T
        for line in np.flatnonzero(overlaps.any(axis=1)):
            hardened = set(_cuts(leader_rows[line]))
            for column in np.flatnonzero(overlaps[line]).tolist():
                sheds[line, column] = shed(tuple(c for c in attacks[column] if c not in hardened))
        return -sheds, sheds

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        free = leader_row == 0
        most = min(_most(self.follower), int(free.sum()))
        worst, proven = self._attacker.worst(free, most, stop)
        floor = None if proven else -max(round(self.grid.most_shed(), 6), worst.shed)
        screened = attack_count(int(free.sum()), most) if proven else 1
        return Response(self._row(worst.rival), -worst.shed, worst.shed, proven, floor, screened)

    def master(self) -> HardeningMaster:
        return HardeningMaster(self._operator, _most(self.leader))

    def follower_oracle(self, leader_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        most = _most(self.follower)
        if most not in self._mixed_attackers:
            self._mixed_attackers[most] = MixedAttacker(self._operator, self._attacker, most)
        cuts, ceiling, complete = self._mixed_attackers[most].worst(leader_rows, odds, stop)
        return Proposal(self._row(cuts), ceiling, complete)

    def leader_oracle(self, follower_rows: Rows, odds: Floats, stop: Stop) -> Proposal:
        attacks, budget = [_cuts(row) for row in follower_rows[odds > 0]], _most(self.leader)
        best, floor, complete = best_defence(self._operator, attacks, odds[odds > 0], budget, stop)
        return Proposal(self._row(best), -floor, complete)

    def fingerprint(self) -> str:
        return digest(*astuple(self.grid)[1:])

    def can_explain(self, result: Result) -> bool:
        return True

    def analyse(self, result: Result, seed: int) -> dict[str, Any]:
        attack, shed = self.follower.row(result.follower.strategy), np.zeros(len(self.grid.buses))
        sure = [{"strategy": result.leader.strategy, "probability": 1.0}]
        by_cuts: dict[Cuts, float] = {}
        for draw in result.details.get("support", sure):
            cuts = _cuts(attack > self.leader.row(draw["strategy"]))
            by_cuts[cuts] = by_cuts.get(cuts, 0.0) + draw["probability"]
        for cuts, chance in by_cuts.items():
            shed += chance * self._operator.shed_by_bus(cuts)
        nothing = np.zeros_like(attack)
        stop = replace(Stop.after(_COMPARISON_SECONDS), work=_COMPARISON_STEPS)
        unhardened = self.best_response(nothing, stop)
        return report.analysis(self.grid, shed, self._operator.shed(()), unhardened)

    def report(self, result: Result) -> list[Section]:
        return report.sections(self.grid, result)

    def charts(self, result: Result) -> list[Chart]:
        return report.charts(self.grid, result)

    def _row(self, branches: Cuts) -> Row:
        return np.bincount(branches, minlength=len(self.grid.branches)).astype(np.int64)


def _cuts(row: Any) -> Cuts:
    return tuple(row.nonzero()[0].tolist())


def _most(player: Player) -> int:
    """How many branches a player can afford."""
    branches = len(player.labels)
    return int(min(ties.BUDGET / player.unit_cost, branches)) if player.unit_cost else branches

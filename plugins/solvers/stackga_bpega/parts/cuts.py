"""Cutting planes: what each known response pays, as a plane over the leader's levels."""

from typing import NamedTuple

import numpy as np

from stackga.arrays import Floats, Row, Rows
from stackga.ties import TOLERANCE
from stackga_bpega import moves
from stackga_bpega.parts.annealing import Model
from stackga_bpega.parts.slopes import MOST_PROBES, Slopes, agree, making_room
from stackga_bpega.responses import ResponseMemory


class Cut(NamedTuple):
    reply: int
    leader: int
    """Where it was measured."""
    height: float
    """The follower's utility there."""
    plane: Floats
    """A line for each variable, and last the heights; the follower's column, then the leader's."""


class Cuts:
    """A cut should never overrate its response, or it hides good strategies from the leader."""

    def __init__(self, memory: ResponseMemory, rng: np.random.Generator, most: int) -> None:
        self._memory, self._rng, self._most = memory, rng, most
        self._cuts: list[Cut] = []
        self._planes: Floats = np.empty(0)
        self.linear = True
        """Every check has found the cuts to be the payoffs themselves."""

    def __len__(self) -> int:
        return len(self._cuts)

    def add(self, leader: int) -> None:
        """Measures the best known response to ``leader`` around it."""
        best = self._memory.pair(leader)
        if all(cut[:2] != (best.follower, leader) for cut in self._cuts):
            plane = self._measure(self._memory.leaders.rows([leader])[0], best.follower)
            cut = Cut(best.follower, leader, best.follower_utility, plane)
            self._keep([*self._cuts, cut][-self._most :])

    def model(self) -> Model:
        planes = self._planes[:, : 1 if self._memory.opposed else 2]
        flat = np.ascontiguousarray(planes.reshape(len(planes), -1))
        return Model(flat, np.empty(0), np.empty(0), np.array([len(self)]))

    def forecast(self, rows: Rows) -> list[int]:
        """The likeliest response to each row."""
        gains = rows @ self._planes[:-1, 0] + self._planes[-1, 0]
        return [self._cuts[place].reply for place in gains.argmax(axis=1)]

    def check(self, leader: int, bar: float, slack: float) -> None:
        """Drops each cut that wrongly gives the follower ``bar`` or more against ``leader``.

        It may be wrong by ``slack`` times the true change from where it was measured.
        """
        memory, met = self._memory, self._memory.opponents(leader)
        places = [place for place, cut in enumerate(self._cuts) if cut.reply in met]
        if not places:
            return
        true = np.array(memory.against(leader, [self._cuts[place].reply for place in places]))
        predicted = np.append(memory.leaders.rows([leader])[0], 1.0) @ self._planes[:, 0, places]
        self.linear &= agree(predicted, true)
        change = abs(true - [self._cuts[place].height for place in places])
        wrong = (predicted > true + slack * change + TOLERANCE) & (predicted > bar - TOLERANCE)
        if dropped := {places[i] for i in np.flatnonzero(wrong)}:
            self._keep([cut for place, cut in enumerate(self._cuts) if place not in dropped])

    def forget_half(self) -> None:
        self._keep([cut for cut in self._cuts if self._rng.random() < 0.5])

    def _keep(self, cuts: list[Cut]) -> None:
        self._cuts = cuts
        if cuts:
            self._planes = np.stack([cut.plane for cut in cuts], axis=2)

    def _measure(self, centre: Row, reply: int) -> Floats:
        """Takes about one evaluation for each variable."""
        memory, player = self._memory, self._memory.leaders.player

        def utilities(rows: Rows) -> Floats:
            if not len(rows):
                return np.empty((0, 2))
            return np.hstack(memory.table(memory.leaders.enter(rows), [reply])[::-1])

        slopes, height = np.zeros((len(centre), 2)), utilities(centre[None])[0]
        held = moves.at_most(MOST_PROBES, np.flatnonzero(centre), self._rng)
        held = held[player.feasible(moves.shifted(centre, held, -1))]
        slopes[held] = height - utilities(moves.shifted(centre, held, -1))

        # Rises are measured without the most useful level, which would hide what could replace it.
        base, values = centre.copy(), np.full(len(centre), np.nan)
        values[held] = -slopes[held, 0]
        if (values > 0).any():
            base[np.nanargmax(values)] -= 1
        free = moves.at_most(MOST_PROBES, np.flatnonzero(centre == 0), self._rng)
        costs = moves.step_costs(player, centre)
        bases = making_room(player, Slopes(base, 0.0, values, values, costs), free)
        raised = bases.copy()
        raised[np.arange(len(free)), free] += 1
        allowed = player.feasible(raised)
        expected = height + (bases[allowed] - centre) @ slopes
        slopes[free[allowed]] = utilities(raised[allowed]) - expected
        # A rise that harms here has often crossed a kink, and is fine elsewhere.
        if not self.linear:
            slopes[free[slopes[free, 0] > 0]] = 0
        return np.vstack([slopes, height - centre @ slopes])

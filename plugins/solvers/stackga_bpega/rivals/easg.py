"""EASG, the evolutionary algorithm of Żychowski and Mańdziuk, whose genome is a mixture."""

import math
from collections import Counter
from typing import Annotated

import numpy as np
from pydantic import Field

from stackga import Game, Mixture, Observer, Player, Problem, Result, Solver
from stackga.abilities import Stop
from stackga.arrays import Floats, Rows
from stackga.evaluation import Evaluator
from stackga.mixing import (
    RestrictedGame,
    audit_mixture,
    chosen_reply,
    listed_replies,
    mixed_result,
    rate_mixture,
)
from stackga.observer import combine
from stackga.options import Count, Probability
from stackga.presentation import Section
from stackga.ties import TOLERANCE
from stackga_bpega import moves
from stackga_bpega.rivals.rival import RivalOptions

_FEWEST_STRATEGIES = 200
"""If the budget cannot pay this many against every reply, they meet a random panel of replies."""

Individual = dict[int, float]
"""The probability of each pure strategy, by its position among those evaluated."""


class EasgOptions(RivalOptions):
    """The options of ``easg``."""

    max_evaluations: Count = 200_000
    """The most pairs of pure strategies that the search may evaluate."""
    population: Annotated[int, Field(ge=2, le=10_000)] = 100
    """How many mixtures a generation has."""
    crossover_rate: Probability = 0.8
    """The chance that a mixture becomes a parent in a generation."""
    mutation_rate: Probability = 0.5
    """The chance that one pure strategy of a mixture is changed in a generation."""
    selection_pressure: Probability = 0.9
    """The chance that the fitter of two mixtures wins their tournament."""
    elites: Annotated[int, Field(ge=0)] = 2
    """How many of the fittest mixtures pass to the next generation unchanged."""
    patience: Count = 100
    """The search ends after this many generations without a better mixture."""


class Easg(Solver):
    """Żychowski and Mańdziuk's GA, which evolves lists of pure strategies with probabilities.

    Examples
    --------
    >>> import stackga
    >>> game = stackga.make_game("matrix", leader=[[2, 4], [1, 3]], follower=[[1, 0], [0, 1]])
    >>> stackga.make_solver("easg", patience=5).solve(game).leader.utility
    3.5
    """

    Options = EasgOptions
    options: EasgOptions

    def solve(self, game: Game, seed: int = 0, observer: Observer | None = None) -> Result:
        observer, options, evaluator = combine(observer), self.options, Evaluator(game)
        problem = Problem(evaluator, options.max_evaluations, np.random.default_rng(seed))
        problem.stop = stop = Stop.after(options.time_limit)
        search = _Evolution(game, problem, options)
        best_fitness, generation, improved_at = -math.inf, 0, 0
        while True:
            fittest = int(search.fitness.argmax())
            if search.fitness[fittest] > best_fitness + TOLERANCE:
                best_fitness, improved_at = search.fitness[fittest], generation
                best = search.mixture(fittest)
                observer.on_mixture(evaluator.evaluations, best)
            curves = {"evaluations": evaluator.evaluations, "answer_utility": best_fitness}
            observer.on_step(generation, curves)
            observer.on_progress(evaluator.evaluations, options.max_evaluations, "evaluations")
            if generation - improved_at >= options.patience or not stop.seconds_left():
                break
            search.breed()
            generation += 1
        reason = "stagnation" if search.affordable else "max_evaluations"
        response, audit = audit_mixture(evaluator, best, rate_mixture(search.table, best).response)
        details = {
            "stopped_by": reason if generation - improved_at >= options.patience else "time_limit",
            "generations": generation,
            "audit": audit,
        }
        return mixed_result(evaluator, self, seed, best, response, details=details)

    def report(self, result: Result) -> list[Section]:
        return Mixture.sections(result.details.get("support", ()), [])


class _Evolution:
    """The population. Each pure strategy is paid once, against every reply considered."""

    def __init__(self, game: Game, problem: Problem, options: EasgOptions) -> None:
        rng = problem.rng
        self._problem, self._options, self._rng = problem, options, rng
        self._positions: dict[bytes, int] = {}
        # The first strategy is paid whatever the time, so that there is always an answer.
        self.table = table = RestrictedGame(game, problem.unremembered)
        founders = game.leader.sample(rng, options.population)
        table.add_leaders(founders[:1])
        most = max(int(problem.max_evaluations) // _FEWEST_STRATEGIES, 1)
        replies = listed_replies(game, most)
        table.add_followers(game.follower.sample(rng, most) if replies is None else replies)
        self._individuals = [{at: 1.0} for at in self._paid(founders) if at is not None]
        self.fitness = self._rated(self._individuals)

    @property
    def affordable(self) -> int:
        """How many more pure strategies the budget pays for."""
        left = self._problem.max_evaluations - self._problem.evaluations
        return int(left) // len(self.table.followers)

    def mixture(self, index: int) -> Mixture:
        individual = self._individuals[index]
        return Mixture.weighted(self.table.leaders[[*individual]], np.array([*individual.values()]))

    def breed(self) -> None:
        options, rng, current = self._options, self._rng, self._individuals
        elites = np.argsort(-self.fitness, kind="stable")[: min(options.elites, options.population)]
        parents = rng.permutation(np.flatnonzero(rng.random(len(current)) < options.crossover_rate))
        couples = zip(parents[::2], parents[1::2], strict=False)
        pool = self._mutated(
            [*current, *(crossed(current[a], current[b], rng) for a, b in couples)]
        )
        fitness = self._rated(pool)
        first, second = rng.integers(len(pool), size=(2, options.population - len(elites)))
        fitter_wins = rng.random(len(first)) < options.selection_pressure
        winners = np.where((fitness[first] >= fitness[second]) == fitter_wins, first, second)
        # The best of the pool is kept too, since it may lose its tournaments or be in none.
        winners[:1] = fitness.argmax()
        self._individuals = [current[at] for at in elites] + [pool[at] for at in winners]
        self.fitness = np.append(self.fitness[elites], fitness[winners])

    def _mutated(self, pool: list[Individual]) -> list[Individual]:
        """A change that the budget cannot pay for is not made."""
        rng = self._rng
        chosen = np.flatnonzero(rng.random(len(pool)) < self._options.mutation_rate)
        members = [[*pool[at]][rng.integers(len(pool[at]))] for at in chosen]
        if members:
            rows = changed(self.table.game.leader, self.table.leaders[members], rng)
            for at, old, new in zip(chosen, members, self._paid(rows), strict=True):
                if new is not None:
                    pool[at] = mutant = dict(pool[at])
                    chance = mutant.pop(old)
                    mutant[new] = mutant.get(new, 0.0) + chance
        return pool

    def _paid(self, rows: Rows) -> list[int | None]:
        """The position of each row, after paying for as many new ones as the budget allows."""
        table, positions = self.table, self._positions
        keys = [row.tobytes() for row in rows.astype(np.int64)]
        new = list({key: at for at, key in enumerate(keys) if key not in positions}.values())
        if new := new[: self.affordable]:
            table.add_leaders(rows[new])
        for at in range(len(positions), len(table.leaders)):
            positions[table.leaders[at].tobytes()] = at
        return [positions.get(key) for key in keys]

    def _rated(self, individuals: list[Individual]) -> Floats:
        """The leader's utility against the follower's best reply to each."""
        table, used = self.table, list({at for each in individuals for at in each})
        column = {at: place for place, at in enumerate(used)}
        odds = np.zeros((len(individuals), len(used)))
        for line, individual in zip(odds, individuals, strict=True):
            line[[column[at] for at in individual]] = [*individual.values()]
        leader, paid = odds @ table.leader_payoffs[used], table.follower_payoffs[used]
        replies = chosen_reply(leader, odds @ paid, odds @ abs(paid), table.follower_efforts)
        return leader[np.arange(len(leader)), replies]


def crossed(first: Individual, second: Individual, rng: np.random.Generator) -> Individual:
    """Joins two lists at half their probabilities, and drops unlikely members at random."""
    joined = Counter(first)
    joined.update(second)
    chances = np.array([*joined.values()], dtype=float) / 2
    kept = (rng.random((2, len(chances))).prod(axis=0) <= chances) | (chances == chances.max())
    chances = chances * kept / chances[kept].sum()
    return {at: chance for at, chance in zip(joined, chances.tolist(), strict=True) if chance}


def changed(player: Player, rows: Rows, rng: np.random.Generator) -> Rows:
    """A walk is drawn anew from a random step on. Any other strategy makes one small move."""
    if player.encoding == "walk":
        cuts = rng.integers(rows.shape[1], size=(len(rows), 1))
        mutants = np.where(np.arange(rows.shape[1]) < cuts, rows, player.sample(rng, len(rows)))
    else:
        is_transfer = rng.random((len(rows), 1)) < 0.5
        transferred = moves.transferred(player, rows, rng)
        mutants = np.where(is_transfer, transferred, player.random_neighbours(rows, rng))
    mutants = player.repaired(mutants, rng)
    return np.where(player.feasible(mutants)[:, None], mutants, rows)

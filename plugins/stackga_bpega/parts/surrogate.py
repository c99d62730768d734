"""Learns the whole game, when its payoffs prove to be sums over the follower's variables.

Each term of the sum must be linear in the leader's levels, or a product with a factor for each.
"""

import numpy as np

import stackga
from stackga import Player, ties
from stackga.arrays import Floats, Ints, Rows
from stackga.options import Count, Probability
from stackga_bpega import moves
from stackga_bpega.parts.annealing import Annealer, Model
from stackga_bpega.parts.archive import ArchiveRating
from stackga_bpega.parts.packing import packed
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.slopes import agree, close

_CHECKS = 3
"""Random strategies of each player, on which the fit is tested."""
_MOST_ITEMS = 512
_TINY = 1e-300


class Surrogate(Part):
    """Anneals on the learned game. The first payoff that it foretells wrongly ends its use."""

    key = "surrogate"
    needs_archive = True
    rating: ArchiveRating

    class Options(stackga.Options):
        share: Probability = 0.6
        """The most of the evaluations left that learning may take."""
        most_evaluations: Count = 100_000
        steps: Count = 15_000
        finds: Count = 3
        patience: Count = 10
        """Annealings in a row without a gain; then generations without one, which end the run."""

    def __init__(self, rating: ArchiveRating, options: Options) -> None:
        super().__init__(rating, options)
        self._memory, self._annealer = rating.memory, Annealer(rating, self.rng)
        self._model: Model | None = None
        self._items: Ints = np.empty(0, dtype=np.int64)
        """The follower's variable that each of the model's items is a level of."""
        self._tried, self._fruitless = False, 0

    def propose(self) -> None:
        rating, best, patience = self.rating, self.rating.best, self.options.patience
        if not self._tried:
            self._tried, self._model = True, self._learn()
        if rating.stuck(patience) or not rating.quiet:
            self._fruitless = min(self._fruitless, patience - 2)
        while self._model and self._fruitless < patience:
            rating.modelled, rating.forecast, before = True, self._forecast, rating.best.leader
            drawn = self._memory.leaders.player.sample(self.rng, 1)
            start = self._memory.leaders.rows([before]) if self._fruitless % 2 else drawn
            found = self._annealer.finds(
                self._model, start[0], self.options.steps, self.options.finds
            )[0]
            rating.challenge(found, self.key)
            self._fruitless = self._fruitless + 1 if rating.best.leader == before else 0
            if not all(map(self._foretells, [rating.best.leader, *found])):
                self._model, rating.modelled, rating.forecast = None, False, None
        # More evaluations would only repeat what the model says.
        self.exhausted = rating.modelled and rating.stuck(patience) and rating.best == best

    def _learn(self) -> Model | None:
        """A few evaluations for each variable tell whether it is worth going on."""
        memory, follower = self._memory, self._memory.followers.player
        affordable = min(self.options.share * memory.left, self.options.most_evaluations)
        widths = len(memory.leaders.player.labels), len(follower.labels)
        if (widths[0] + 1 + _CHECKS) * (widths[1] + 1) > affordable:
            return None
        ours, theirs = self._design(memory.leaders.player), self._design(follower)
        if ours is None or theirs is None:
            return None
        # Each unit row's variable is an item for each of its levels.
        variables = theirs[1:-_CHECKS].argmax(axis=1)
        units = np.repeat(np.arange(len(variables)), follower.levels[variables] - 1)
        sample = self._gains(ours[-_CHECKS:], theirs)
        summed = sample[..., : len(variables)] @ theirs[-_CHECKS:, variables].T
        additive = agree(summed, sample[..., -_CHECKS - 1 : -1])
        if len(units) > _MOST_ITEMS or not additive or agree(summed, 0.0):
            return None
        strongest = abs(sample[0, :, : len(variables)]).sum(axis=0).argmax()
        for columns in (theirs[[0, strongest + 1]], theirs[:-_CHECKS]):
            gains = self._gains(ours, columns)
            if len(columns) == len(variables) + 1:
                gains = gains[..., [*units, -1]]
            if (fit := _fitted(ours, np.hstack(list(gains[: 1 if memory.opposed else 2])))) is None:
                return None
        self._items = variables[units]
        sizes = moves.step_costs(follower, theirs[0])[self._items]
        assert fit
        return Model(*fit, sizes, len(sizes) + 1)

    def _design(self, player: Player) -> Rows | None:
        """No effort; one level of each variable that can have one; and the checks."""
        rows = np.eye(len(player.labels) + 1, len(player.labels), -1, dtype=np.int64)
        allowed = player.feasible(rows)
        if not allowed[0] or allowed.sum() < 2:
            return None
        return np.vstack([rows[allowed], player.sample(self.rng, _CHECKS)])

    def _gains(self, ours: Rows, theirs: Rows) -> Floats:
        """By player, the follower first: what each later column adds to the first, then that."""
        memory = self._memory
        tables = np.array(memory.table(memory.leaders.enter(ours), memory.followers.enter(theirs)))
        return np.concatenate([tables[::-1, :, 1:] - tables[::-1, :, :1], tables[::-1, :, :1]], 2)

    def _terms(self, rows: Rows) -> Floats:
        """The follower's."""
        assert self._model
        planes, signs, _, count = self._model
        heights = rows @ planes[:-1, :count] + planes[-1, :count]
        return np.where(
            signs[:count], signs[:count] * np.exp(heights * abs(signs[:count])), heights
        )

    def _forecast(self, rows: Rows) -> list[int]:
        assert self._model
        width, sizes = len(self._memory.followers.player.labels), self._model.sizes
        picks = (packed(terms[:-1], sizes, ties.BUDGET) for terms in self._terms(rows))
        replies = np.array([np.bincount(self._items[each], minlength=width) for each in picks])
        follower = self._memory.followers
        return follower.enter(moves.repaired(follower.player, replies, self.rng))

    def _foretells(self, leader: int) -> bool:
        best, memory = self._memory.pair(leader), self._memory
        terms = self._terms(memory.leaders.rows([leader]))[0]
        worth = np.zeros(len(memory.followers.player.labels))
        worth[self._items] = terms[:-1]
        foretold = memory.followers.rows([best.follower])[0] @ worth + terms[-1]
        return agree(foretold, best.follower_utility)


def _fitted(design: Rows, terms: Floats) -> tuple[Floats, Floats] | None:
    """The planes and signs of a Model, or None if some column of ``terms`` fails its checks."""
    units, checks, true = design[1:-_CHECKS], design[-_CHECKS:], terms[-_CHECKS:]

    def fit(values: Floats) -> tuple[Floats, Floats]:
        slopes = units.T @ (values[1:-_CHECKS] - values[0])
        return np.vstack([slopes, values[0]]), checks @ slopes + values[0]

    (sums, summed), signs = fit(terms), np.sign(terms[0])
    products, logarithms = fit(np.log(np.maximum(terms * signs, _TINY)))
    linear = close(summed, true).all(axis=0)
    with np.errstate(over="ignore", invalid="ignore"):
        multiplied = close(signs * np.exp(logarithms), true).all(axis=0)
    if not (linear | multiplied).all():
        return None
    return np.where(linear, sums, products), np.where(linear, 0.0, signs)

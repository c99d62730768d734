"""Learns the whole game, when its payoffs prove to be sums over the follower's variables.

Each term of the sum must be linear in the leader's levels, or a product with a factor for each.
"""

import numpy as np

import stackga
from stackga import Player, ties
from stackga.arrays import Flags, Floats, Rows
from stackga.options import Count, Probability
from stackga_bpega import moves
from stackga_bpega.parts.annealing import Annealer, Model
from stackga_bpega.parts.climbing import has_own_moves
from stackga_bpega.parts.packing import packed
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.search_rating import SearchRating
from stackga_bpega.parts.slopes import agree, close

_CHECKS = 3
"""Random strategies of each player, on which the fit is tested."""
_MOST_ITEMS = 512
_TINY = 1e-300


class Surrogate(Part):
    """Anneals on the learned game. The first payoff that it predicts wrongly ends its use."""

    key = "surrogate"
    needs_archive = True
    needs_levels = True
    rating: SearchRating

    class Options(stackga.Options):
        share: Probability = 0.75
        """The most of the evaluations left that learning may take."""
        most_evaluations: Count = 100_000
        """The most evaluations that learning may take in any run."""
        steps: Count = 15_000
        """The steps of each annealing, which cost no evaluations."""
        finds: Count = 3
        """How many strategies each annealing puts forward."""
        patience: Count = 10
        """Annealings in a row without a gain; then generations without one, which end the run."""

    def __init__(self, rating: SearchRating, options: Options) -> None:
        super().__init__(rating, options)
        self._memory, self._annealer = rating.memory, Annealer(rating, self.rng)
        self._model: Model | None = None
        follower = rating.followers.player
        self._picks = follower.unit_cost is None and follower.levels.max() > 2
        """The follower's levels may be only names, so that each is a term of its own."""
        self._items: Rows = np.empty((0, 0), dtype=np.int64)
        """What each of the model's terms, but for the last, adds to the follower's row."""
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
            if not all(map(self._predicts, [rating.best.leader, *found])):
                self._model, rating.modelled, rating.forecast = None, False, None
        # More evaluations would only repeat what the model says.
        self.exhausted = rating.modelled and rating.stuck(patience) and rating.best == best

    def _learn(self) -> Model | None:
        """A few evaluations for each variable tell whether it is worth going on."""
        memory, follower = self._memory, self._memory.followers.player
        leader = memory.leaders.player
        affordable = min(self.options.share * memory.left, self.options.most_evaluations)
        columns = (follower.levels - 1).sum() if self._picks else len(follower.labels)
        too_dear = (len(leader.labels) + 1 + _CHECKS) * (columns + 1) > affordable
        if too_dear or has_own_moves(leader) or has_own_moves(follower):
            return None
        ours, theirs = self._design(leader, False), self._design(follower, self._picks)
        if ours is None or theirs is None:
            return None
        units, checks = theirs[1:-_CHECKS], theirs[-_CHECKS:]
        sample = self._gains(ours[-_CHECKS:], theirs)
        summed = sample[..., : len(units)] @ self._amounts(units, checks)
        if not agree(summed, sample[..., -_CHECKS - 1 : -1]) or agree(summed, 0.0):
            return None
        # A follower that packs has an item for each level of a variable.
        copies = 1 if self._picks else follower.levels[units.argmax(axis=1)] - 1
        items = np.repeat(np.arange(len(units)), copies)
        strongest = abs(sample[0, :, : len(units)]).sum(axis=0).argmax()
        if len(items) > _MOST_ITEMS or not self._fit(ours, theirs[[0, strongest + 1]], [0]):
            return None
        if not (fit := self._fit(ours, theirs[:-_CHECKS], items.tolist())):
            return None
        self._items = units[items]
        if self._picks:
            return self._with_level_zero(*fit)
        sizes = self._items @ moves.step_costs(follower, theirs[0])
        return Model(*fit, sizes, np.array([len(sizes) + 1]))

    def _design(self, player: Player, each_level: bool) -> Rows | None:
        """No effort; each variable alone, at level 1 or at each level; and the checks."""
        nothing = np.zeros(len(player.labels), dtype=np.int64)
        counts = player.levels - 1 if each_level else np.minimum(player.levels - 1, 1)
        variables = np.repeat(np.arange(len(counts)), counts)
        levels = np.arange(len(variables)) - (counts.cumsum() - counts)[variables] + 1
        rows = np.vstack([nothing, moves.shifted(nothing, variables, levels)])
        allowed = player.feasible(rows)
        if not allowed[0] or allowed.sum() < 2:
            return None
        return np.vstack([rows[allowed], player.sample(self.rng, _CHECKS)])

    def _amounts(self, units: Rows, rows: Rows) -> Rows:
        """How many times each row (a column) holds each unit (a line)."""
        levels = rows[:, units.argmax(axis=1)].T
        return (levels == units.max(axis=1)[:, None]).astype(np.int64) if self._picks else levels

    def _fit(self, ours: Rows, theirs: Rows, items: list[int]) -> tuple[Floats, Floats] | None:
        gains = self._gains(ours, theirs)[: 1 if self._memory.opposed else 2]
        return _fitted(ours, np.hstack(list(gains[..., [*items, -1]])))

    def _with_level_zero(self, planes: Floats, signs: Floats) -> Model:
        """Makes a group of each variable's levels, and first in it a term of 0 for level 0."""
        count = len(self._items) + 1
        starts = np.unique(self._items.argmax(axis=1), return_index=True)[1]
        places = (starts + np.arange(0, len(signs), count)[:, None]).ravel()
        self._items = np.insert(self._items, starts, 0, axis=0)
        bounds = [*(starts + np.arange(len(starts))), len(self._items), len(self._items) + 1]
        planes, signs = np.insert(planes, places, 0, axis=1), np.insert(signs, places, 0)
        return Model(np.ascontiguousarray(planes), signs, np.empty(0), np.array(bounds[1:]))

    def _gains(self, ours: Rows, theirs: Rows) -> Floats:
        """By player, the follower first: what each later column adds to the first, then that."""
        memory = self._memory
        tables = np.array(memory.table(memory.leaders.enter(ours), memory.followers.enter(theirs)))
        return np.concatenate([tables[::-1, :, 1:] - tables[::-1, :, :1], tables[::-1, :, :1]], 2)

    def _terms(self, rows: Rows) -> Floats:
        """The follower's."""
        assert self._model
        planes, signs, count = self._model.planes, self._model.signs, self._model.ends[-1]
        heights = rows @ planes[:-1, :count] + planes[-1, :count]
        return np.where(
            signs[:count], signs[:count] * np.exp(heights * abs(signs[:count])), heights
        )

    def _chosen(self, terms: Floats) -> Flags:
        """The items that the follower takes."""
        assert self._model
        if not self._picks:
            return packed(terms[:-1], self._model.sizes, ties.BUDGET)
        groups = np.split(terms[:-1], self._model.ends[:-2])
        return np.concatenate([np.arange(len(each)) == each.argmax() for each in groups])

    def _forecast(self, rows: Rows) -> list[int]:
        replies = np.array([self._chosen(terms) for terms in self._terms(rows)]) @ self._items
        follower = self._memory.followers
        return follower.enter(moves.repaired(follower.player, replies, self.rng))

    def _predicts(self, leader: int) -> bool:
        """Whether the model gives the follower what its best known response to ``leader`` got."""
        best, memory = self._memory.pair(leader), self._memory
        terms = self._terms(memory.leaders.rows([leader]))[0]
        # The items of one variable are copies, and the first stands for all.
        first = np.append(True, np.diff(self._items, axis=0).any(axis=1))
        amounts = self._amounts(self._items[first], memory.followers.rows([best.follower]))[:, 0]
        return agree(terms[:-1][first] @ amounts + terms[-1], best.follower_utility)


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

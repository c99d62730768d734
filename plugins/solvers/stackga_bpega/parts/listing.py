"""Lists a small follower once, against no defence, to find the attacks that no climb leads to."""

from collections.abc import Iterator

import numpy as np

import stackga
from stackga.arrays import Floats, Rows
from stackga.options import Count, Positive, Probability
from stackga.ties import TOLERANCE
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.search_rating import SearchRating

_MOST_LEVELS = 1 << 24
_BATCH = 128


class Listing(Part):
    """Goes through the attacks from small to large, and first those whose parts are strongest.

    A part of an attack has one level less. An attack is pooled if it beats all of its parts.
    """

    key = "listing"
    needs_archive = True
    needs_levels = True
    rating: SearchRating

    class Options(stackga.Options):
        most_strategies: Positive = 1.5
        """A follower is listed if its strategies number at most this times the evaluations."""
        share: Probability = 0.08
        """The share of all evaluations that one generation may spend on the list."""
        patience: Count = 1
        """The list goes on only while the answer has stood for this many generations."""

    def __init__(self, rating: SearchRating, options: Options) -> None:
        super().__init__(rating, options)
        self._memory, self._player = rating.memory, rating.followers.player
        most = min(options.most_strategies * rating.budget, _MOST_LEVELS / len(self._player.labels))
        # Without a budget a level may be only a name, and then an attack has no parts.
        suits = rating.pool.leader_can_idle and self._player.unit_cost
        self._batches = self._in_order() if suits and self._player.count() <= most else iter(())

    def propose(self) -> None:
        rating, memory = self.rating, self._memory
        if not rating.may_miss_attacks or rating.quiet < self.options.patience:
            return
        for _ in rating.turn(self.options.share):
            useless = rating.spare <= 0 or rating.pool.is_full_for(rating.best.leader)
            if useless or not (batch := next(self._batches, None)):
                break
            attacks, best_parts = np.array(memory.followers.enter(batch[0])), batch[1]
            stronger = rating.pool.undefended(attacks.tolist()) > best_parts + TOLERANCE
            rating.pool.add(attacks[stronger].tolist())
        rating.confirm()

    def _in_order(self) -> Iterator[tuple[Rows, Floats]]:
        """Batches of attacks, with what the strongest part of each gets against no defence."""
        rows = self.rng.permutation(np.vstack(list(self._player.strategies())))
        sizes = rows.sum(axis=1)
        for size in np.unique(sizes):
            attacks = rows[sizes == size]
            mean, best = self._strength_of_parts(attacks)
            order = np.argsort(-mean, kind="stable")
            for start in range(0, len(order), _BATCH):
                some = order[start : start + _BATCH]
                yield attacks[some], best[some]

    def _strength_of_parts(self, attacks: Rows) -> tuple[Floats, Floats]:
        """The mean and the best of each attack's parts, which have all been listed before it."""
        total, count = np.zeros((2, len(attacks)))
        best = np.full(len(attacks), -np.inf)
        for variable, levels in enumerate(attacks.T):
            parts = attacks[lines := np.flatnonzero(levels)]
            parts[:, variable] -= 1
            if len(lines) and (allowed := self._player.feasible(parts)).any():
                lines, listed = lines[allowed], self._memory.followers.enter(parts[allowed])
                utilities = self.rating.pool.undefended(listed)
                total[lines] += utilities
                count[lines] += 1
                best[lines] = np.maximum(best[lines], utilities)
        return total / np.maximum(count, 1), best

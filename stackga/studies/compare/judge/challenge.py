"""Rates answers that cannot be audited: against other runs' attacks, and those bred from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stackga.core import ties
from stackga.core.abilities import Response
from stackga.core.basics.arrays import Floats, Rows
from stackga.core.game import Game
from stackga.core.mixed_ties import chosen_reply
from stackga.core.player import Player
from stackga.solving.evaluator import Evaluator
from stackga.solving.local_search import neighbours
from stackga.studies.compare.judge.answers import Answer

_PARENTS = 16
_BROOD = 32
_BARREN_ROUNDS = 5
_SAMPLES = 8
"""Of each pair in a noisy game."""


@dataclass(frozen=True)
class Challenge:
    answers: Sequence[Answer]
    attacks: Sequence[Sequence[int]]
    search: int
    """The evaluations with which to look for a stronger attack on each answer."""


def strongest_attacks(game: Game, challenge: Challenge) -> list[Response]:
    """One for each answer. It depends on nothing but that answer and the challenge."""
    known = np.array(challenge.attacks)
    return [_strongest(game, answer, known, challenge.search) for answer in challenge.answers]


def _strongest(game: Game, answer: Answer, known: Rows, search: int) -> Response:
    evaluator, follower, rng = Evaluator(game), game.follower, np.random.default_rng(0)
    samples = _SAMPLES if game.noisy else 1
    defences, odds = (np.repeat(each, samples, axis=0) for each in answer)

    def pay(attacks: Rows) -> Floats:
        return np.array([odds @ table / samples for table in evaluator.payoffs(defences, attacks)])

    rows, paid, seen = known, pay(known), {row.tobytes() for row in known}
    left, barren = search // samples, 0
    while left and barren < _BARREN_ROUNDS:
        # All that tie with the best stay, for the tie rule to choose from.
        count = max(_PARENTS, ties.near_best(paid[1]).sum())
        kept = np.argsort(-paid[1], kind="stable")[:count]
        rows, paid = rows[kept], paid[:, kept]
        bred = {row.tobytes(): row for row in _bred(follower, rows[:_PARENTS], known, rng)}
        new = np.array([row for key, row in bred.items() if key not in seen][:left])
        seen.update(bred)
        left, barren = left - len(new), 0 if len(new) else barren + 1
        if len(new):
            rows, paid = np.vstack([new, rows]), np.hstack([pay(new), paid])
    sizes = abs(paid[1]) * (not game.zero_sum)
    best = int(chosen_reply(paid[0], paid[1], sizes, follower.effort(rows)))
    # In a noisy game, the samples that chose it flatter it.
    own, other = pay(rows[best][None])[:, 0] if game.noisy else paid[:, best]
    return Response(rows[best], own, other, proven=False)


def _bred(follower: Player, parents: Rows, known: Rows, rng: np.random.Generator) -> Rows:
    """Moves from the parents, some fresh draws, and splices with the known attacks.

    Moves alone, as in an audit's climb, stall where several variables must change together.
    """
    children = [neighbours(follower, parents, _BROOD, rng), follower.sample(rng, _BROOD // 8)]
    if follower.encoding == "levels":
        places = np.arange(parents.shape[1])
        start, end = np.sort(rng.integers(len(places) + 1, size=(2, _BROOD, 1)), axis=0)
        first, second = (
            rng.choice(each, _BROOD) for each in (parents, np.vstack([parents, known]))
        )
        spliced = follower.repaired(
            np.where((start <= places) & (places < end), second, first), rng
        )
        children.append(spliced[follower.feasible(spliced)])
    return np.vstack(children).astype(known.dtype)

"""Chooses among close contenders in a noisy game, by confidence bounds at both levels.

Each round gives a turn to the leader's strategies that could be the best. In its turn a strategy
meets again the responses that could be the strongest, and some that it has not met.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from stackga.core.abilities import Response, Stop
from stackga.core.basics.arrays import Floats, Ints, Row, Rows
from stackga.core.player import Player
from stackga.solving.local_search import neighbours

Entry = tuple[Row, Rows, Floats]
"""A strategy of the leader, responses to it, and one sample of both utilities of each, or NaN."""
Sampler = Callable[[Sequence[tuple[Rows, Rows]], Stop], Sequence[Floats]]
"""As ``Evaluator.tables``."""

_ROUNDS = 60
_LEAST_TURN = 8
_TURNS_A_ROUND = 2
_SHARE_UNMET = 0.5
_CAUTION = 1.0  # Standard errors taken off a response's mean before it is believed.
_CURIOSITY = 2.0  # Standard errors added to it, to see whether it could be the strongest.


class _Noise:
    """Each player's standard deviation, pooled over the pairs that were sampled more than once."""

    def __init__(self) -> None:
        self.squares, self.count = np.zeros(2), 0

    @property
    def deviations(self) -> Floats:
        return np.sqrt(self.squares / max(self.count, 1))


class _Contender:
    """A strategy of the leader, with the mean payoffs of the responses that it has met."""

    def __init__(self, row: Row, responses: Rows, samples: Floats) -> None:
        self.row, self.responses, self.merit = row, responses, 0.0
        self.counts, self.means = 1.0 - np.isnan(samples[0]), np.nan_to_num(samples)
        self._met = {each.tobytes() for each in responses}

    def strongest(self, noise: _Noise, errors: float, count: int = 1) -> Ints:
        """By the follower's mean plus that many standard errors. The unmet are boundless."""
        bounds = self.means[1] + errors * noise.deviations[1] / np.sqrt(self.counts.clip(1))
        bounds[self.counts == 0] = math.copysign(math.inf, errors)
        return np.argsort(-bounds, kind="stable")[:count] if count > 1 else bounds.argmax()[None]

    def promise(self, noise: _Noise, errors: float) -> float:
        """What it might secure, to judge by the response that is surest to be strong."""
        (best,) = self.strongest(noise, -_CAUTION)
        error = noise.deviations[0] / math.sqrt(max(self.counts[best], 1))
        return float(self.means[0, best] + errors * error)

    def admit(self, rows: Rows, most: int) -> Ints:
        """The places of those that it had not met."""
        unmet = {key: row for row in rows if (key := row.tobytes()) not in self._met}
        keys = list(unmet)[:most]
        self._met.update(keys)
        self.responses = np.vstack([self.responses, *(unmet[key] for key in keys)])
        self.counts = np.append(self.counts, np.zeros(len(keys)))
        self.means = np.hstack([self.means, np.zeros((2, len(keys)))])
        return np.arange(len(self.counts) - len(keys), len(self.counts))

    def record(self, places: Ints, samples: Floats, noise: _Noise) -> None:
        for place, sample in zip(places, samples.T, strict=True):
            if not math.isnan(sample[0]):  # Welford's update.
                surprise = sample - self.means[:, place]
                self.counts[place] += 1
                self.means[:, place] += surprise / self.counts[place]
                noise.squares += surprise * (sample - self.means[:, place])
                noise.count += self.counts[place] > 1


def race(
    follower: Player, sample: Sampler, entries: Sequence[Entry], budget: int, stop: Stop
) -> tuple[Row, Response] | None:
    """The winner and its strongest response, within ``budget`` samples; None if it bought none.

    The first entry is the one that the search ended on.
    """
    rng, field, noise = np.random.default_rng(0), [_Contender(*e) for e in entries], _Noise()
    turns = min(_TURNS_A_ROUND, len(field))
    size = max(-(-budget // (_ROUNDS * turns)), _LEAST_TURN)
    chosen, strong, left = field[:1], dict[bytes, Row](), budget
    while left > 0 and stop.seconds_left():
        chosen, each_size = chosen[: max(left // size, 1)], min(size, left)
        rivals = np.array([*reversed(strong.values())]).reshape(-1, len(follower.labels))
        places = [_turn(each, follower, rivals, each_size, noise, rng) for each in chosen]
        blocks = [(e.row[None], e.responses[p]) for e, p in zip(chosen, places, strict=True)]
        for each, some, table in zip(chosen, places, sample(blocks, stop), strict=True):
            each.record(some, table[:, 0], noise)
            left -= len(some)
            reply = each.responses[each.strongest(noise, -_CAUTION)[0]]
            strong.pop(reply.tobytes(), None)
            strong[reply.tobytes()] = reply
        # Strategies that were seldom tried look better than they are, until their turns show it.
        chosen = sorted(field, key=lambda each: -each.promise(noise, _CAUTION * left / budget))
        chosen = chosen[:turns]
        for place, each in enumerate(chosen):
            each.merit += (budget - left) / (1 + place)
    if left == budget:
        return None
    winner = max(field, key=lambda each: each.merit)
    (best,) = winner.strongest(noise, -_CAUTION)
    ours, theirs = winner.means[:, best].tolist()
    return winner.row, Response(winner.responses[best], ours, theirs, proven=False)


def _turn(
    contender: _Contender,
    follower: Player,
    rivals: Rows,
    size: int,
    noise: _Noise,
    rng: np.random.Generator,
) -> Ints:
    """The places of the ``size`` responses that it meets next. Some may come more than once."""
    best = contender.strongest(noise, -_CAUTION, 2)
    near = neighbours(follower, contender.responses[best], 2 * size, rng)
    new = int(_SHARE_UNMET * size)
    unmet = contender.admit(rivals.astype(near.dtype), new // 2)
    unmet = np.append(unmet, contender.admit(near, new - len(unmet)))
    threats = contender.strongest(noise, _CURIOSITY, size)
    threats = threats[~np.isin(threats, unmet)][: max(size - len(unmet) - 1, 1)]
    if contender.counts[threats].all():
        threats = threats[: max(len(threats) // 2, 2)]
    return np.append(unmet, np.resize(np.append(best[:1], threats), size - len(unmet)))

"""Judges a pure answer by trying every pair. It shares no code with the solvers."""

import itertools

import numpy as np

from stackga.targets import HasTargets

TIE = 1e-9


def listed(player):
    rows = np.array(list(itertools.product(*map(range, player.levels))))
    return rows[player.cost(rows) <= 1 + TIE]


def slack(value):
    """Bounds that meet within the tie rule prove an answer that is itself within it."""
    return 2.1 * TIE + 1e-14 * abs(value)


class Truth:
    def __init__(self, game):
        self.game, self.rows, self.replies = game, listed(game.leader), listed(game.follower)
        self.leader, self.follower = game.payoffs(self.rows, self.replies)
        efforts, parts = game.follower.effort(self.replies), self._follower_parts()
        # Where two numbers are a tolerance apart, rounding may decide the tie either way.
        self.allowed, secured = np.zeros(self.leader.shape, bool), []
        for utility_tie, effort_tie in itertools.product((0.99 * TIE, 1.01 * TIE), repeat=2):
            tied = np.all([x >= x.max(axis=1, keepdims=True) - utility_tie for x in parts], axis=0)
            least = np.where(tied, efforts, np.inf).min(axis=1, keepdims=True)
            secured.append(np.where(tied & (efforts <= least + effort_tie), self.leader, -np.inf))
            self.allowed |= tied & (efforts <= least + 2.1 * TIE + 1e-13 * least)
        self.least, self.most = (f(np.max(secured, axis=2), axis=0) for f in (np.min, np.max))

    def _follower_parts(self):
        """Each attacker type decides on its own, and a sum could round its payoffs away."""
        if not isinstance(self.game, HasTargets):
            return [self.follower]
        form, cover = self.game.targets(), self.game.leader.fractions(self.rows)
        types = zip(form.priors, *vars(form.attacker).values(), self.replies.T, strict=True)
        return [p * ((1 - cover) * won + cover * caught)[:, at] for p, caught, won, at in types]

    def place(self, result):
        (place,) = np.flatnonzero(
            (self.rows == self.game.leader.row(result.leader.strategy)).all(1)
        )
        return place

    def faults(self, result):
        row, (floor, ceiling), best = self.place(result), result.bounds, self.least.max()
        reply = (self.replies == self.game.follower.row(result.follower.strategy)).all(axis=1)
        if not reply.any():
            yield "the follower is over its budget"
        elif abs(self.leader[row, reply][0] - result.leader.utility) > slack(result.leader.utility):
            yield f"it reports {result.leader.utility}, but gets {self.leader[row, reply][0]}"
        if floor is not None and floor > self.most[row] + slack(floor):
            yield f"its floor is {floor}, but it secures {self.most[row]}"
        if ceiling is not None and ceiling < best - slack(best):
            yield f"it is {result.status} with the ceiling {ceiling}, but {best} can be secured"
        if result.status == "optimal":
            yield from self.choice_faults(row)
            if not self.allowed[row, reply].any():
                yield "the follower has a better or cheaper response"

    def choice_faults(self, row):
        efforts = self.game.leader.effort(self.rows)
        if self.most[row] < self.least.max() - slack(self.most[row]):
            yield f"its choice secures {self.most[row]}, but another {self.least.max()}"
        rivals = efforts[self.least >= self.most.max() - TIE / 2]
        if (rivals < efforts[row] * (1 - 1e-13) - 2.1 * TIE).any():
            yield f"its choice takes the effort {efforts[row]}, but {rivals.min()} is enough"


def robust_faults(truth, result, costs):
    """``costs`` are those of the followers that rd was told to plan for."""
    game, details, row = truth.game, result.details, truth.place(result)
    yield from truth.faults(result)
    guarantee = details.get("guaranteed_utility")
    if guarantee is not None and guarantee > truth.most[row] + slack(guarantee):
        yield f"it guarantees {guarantee}, but secures {truth.most[row]}"
    if details["choice_status"] != "optimal":
        return
    imagined = [Truth(game.with_follower(game.follower.with_unit_cost(cost))) for cost in costs]
    if "max_regret" not in details:
        yield from imagined[0].choice_faults(row)
        return
    least = np.max([each.least.max() - each.most for each in imagined], axis=0)
    most = np.max([each.most.max() - each.least for each in imagined], axis=0)
    room = 3 * slack(max(abs(each.most.max()) for each in imagined) + abs(most[row]))
    if least[row] > min(most.min(), details["max_regret"]) + room:
        yield f"its regret is {least[row]}, said to be {details['max_regret']}; least: {most.min()}"

"""Tiny games whose numbers run from 1e-12 to 1e15, with zeros and ties."""

import tempfile
from pathlib import Path

import numpy as np

import stackga
from stackga import BudgetPlayer, ChoicePlayer

_STAKES = ("defender_covered", "defender_uncovered", "attacker_covered", "attacker_uncovered")


def numbers(rng, shape, signed=True):
    """Ordinary, all on one odd scale, ordinary with outliers, or each on a scale of its own."""
    drawn = rng.integers(0, 5, shape) if rng.random() < 0.6 else rng.uniform(0, 4, shape)
    drawn = drawn * (rng.choice([-1, 1], shape) if signed else 1)
    powers = rng.integers(-12, 16, shape)
    outliers = powers * (rng.random(shape) < 0.3)
    scaled = drawn * 10.0 ** [0, powers.flat[0], outliers, outliers, powers][rng.integers(5)]
    return scaled.clip(-1e15, 1e15)


def unit_cost(rng, weights):
    """Usually one that lets the budget bind."""
    typical = rng.choice(weights) if rng.random() < 0.6 else 1.0
    return float(rng.choice([0, 0.2, 0.45, 0.45, 0.5, 1, 1.5]) / (typical or 1))


def cbsg(rng):
    options = {"grid": "ieee9", "index": str(rng.choice(["two_sided", "undervoltage"]))}
    for side, key, caps in (("a", "attack", "attack"), ("d", "control", "compensation")):
        buses = sorted(rng.choice(range(4, 10), rng.integers(1, 5), replace=False).tolist())
        weights = numbers(rng, len(buses), signed=False)
        sizes = numbers(rng, len(buses), signed=False) if rng.random() < 0.5 else 1 + 0 * weights
        options |= {
            f"{key}_buses": buses,
            f"levels_{side}": int(rng.integers(2, 4)),
            f"gamma_{side}": unit_cost(rng, weights),
            f"cost_weights_{side}": dict(zip(buses, weights.tolist(), strict=True)),
            f"{caps}_caps": dict(zip(buses, (sizes / 2).tolist(), strict=True)),
        }
    return stackga.make_game("cbsg", **options)


def interdiction(rng):
    """Its files hold whole numbers up to 1e8."""
    size = int(rng.integers(1, 6))
    lines = [numbers(rng, size, signed=False).clip(max=1e8).astype(int) for _ in range(3)]
    room = [min(line @ rng.integers(2, size=size) + rng.integers(2), 10**8) for line in lines[:2]]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "items.ki")
        file.write_text("\n".join(" ".join(map(str, np.ravel(x))) for x in (size, *room, *lines)))
        return stackga.make_game("interdiction", file=file)


def matrix(rng):
    leader, follower = _tables(rng, rng.integers(1, 5, 2))
    return stackga.make_game("matrix", leader=leader, follower=follower)


def security(rng):
    shape = types, size = [(1, 2), (1, 4), (2, 2), (2, 3), (2, 3), (3, 2)][rng.integers(6)]
    payoffs = np.array([*numbers(rng, (2, *shape)), *numbers(rng, (2, *shape))])
    if rng.random() < 0.7:
        payoffs = np.array([*np.sort(payoffs[:2], axis=0)[::-1], *np.sort(payoffs[2:], axis=0)])
    if rng.random() < 0.2:
        payoffs[:2] = -payoffs[2:]
    priors = rng.choice([1, 1, 1, 3, 1e-9], types)
    lines = [
        {"target": f"t{target}", "type": f"k{kind}", "prior": priors[kind] / priors.sum()}
        | dict(zip(_STAKES, payoffs[:, kind, target].tolist(), strict=True))
        for kind, target in np.ndindex(shape)
    ]
    return stackga.make_game("security", targets=lines, resources=int(rng.integers(size)))


class Budgeted(stackga.Game):
    """Any payoffs between players with budgets, and no abilities."""

    def __init__(self, rng):
        self.leader = _budget_player(rng)
        self.follower = _budget_player(rng) if rng.random() < 0.7 else ChoicePlayer("xyz")
        self._tables = _tables(rng, (self.leader.levels.prod(), self.follower.levels.prod()))
        self.zero_sum = bool((self._tables[0] == -self._tables[1]).all())

    def payoffs(self, leader_rows, follower_rows):
        cells = np.ix_(
            np.ravel_multi_index(leader_rows.T, self.leader.levels),
            np.ravel_multi_index(follower_rows.T, self.follower.levels),
        )
        return self._tables[0][cells], self._tables[1][cells]


def _budget_player(rng):
    weights = numbers(rng, 2, signed=False)
    return BudgetPlayer("ab", [2, int(rng.integers(2, 4))], unit_cost(rng, weights), weights)


def _tables(rng, shape):
    leader = numbers(rng, tuple(shape))
    return leader, -leader if rng.random() < 0.4 else numbers(rng, tuple(shape))


FAMILIES = {
    "cbsg": cbsg,
    "interdiction": interdiction,
    "matrix": matrix,
    "security": security,
    "budgeted": Budgeted,
}

"""The payoff kernel against vectorised NumPy on the 39-bus grid, both on one thread."""

from collections.abc import Callable
from statistics import geometric_mean
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

import stackga
from experiments.benchmarks.baseline import numpy_indices, plain_indices
from experiments.benchmarks.common import print_table, print_target, timed
from stackga.arrays import Floats, Rows
from stackga_cbsg.payoff import exact

DEFENCES, ATTACKS = 20, 30
LEAST_ROUNDS, LEAST_SECONDS = 3, 1.0
MOST_SURE_BUSES = 2


class Times(NamedTuple):
    plain: float
    tuned: float
    kernel: float
    threaded: float


def attacks(rng: np.random.Generator, targets: int, uncertain: int) -> Rows:
    """Few buses are sure, as more would collapse every outcome and leave the kernel no work."""
    rows = np.zeros((ATTACKS, targets), dtype=np.int64)
    for row in rows:
        buses = rng.permutation(targets)[: uncertain + rng.integers(MOST_SURE_BUSES + 1)]
        row[buses] = 2
        row[buses[:uncertain]] = 1
    return rows


def fastest(payoffs: Callable[..., Floats], *arguments: object) -> tuple[float, Floats]:
    """Microseconds for a pair. Neither side remembers a payoff, so repeats are no cheaper."""
    seconds: list[float] = []
    while len(seconds) < LEAST_ROUNDS or sum(seconds) < LEAST_SECONDS:
        indices, taken = timed(lambda: payoffs(*arguments))
        seconds.append(taken)
    return min(seconds) / indices.size * 1e6, indices


def measure(caps: str, uncertain: int) -> Times:
    game = stackga.make_game("cbsg", grid="ieee39", attack_caps=caps, gamma_a=0, gamma_d=0.45)
    rng = np.random.default_rng(uncertain)
    batch = game.leader.sample(rng, DEFENCES), attacks(rng, len(game.follower.labels), uncertain)

    def kernel(*rows: Rows) -> Floats:
        return game.payoffs(*rows)[1]

    with threadpool_limits(1), patch.object(exact, "thread_count", lambda: 1):
        plain, expected = fastest(plain_indices, game, *batch)
        tuned, also_expected = fastest(numpy_indices, game, *batch)
        single, indices = fastest(kernel, *batch)
    np.testing.assert_allclose([indices, indices], [expected, also_expected], atol=1e-12)
    return Times(plain, tuned, single, fastest(kernel, *batch)[0])


def main() -> None:
    cases = [(caps, uncertain) for caps in ("covert", "covert_joint") for uncertain in (8, 12, 16)]
    times = [measure(*case) for case in cases]
    print_table(
        "Microseconds for one payoff",
        ["Caps", "Uncertain buses", "Plain NumPy", "Tuned NumPy", "Kernel", "Kernel, all threads"],
        [
            [*case, *(f"{time:,.{0 if time > 100 else 1 if time > 1 else 2}f}" for time in each)]
            for case, each in zip(cases, times, strict=True)
        ],
    )
    for rival in ("plain", "tuned"):
        ratio = geometric_mean(getattr(each, rival) / each.kernel for each in times)
        print_target(f"Kernel at least 30 times {rival} NumPy", f"{ratio:.0f} times", ratio >= 30)


if __name__ == "__main__":
    main()

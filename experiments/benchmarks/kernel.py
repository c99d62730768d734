"""The payoff kernel against vectorised NumPy on the 39-bus grid, both on one thread."""

import time
from collections.abc import Callable
from statistics import geometric_mean
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

import stackga
from experiments.benchmarks.baseline import numpy_indices
from experiments.benchmarks.common import print_table, print_target
from stackga.arrays import Floats, Rows
from stackga_cbsg.payoff import exact

DEFENCES, ATTACKS, ROUNDS = 20, 30, 5
MOST_SURE_BUSES = 2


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
    seconds = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        indices = payoffs(*arguments)
        seconds.append(time.perf_counter() - start)
    return min(seconds) / indices.size * 1e6, indices


def measure(caps: str, uncertain: int) -> tuple[float, float, float]:
    game = stackga.make_game("cbsg", grid="ieee39", attack_caps=caps, gamma_a=0, gamma_d=0.45)
    rng = np.random.default_rng(uncertain)
    batch = game.leader.sample(rng, DEFENCES), attacks(rng, len(game.follower.labels), uncertain)

    def kernel(*rows: Rows) -> Floats:
        return game.payoffs(*rows)[1]

    with threadpool_limits(1), patch.object(exact, "thread_count", lambda: 1):
        plain, expected = fastest(numpy_indices, game, *batch)
        single, indices = fastest(kernel, *batch)
    np.testing.assert_allclose(indices, expected, atol=1e-12)
    return plain, single, fastest(kernel, *batch)[0]


def main() -> None:
    cases = [(caps, uncertain) for caps in ("covert", "covert_joint") for uncertain in (8, 12, 16)]
    times = [measure(*case) for case in cases]
    print_table(
        "Microseconds for one payoff",
        ["Caps", "Uncertain buses", "NumPy", "Kernel", "Ratio", "Kernel, all threads"],
        [
            [*case, f"{plain:.1f}", f"{single:.2f}", f"{plain / single:.0f}", f"{threaded:.2f}"]
            for case, (plain, single, threaded) in zip(cases, times, strict=True)
        ],
    )
    ratio = geometric_mean(plain / single for plain, single, _ in times)
    print_target("Kernel at least 30 times NumPy", f"{ratio:.0f} times", ratio >= 30)


if __name__ == "__main__":
    main()

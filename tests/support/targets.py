"""Security games built from arrays shaped (payoff, type, target)."""

import warnings

import numpy as np

import stackga

PAYOFFS = ("defender_covered", "defender_uncovered", "attacker_covered", "attacker_uncovered")


def security_game(payoffs, priors=(1.0,), **options):
    lines = [
        {"target": f"t{target}", "type": f"k{kind}", "prior": priors[kind]}
        | dict(zip(PAYOFFS, payoffs[:, kind, target].tolist(), strict=True))
        for kind, target in np.ndindex(payoffs.shape[1:])
    ]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*Check the signs")  # Some are odd on purpose.
        return stackga.make_game("security", targets=lines, **options)


def random_payoffs(rng, types, targets, style):
    """Small whole numbers, so that ties abound. In a "wild" game, cover may attract an attack."""
    payoffs = rng.integers(-4, 5, (4, types, targets)).astype(float)
    if style != "wild":
        payoffs[2] = payoffs[3] - rng.integers(style == "usual", 5, (types, targets))
    if style == "usual":
        payoffs[0] = payoffs[1] + rng.integers(1, 5, (types, targets))
    return payoffs

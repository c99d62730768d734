"""Tries an answer on other loads than those it was found for."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from stackga.arrays import Floats
from stackga.errors import listing, warn
from stackga_cbsg.arena import Arena
from stackga_cbsg.options import Uncertainty
from stackga_cbsg.stress import COLLAPSE
from stackga_grid import load_scenarios


class Trial(NamedTuple):
    """An answer under one load model."""

    nominal_index: float
    utility: float
    """The attacker's; NaN if a power flow failed numerically."""
    sampled: bool


class LoadModels:
    """Each model has its own demand and so its own nominal index. The caps stay nominal."""

    def __init__(self, arena: Arena, options: Uncertainty) -> None:
        self._arena, self._options = arena, options
        self._scenarios = options.scenarios and load_scenarios(options.scenarios, arena.grid)

    def study(self, trial: Callable[[Floats], Trial], seed: int) -> dict[str, Any]:
        """The attacker's utility in each model, and the paper's μ_i: its distance from nominal."""
        nominal = trial(self._arena.grid.stiffness.demand)
        trials = {name: trial(demand) for name, demand in self._demands(seed).items()}
        if lost := [name for name, each in trials.items() if each.nominal_index >= COLLAPSE]:
            warn(f"The index is 1 or more without any attack in load model {listing(lost)}.")
        if failed := [name for name, each in trials.items() if np.isnan(each.utility)]:
            warn(
                f"A power flow failed numerically in load model {listing(failed)}, so μ is unknown."
            )
        utilities = np.array([each.utility for each in trials.values()])
        # A nominal utility of 0 leaves μ undefined, which a result shows as null.
        mu = 100 * abs(utilities - nominal.utility) / (nominal.utility or np.nan)
        return {
            "models": list(trials),
            "nominal_indices": [each.nominal_index for each in trials.values()],
            "attacker_utilities": utilities,
            "mu_percent": mu,
            "mu_median_percent": np.median(mu),
            "mu_max_percent": mu.max(),
            "sampled": any(each.sampled for each in (nominal, *trials.values())),
        }

    def _demands(self, seed: int) -> dict[str, Floats]:
        if self._scenarios:
            return self._scenarios
        demand, options = self._arena.grid.stiffness.demand, self._options
        noise = np.random.default_rng(seed).normal(0, options.sigma, (options.models, len(demand)))
        return {str(number): each for number, each in enumerate(demand * (1 + noise), start=1)}

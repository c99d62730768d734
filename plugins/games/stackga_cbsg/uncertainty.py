"""Tries an answer on other loads than those it was found for."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from stackga.arrays import Floats
from stackga.errors import listing, warn
from stackga_cbsg.instance import Instance
from stackga_cbsg.options import Uncertainty
from stackga_cbsg.stress import COLLAPSE
from stackga_grid import load_scenarios


class ModelOutcome(NamedTuple):
    """An answer under one load model."""

    nominal_index: float
    utility: float
    """The attacker's; NaN if a power flow failed numerically."""
    sampled: bool


class LoadModels:
    """Each model has its own demand and so its own nominal index. The caps stay nominal."""

    def __init__(self, instance: Instance, options: Uncertainty) -> None:
        self._instance, self._options = instance, options
        self._scenarios = options.scenarios and load_scenarios(options.scenarios, instance.grid)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({key.replace("_arena", "_instance"): state[key] for key in state})

    def study(self, play: Callable[[Floats], ModelOutcome], seed: int) -> dict[str, Any]:
        """The attacker's utility in each model, and the paper's μ_i: its distance from nominal."""
        nominal = play(self._instance.grid.stiffness.demand)
        outcomes = {name: play(demand) for name, demand in self._demands(seed).items()}
        if lost := [name for name, each in outcomes.items() if each.nominal_index >= COLLAPSE]:
            warn(f"The index is 1 or more without any attack in load model {listing(lost)}.")
        if failed := [name for name, each in outcomes.items() if np.isnan(each.utility)]:
            warn(
                f"A power flow failed numerically in load model {listing(failed)}, so μ is unknown."
            )
        utilities = np.array([each.utility for each in outcomes.values()])
        # A nominal utility of 0 leaves μ undefined, which a result shows as null.
        mu = 100 * abs(utilities - nominal.utility) / (nominal.utility or np.nan)
        return {
            "models": list(outcomes),
            "nominal_indices": [each.nominal_index for each in outcomes.values()],
            "attacker_utilities": utilities,
            "mu_percent": mu,
            "mu_median_percent": np.median(mu),
            "mu_max_percent": mu.max(),
            "sampled": any(each.sampled for each in (nominal, *outcomes.values())),
        }

    def _demands(self, seed: int) -> dict[str, Floats]:
        if self._scenarios:
            return self._scenarios
        demand, options = self._instance.grid.stiffness.demand, self._options
        noise = np.random.default_rng(seed).normal(0, options.sigma, (options.models, len(demand)))
        return {str(number): each for number, each in enumerate(demand * (1 + noise), start=1)}

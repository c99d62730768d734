"""Tries an answer on other loads than those it was found for."""

from dataclasses import replace
from typing import Any

import numpy as np

from stackga.arrays import Floats, Row
from stackga.errors import listing, warn
from stackga_cbsg.arena import Arena
from stackga_cbsg.options import Uncertainty
from stackga_cbsg.payoff.exact import exact_indices
from stackga_cbsg.payoff.sampling import estimate
from stackga_cbsg.stress import COLLAPSE, StressModel
from stackga_grid import load_scenarios


class LoadModels:
    """Each model has its own demand and so its own nominal index. The caps stay nominal."""

    def __init__(self, arena: Arena, options: Uncertainty) -> None:
        self._arena, self._options = arena, options
        self._scenarios = options.scenarios and load_scenarios(options.scenarios, arena.grid)

    def study(self, shares: Floats, attack: Row, sure_level: int, seed: int) -> dict[str, Any]:
        """The attacker's utility in each model, and the paper's μ_i: its distance from nominal."""
        model, stiffness = self._arena.model, self._arena.grid.stiffness
        sampled = False

        def utility(of: StressModel) -> float:
            nonlocal sampled
            exact = exact_indices(of, shares[None], attack[None], sure_level)[0, 0]
            if not np.isnan(exact):
                return float(exact)
            sampled = True
            return float(estimate(of, shares[None], attack / sure_level)[0][0])

        nominal, demands = utility(model), self._demands(seed)
        models = [replace(model, nominal=stiffness.stress(each)) for each in demands.values()]
        utilities = np.array([utility(each) for each in models])
        indices = [each.nominal_index for each in models]
        if lost := [
            name for name, index in zip(demands, indices, strict=True) if index >= COLLAPSE
        ]:
            warn(f"The index is 1 or more without any attack in load model {listing(lost)}.")
        # A nominal utility of 0 leaves μ undefined, which a result shows as null.
        mu = 100 * abs(utilities - nominal) / (nominal or np.nan)
        return {
            "models": list(demands),
            "nominal_indices": indices,
            "attacker_utilities": utilities,
            "mu_percent": mu,
            "mu_median_percent": np.median(mu),
            "mu_max_percent": mu.max(),
            "sampled": sampled,
        }

    def _demands(self, seed: int) -> dict[str, Floats]:
        if self._scenarios:
            return self._scenarios
        demand, options = self._arena.grid.stiffness.demand, self._options
        noise = np.random.default_rng(seed).normal(0, options.sigma, (options.models, len(demand)))
        return {str(number): each for number, each in enumerate(demand * (1 + noise), start=1)}

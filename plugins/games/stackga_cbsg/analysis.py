"""What an answer means under the paper's index, for the ``details`` of a run."""

from typing import Any

import numpy as np

from stackga.arrays import Floats
from stackga_cbsg.ac_check import ac_check, alerts
from stackga_cbsg.instance import Instance
from stackga_cbsg.payoff.outcomes import outcomes, uncertain_count
from stackga_cbsg.payoff.sampling import sampled_outcomes
from stackga_cbsg.stress import COLLAPSE, StressModel

_MOST_STRESSES_SUMMED = 1 << 27


def analyse(instance: Instance, shares: Floats, chances: Floats) -> dict[str, Any]:
    """``shares`` is the defence, and ``chances`` the attack."""
    model = instance.model
    check = ac_check(instance.grid, *instance.powers(shares, chances), two_sided=model.two_sided)
    stresses = stress_states(model, shares, chances)
    return {
        "index": {state: model.index(stress) for state, stress in stresses.items()},
        "most_stressed_bus": {
            state: instance.grid.load_buses[model.rows(stress).argmax() % len(stress)]
            for state, stress in stresses.items()
        },
        **_collapse(model, stresses["compensated"], chances),
        "ac_check": check,
        **({"alerts": alerts(check)} if check["disagreements"] else {}),
    }


def stress_states(model: StressModel, shares: Floats, chances: Floats) -> dict[str, Floats]:
    """Stress by bus, with and without the compensation, and with every attack succeeding."""
    added, compensated = model.attack[chances > 0].sum(axis=0), model.compensated(shares)
    return {
        "nominal": model.nominal,
        "compensated": compensated,
        "attacked_undefended": model.nominal + added,
        "attacked": compensated + added,
    }


def _collapse(model: StressModel, base: Floats, chances: Floats) -> dict[str, float]:
    """The chance that the index reaches 1; with its standard error, when it had to be sampled."""

    def collapses(added: Floats) -> Floats:
        return (model.rows(base + added).max(axis=1) >= COLLAPSE).astype(float)

    if len(base) << uncertain_count(chances) <= _MOST_STRESSES_SUMMED:
        chance = sum(float(odds @ collapses(added)) for odds, added in outcomes(model, chances))
        return {"collapse_probability": min(chance, 1.0)}
    means = [collapses(hits @ model.attack).mean() for hits in sampled_outcomes(chances)]
    return {
        "collapse_probability": float(np.mean(means)),
        "collapse_probability_error": float(np.std(means, ddof=1) / np.sqrt(len(means))),
    }

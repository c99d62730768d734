"""Which buses matter most to each player, from a few sparse solves."""

import numpy as np

from stackga.arrays import Floats, Ints
from stackga_grid.stiffness import Stiffness

EXACT_UP_TO = 1000
"""With more load buses than this, only likely candidates are examined for the attacker."""
_CANDIDATES = 64
_PROBES = 32


def demand_to_collapse(stiffness: Stiffness) -> tuple[Ints, Floats]:
    """Buses, weakest first, with the extra demand at each alone that takes the index to 1."""
    positions = _candidates(stiffness)
    batches = np.array_split(positions, -(-len(positions) // _PROBES))
    demand = np.concatenate([_demand_to_collapse(stiffness, batch) for batch in batches])
    order = np.argsort(demand, kind="stable")
    return positions[order], demand[order]


def relief(stiffness: Stiffness) -> Floats:
    """By bus: the rate at which compensation there lowers the index, per pu."""
    worst = np.array([np.abs(stiffness.nominal_stress).argmax()])
    return stiffness.rows(worst)[0] * np.copysign(1.0, stiffness.nominal_stress[worst]) + 0.0


def _demand_to_collapse(stiffness: Stiffness, positions: Ints) -> Floats:
    columns, stress = stiffness.columns(positions), stiffness.nominal_stress[:, None]
    return 1 / np.maximum(columns / (1 - stress), -columns / (1 + stress)).max(axis=0)


def _candidates(stiffness: Stiffness) -> Ints:
    stress = stiffness.nominal_stress
    if len(stress) <= EXACT_UP_TO:
        return np.arange(len(stress))
    # Random signs estimate the length of each row of S, and its diagonal.
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (len(stress), _PROBES))
    probed = stiffness.stress(signs)
    scores = np.linalg.norm(probed, axis=1), np.abs((probed * signs).sum(axis=1))
    leaders = [np.argsort(-score / (1 - stress))[:_CANDIDATES] for score in scores]
    return np.unique(np.concatenate(leaders))

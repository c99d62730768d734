"""Chooses buses by sensitivity, for ``top:N``."""

import numpy as np

from stackga.arrays import Floats, Ints
from stackga_grid import Stiffness

_ATTACKED_TOGETHER = 3
_SEPARATION = 0.5
"""The share of its threat that a bus is taken to lose once it has a device nearby."""


def top_control_buses(stiffness: Stiffness, attack: Floats, count: int) -> Ints:
    """Takes the most threatened bus, and gives a device to the bus that relieves it most.

    The threat is the stress under the worst attack on a few buses. Each pick lowers it around
    itself before the next is made, so that the devices spread over the weak areas.
    """
    few = min(_ATTACKED_TOGETHER, len(attack))
    heaviest = np.partition(attack, -few, axis=0)[-few:]
    threat = stiffness.nominal_stress + heaviest.clip(min=0).sum(axis=0)
    chosen: list[int] = []
    for _ in range(count):
        weakest = np.array([threat.argmax()])
        relief = stiffness.rows(weakest)[0]
        relief[chosen] = -np.inf
        bus = int(relief.argmax())
        chosen.append(bus)
        effect = stiffness.columns(np.array([bus]))[:, 0]
        threat = threat - _SEPARATION * abs(threat[weakest]) * effect / np.abs(effect).max()
    return np.array(chosen)


def top_attack_buses(stiffness: Stiffness, among: Ints, count: int) -> Ints:
    """The buses under the most nominal stress. This needs no caps, so it saves computing them."""
    return among[np.argsort(-stiffness.nominal_stress[among], kind="stable")[:count]]

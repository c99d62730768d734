"""Where Newton's method starts on a grid that has not been solved yet."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from stackga.arrays import Floats
from stackga_grid.network import PQ, SLACK, Network


def first_guesses(network: Network) -> Iterator[tuple[Floats, Floats]]:
    """Angles and magnitudes: the source's own, if it has any; then those of a DC power flow."""
    angles, magnitudes = np.angle(network.voltage), np.abs(network.voltage)
    has_angles = angles[network.kinds != SLACK].any()
    if has_angles:
        yield angles, magnitudes
    level = np.where(network.kinds == PQ, magnitudes[network.kinds != PQ].mean(), magnitudes)
    for power in (network.power.real, np.zeros(len(angles))):
        if (estimated := _dc_angles(network, power)) is not None:
            yield estimated, level
    if not has_angles:
        yield angles, magnitudes


def _dc_angles(network: Network, power: Floats) -> Floats | None:
    count, free = len(network.ends), np.flatnonzero(network.kinds != SLACK)
    weights = np.copysign(1 / np.abs(network.impedance), network.impedance.imag)
    incidence = sparse.csr_array(
        (np.tile([1.0, -1.0], count), (np.arange(count).repeat(2), network.ends.ravel())),
        shape=(count, len(power)),
    )
    laplacian = (incidence.T @ sparse.diags_array(weights) @ incidence).tocsr()
    angles = np.where(network.kinds == SLACK, np.angle(network.voltage), 0.0)
    right = power + incidence.T @ (weights * network.shift) - laplacian @ angles
    try:
        angles[free] = splu(laplacian[free][:, free].tocsc()).solve(right[free])
    except RuntimeError:
        return None
    return angles

"""The AC power flow, without generator limits, by Newton's method in polar form."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from stackga.arrays import Floats, Ints
from stackga_grid.jacobian import Jacobian, Solve
from stackga_grid.network import PQ, SLACK, Complexes, Network

_MOST_ITERATIONS = 25
_LONGEST_STEP = 0.5
_CONVERGED = 1e-8
"""A step this short leaves an error of about its square."""


class PowerFlow:
    """The equations of one network.

    A *state* holds the angles of all rows but the slack ones, then the magnitudes of the PQ rows.
    Its *mismatch* holds the active, then the reactive power of the same rows. Several states
    stand side by side as columns.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._free = np.flatnonzero(network.kinds != SLACK)
        self._loads = np.flatnonzero(network.kinds == PQ)
        self.size = len(self._free) + len(self._loads)
        self._fixed_angle, self._fixed_magnitude = np.angle(network.voltage), abs(network.voltage)
        self._jacobian = Jacobian(network.admittance, self._free, self._loads)

    def places(self, rows: Ints) -> Ints:
        """Where PQ rows have their magnitude in a state, and their reactive power in a mismatch."""
        return len(self._free) + np.searchsorted(self._loads, rows)

    def reactive(self, places: Ints, demand: Floats) -> Floats:
        """Extra reactive demand at these places, as a term of the mismatch."""
        return np.bincount(places, demand, self.size).astype(float)

    def voltage(self, state: Floats) -> Complexes:
        angle, magnitude = (np.empty((len(self._fixed_angle), *state.shape[1:])) for _ in range(2))
        angle.T[:], magnitude.T[:] = self._fixed_angle, self._fixed_magnitude
        angle[self._free] = state[: len(self._free)]
        magnitude[self._loads] = state[len(self._free) :]
        voltage = np.empty(angle.shape, dtype=complex)
        voltage.real, voltage.imag = magnitude * np.cos(angle), magnitude * np.sin(angle)
        return voltage

    def mismatch(self, state: Floats) -> Floats:
        """Power that flows out of each row beyond what it has. Extra demand adds to it."""
        voltage = self.voltage(state)
        power = voltage * (self._network.admittance @ voltage).conj()
        power.T[:] -= self._network.power
        return np.concatenate([power.real[self._free], power.imag[self._loads]])

    def factorise(self, state: Floats) -> Solve | None:
        """A solver for the Jacobian at one state; None if it is singular."""
        return self._jacobian.factorise(self.voltage(state))

    @cached_property
    def nominal(self) -> Floats | None:
        """The state without extra demand; None if the power flow does not solve."""
        return self.solve_afresh(np.zeros(self.size))

    def solve_afresh(self, extra: Floats) -> Floats | None:
        """A solution with ``extra`` added to the mismatch, trying one first guess after another."""
        solved = (self.solve(start, extra) for start in self._starts())
        return next((state for state in solved if state is not None), None)

    def solve(self, state: Floats, extra: Floats, *, steadily: bool = False) -> Floats | None:
        """The solution near ``state``, if one is found.

        ``steadily`` gives up unless each step is shorter than the last, since a wandering
        iteration may end on a low-voltage solution.
        """
        previous = _LONGEST_STEP
        for _ in range(_MOST_ITERATIONS):
            solve = self.factorise(state)
            if solve is None:
                return None
            step = solve(self.mismatch(state) + extra)
            length = np.abs(step).max()
            if length < _CONVERGED:
                return state - step
            state = state - step * min(1.0, _LONGEST_STEP / length)
            if (steadily and length > previous) or not state[len(self._free) :].min() > 0:
                return None
            previous = length
        return None

    def _starts(self) -> Iterator[Floats]:
        """The source's own voltages, if it has any; then the angles of a DC power flow."""
        given = np.concatenate([self._fixed_angle[self._free], self._fixed_magnitude[self._loads]])
        has_angles = given[: len(self._free)].any()
        if has_angles:
            yield given
        level = np.delete(self._fixed_magnitude, self._loads).mean()
        for power in (self._network.power.real, np.zeros(len(self._fixed_angle))):
            if (angles := self._dc_angles(power)) is not None:
                yield np.concatenate([angles, np.full(len(self._loads), level)])
        if not has_angles:
            yield given

    def _dc_angles(self, power: Floats) -> Floats | None:
        network, count = self._network, len(self._network.ends)
        weights = np.copysign(1 / np.abs(network.impedance), network.impedance.imag)
        incidence = sparse.csr_array(
            (np.tile([1.0, -1.0], count), (np.arange(count).repeat(2), network.ends.ravel())),
            shape=(count, len(power)),
        )
        laplacian = (incidence.T @ sparse.diags_array(weights) @ incidence).tocsr()
        slack_angles = np.where(network.kinds == SLACK, self._fixed_angle, 0.0)
        right = power + incidence.T @ (weights * network.shift) - laplacian @ slack_angles
        try:
            return splu(laplacian[self._free][:, self._free].tocsc()).solve(right[self._free])
        except RuntimeError:
            return None

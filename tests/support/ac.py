"""The AC model read literally, with none of the product's power flow."""

import csv
import json
from pathlib import Path

import numpy as np
from scipy.optimize import root

from stackga_grid.network import PQ, PV, SLACK
from support.grids import branch, bus, gen, matpower_file

_DATA = Path(__file__).parent / "data"
LOADABILITY = list(csv.DictReader((_DATA / "loadability.csv").read_text().splitlines()))
EQUILIBRIA = json.loads((_DATA / "ac_equilibria.json").read_text())


def reference_options(row):
    return {**row["game"], "grid": str(matpower_file(row["game"]["grid"].removesuffix(".m")))}


def condenser_case(most=50, least=-50, x=0.2, q=40):
    """The slack, a load of reactive power alone, and a condenser 0.01 pu from the load."""
    condenser = gen(3)
    condenser[3:5] = most, least
    return {
        "baseMVA": 100,
        "bus": [bus(1, 3), bus(2, q=q), bus(3, 2)],
        "gen": [gen(1), condenser],
        "branch": [branch(1, 2, x), branch(2, 3, 0.01)],
    }


def _imbalance(network, voltage, factor, load, support):
    """By row: the active mismatch, and the reactive output needed of regulating generators."""
    generators, count = network.equipment.generators, len(voltage)
    made = np.bincount(generators.rows, generators.output, count)
    fixed = np.bincount(generators.rows, generators.fixed_q, count)
    given = factor * (made - network.equipment.demand - 1j * load) + 1j * (fixed + support)
    needed = voltage * (network.admittance @ voltage).conj() - given
    return needed.real, needed.imag


def _limits(network):
    generators, count = network.equipment.generators, len(network.kinds)
    rows, own = generators.rows[generators.regulates], generators.regulates
    least = np.nan_to_num(generators.q_min[own], nan=-1e9, neginf=-1e9)
    most = np.nan_to_num(generators.q_max[own], nan=1e9, posinf=1e9)
    return np.bincount(rows, least, count), np.bincount(rows, most, count)


def _residuals(network, voltage, factor, load, support):
    active, reactive = _imbalance(network, voltage, factor, load, support)
    least, most = _limits(network)
    above = np.abs(voltage) - np.abs(network.voltage)
    # 0 only within the limits at the set-point, at the upper under it, or at the lower over it.
    rule = np.median([reactive - most, above, reactive - least], axis=0)
    kinds = network.kinds
    return active[kinds != SLACK], np.select([kinds == PQ, kinds == PV], [reactive, rule], above)


def violation(network, voltage, factor=1.0, load=0.0, support=0.0):
    """How far voltages are from meeting the power balance and the switching rule."""
    return np.abs(np.concatenate(_residuals(network, voltage, factor, load, support))).max()


def solved_near(network, voltage, factor, load=0.0, support=0.0):
    """A solution by SciPy's root finder, from these voltages; None if it finds none."""
    free, angles = network.kinds != SLACK, np.angle(voltage)

    def voltages(unknowns):
        angles[free] = unknowns[: free.sum()]
        return unknowns[free.sum() :] * np.exp(1j * angles)

    def equations(unknowns):
        return np.concatenate(_residuals(network, voltages(unknowns), factor, load, support))

    found = voltages(root(equations, np.concatenate([angles[free], np.abs(voltage)]), tol=1e-12).x)
    return found if violation(network, found, factor, load, support) < 1e-8 else None

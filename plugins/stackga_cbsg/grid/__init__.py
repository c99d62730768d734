"""Power grids: reading them, their stiffness, their AC power flow and their covert caps.

Quantities are per unit on 100 MVA. A bus goes by its label, the user's own number as a string,
or by its position in ``Grid.load_buses``.
"""

from stackga_cbsg.grid.bus_tables import bus_values
from stackga_cbsg.grid.caps import covert_caps, joint_factor
from stackga_cbsg.grid.grid import Grid
from stackga_cbsg.grid.network import BASE_MVA
from stackga_cbsg.grid.scenarios import load_scenarios
from stackga_cbsg.grid.sources import load_grid
from stackga_cbsg.grid.stiffness import Stiffness

__all__ = [
    "BASE_MVA",
    "Grid",
    "Stiffness",
    "bus_values",
    "covert_caps",
    "joint_factor",
    "load_grid",
    "load_scenarios",
]

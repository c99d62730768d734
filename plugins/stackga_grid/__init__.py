"""Power grids: reading them, their stiffness, their AC power flow and their loading margin.

Quantities are per unit on 100 MVA. A bus goes by its label, the user's own number as a string,
or by its position in ``Grid.load_buses``.
"""

from stackga_grid.bus_tables import bus_values
from stackga_grid.grid import Grid
from stackga_grid.network import BASE_MVA
from stackga_grid.scenarios import load_scenarios
from stackga_grid.sources import load_grid, load_network
from stackga_grid.stiffness import Stiffness

__all__ = [
    "BASE_MVA",
    "Grid",
    "Stiffness",
    "bus_values",
    "load_grid",
    "load_network",
    "load_scenarios",
]

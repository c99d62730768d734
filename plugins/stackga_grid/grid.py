"""A grid as the game sees it: load buses, generator buses and what is derived from them."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from stackga import InputError
from stackga.arrays import Flags, Floats, Ints
from stackga.errors import listing
from stackga_grid.network import NO_ROW, PQ, Network
from stackga_grid.stiffness import Stiffness

if TYPE_CHECKING:  # The power flow loads Numba, which reading a grid does not need.
    from stackga_grid.powerflow import PowerFlow

_NUMBER = re.compile(r"\+?\d+(?:\.\d*)?(?:[eE][+-]?\d{1,2})?")


class Grid:
    """A named network. Fused buses appear once, under the first of their numbers."""

    def __init__(self, name: str, network: Network) -> None:
        self.name = name
        self.network = network
        supplied = np.flatnonzero(network.rows != NO_ROW)
        firsts = np.sort(supplied[np.unique(network.rows[supplied], return_index=True)[1]])
        rows, numbers = network.rows[firsts], network.numbers[firsts]
        is_load = network.kinds[rows] == PQ
        if not is_load.any():
            raise InputError(f"{name} has no load bus: each supplied bus has a generator.")
        self.load_rows: Ints = rows[is_load]
        self.load_buses = tuple(map(str, numbers[is_load].tolist()))
        self.generator_buses = tuple(map(str, numbers[~is_load].tolist()))
        self._label_of_row = dict(zip(rows.tolist(), map(str, numbers.tolist()), strict=True))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.name, self.network)  # Factorisations do not pickle.

    def __repr__(self) -> str:
        return f"<Grid {self.name}: {len(self.load_buses)} load buses>"

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the electrical data and the bus numbers."""
        return self.network.fingerprint()

    @cached_property
    def stiffness(self) -> Stiffness:
        return Stiffness(self.name, self.network, self.load_rows, self.load_buses)

    @cached_property
    def power_flow(self) -> "PowerFlow":
        """Without generators' limits."""
        from stackga_grid.powerflow import PowerFlow

        return PowerFlow(self.network)

    @cached_property
    def limited_flow(self) -> "PowerFlow":
        """With generators' reactive limits. It is refused if they contradict each other."""
        from stackga_grid.powerflow import PowerFlow, ReactiveLimits

        return PowerFlow(self.network, ReactiveLimits.of(self.name, self.network))

    def why_unsolved(self, flow: "PowerFlow") -> str | None:
        """The cause, if one of the two flows has no nominal solution."""
        from stackga_grid.powerflow import Ending

        if flow.nominal is not None:
            return None
        ends = flow.approach(0.0)
        if ends is None:
            return (
                "the AC power flow finds no solution at the base load, even without generator "
                "limits. Check the loads, the impedances and their units."
            )
        spent = self.buses(np.logical_or(*flow.at_limits(ends.states[0])))
        verdict = "could not be solved" if ends.endings[0] == Ending.LOST else "has no solution"
        return (
            f"the AC power flow {verdict} at the base load within the generators' reactive limits, "
            "though it solves without them."
            + (f" The generators at bus {listing(spent)} reach theirs." if spent else "")
        )

    def buses(self, rows: Flags) -> list[str]:
        """The labels of the marked rows that are buses."""
        return [label for row, label in self._label_of_row.items() if rows[row]]

    def by_row(self, values: Floats, positions: Ints | slice = slice(None)) -> Floats:
        """Values at load buses, along the last axis, as values by row of the network."""
        spread = np.zeros((*np.shape(values)[:-1], len(self.network.kinds)))
        spread[..., self.load_rows[positions]] = values
        return spread

    @cached_property
    def edges(self) -> tuple[tuple[str, str], ...]:
        """Each pair of connected buses once. A row that is no bus joins one of its neighbours."""
        labels = dict(self._label_of_row)
        ends = self.network.ends.tolist()
        for start, end in ends:
            for inner, outer in ((start, end), (end, start)):
                if outer in labels:
                    labels.setdefault(inner, labels[outer])
        pairs = ((labels.get(start), labels.get(end)) for start, end in ends)
        unique = {frozenset((a, b)): (a, b) for a, b in pairs if a and b and a != b}
        return tuple(unique.values())

    @staticmethod
    def label(bus: object) -> str:
        """5, 5.0, "05" and NumPy's "5.000e+00" all name bus "5"."""
        text = str(bus).strip()
        if len(text) < 40 and _NUMBER.fullmatch(text) and (number := Decimal(text)) == int(number):
            return str(int(number))
        return text

    def is_generator_bus(self, bus: object) -> bool:
        row = self._row_of_label.get(self.label(bus), NO_ROW)
        return row != NO_ROW and row not in self._position_of_row

    def position(self, bus: object, what: str) -> int:
        """Where a bus stands in ``load_buses``. ``what`` starts the message about a wrong one."""
        label = self.label(bus)
        row = self._row_of_label.get(label)
        if row in self._position_of_row:
            return self._position_of_row[row]
        if row is None:
            cause = f"{self.name} has no bus {label[:40]}"
        elif row == NO_ROW:
            cause = f"bus {label} is out of service or has no supply"
        else:
            cause = f"bus {label} is a generator bus"
        raise InputError(f"{what}: {cause}. The load buses are {listing(self.load_buses)}.")

    def positions(self, buses: Iterable[object], what: str) -> Ints:
        """The ``position`` of each bus, none of which may repeat."""
        named: dict[int, str] = {}
        for bus in buses:
            position, label = self.position(bus, what), self.label(bus)
            if named.get(position) == label:
                raise InputError(f"{what}: bus {label} is listed twice.")
            if position in named:
                raise InputError(
                    f"{what}: buses {named[position]} and {label} are joined by a closed switch, "
                    "so they are one bus. List only one of them."
                )
            named[position] = label
        return np.array(list(named), dtype=np.int64)

    @cached_property
    def _row_of_label(self) -> dict[str, int]:
        labels = map(str, self.network.numbers.tolist())
        return dict(zip(labels, self.network.rows.tolist(), strict=True))

    @cached_property
    def _position_of_row(self) -> dict[int, int]:
        return {row: position for position, row in enumerate(self.load_rows.tolist())}

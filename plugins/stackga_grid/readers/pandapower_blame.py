"""Finds the element that pandapower trips over, by building parts of the net."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from stackga.errors import listing

# Branches come first, and before the switches that refer to them.
_TABLES = (
    *("line", "trafo", "trafo3w", "impedance", "switch", "dcline", "xward", "gen", "sgen", "load"),
    *("motor", "storage", "shunt", "ward", "asymmetric_load", "asymmetric_sgen"),
)
_Element = tuple[str, int]


def culprit(net: Any, builds: Callable[[dict[str, pd.DataFrame]], bool]) -> str | None:
    """Its table, index and suspect columns. ``builds`` tries the net with other tables."""
    slacks = net.gen["slack"].astype(bool).to_numpy()

    def tables(elements: Sequence[_Element]) -> dict[str, pd.DataFrame]:
        kept = {name: np.zeros(len(net[name]), dtype=bool) for name in _TABLES}
        kept["gen"] |= slacks
        for name, position in elements:
            kept[name][position] = True
        return {name: net[name][rows] for name, rows in kept.items()}

    elements = [(name, position) for name in _TABLES for position in range(len(net[name]))]
    count = bisect_left(
        range(len(elements) + 1), True, key=lambda count: not builds(tables(elements[:count]))
    )
    if not 0 < count <= len(elements):
        return None
    name, position = elements[count - 1]
    failing = tables([(name, position)])
    failing = tables(elements[:count]) if builds(failing) else failing
    index = net[name].index[position]

    def is_mended(column: str, value: Any) -> bool:
        table = failing[name]
        changed = table[column].astype(object).where(table.index != index, value).infer_objects()
        return builds(failing | {name: table.assign(**{column: changed})})

    suspects = [
        f"{column} = {str(cell)[:40]}"
        for column, cell in net[name].astype(object).iloc[position].items()
        if column not in ("in_service", "name", "std_type") and not str(column).endswith("bus")
        if any(is_mended(str(column), value) for value in _stand_ins(net[name][column], cell))
    ]
    return f"{name} {index}" + (f", which has {listing(suspects)}" if suspects else "")


def _stand_ins(column: pd.Series, cell: Any) -> list[Any]:
    if column.dtype == bool:
        return [not cell]
    values = [None, 1.0] if column.dtype == object else [0.0, 1.0]
    return [value for value in values if str(value) != str(cell)]

"""An answer in terms of items."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stackga.arrays import Floats, Ints, Row
from stackga.errors import listing
from stackga.presentation import Bars, Section
from stackga_interdiction.instance import Instance

_MOST_BARS = 60


def sections(
    instance: Instance, removed: Row, packed: Row, details: Mapping[str, Any]
) -> list[Section]:
    def line(who: str, row: Row, weights: Floats | Ints, capacity: float) -> list[str]:
        items = listing(np.flatnonzero(row) + 1) or "nothing"
        return [who, items, f"{weights @ row:.15g} of {capacity:.15g}"]

    rows = [
        line("Leader removes", removed, instance.leader_weights, instance.leader_capacity),
        line("Follower packs", packed, instance.follower_weights, instance.follower_capacity),
    ]
    profit = f"The follower's profit is {instance.profits * (1 - removed) @ packed:.15g}"
    if (unhindered := details.get("profit_without_interdiction")) is not None:
        profit += f"; with nothing removed it would be {unhindered:.15g}"
    return [Section("Interdiction", [f"{profit}."], ["Player", "Items", "Capacity used"], rows)]


def charts(instance: Instance, removed: Row, packed: Row) -> list[Bars]:
    shown = np.sort(np.argsort(-instance.profits, kind="stable")[:_MOST_BARS])
    fates = {"removed": removed, "packed": packed, "left": (1 - removed) * (1 - packed)}
    series = {fate: (instance.profits * row)[shown].tolist() for fate, row in fates.items()}
    which = "each item" if len(shown) == len(removed) else f"the {len(shown)} most profitable items"
    items = [str(item + 1) for item in shown]
    return [Bars("items", f"What becomes of {which}", "Item", "Profit", items, series)]

"""The links of a GMNS network that cars may use."""

import re

import numpy as np

from stackga.core.basics.arrays import Flags
from stackga.core.basics.errors import listing, warn
from stackga.files.networks.directions import BLANK
from stackga.files.table import Table, key_of

HEADERS = ("allowed uses", "allowed use")
# Each network defines its own uses, so these are the customary names.
_CARS = re.compile(r"\b(?:all|any|auto(?:mobile)?|car|c|drive|sov|hov\d*|(?:motor)?vehicle)s?\b")


def open_to_cars(table: Table) -> Flags:
    """By row. In a network with no link for cars, such as one of footpaths, every link counts."""
    every = np.ones(len(table), dtype=bool)
    column = next((at for at, key in enumerate(table.keys) if key in HEADERS), None)
    if column is None:
        return every
    uses = table.texts(column)
    closed = [
        use
        for use in dict.fromkeys(uses)
        if use.casefold() not in BLANK and not _CARS.search(key_of(use))
    ]
    is_open = ~np.isin(uses, closed)
    header, named = table.columns[column], listing(map(repr, closed))
    if not is_open.any():
        if len(closed) > 1:
            warn(f"{table.source}: '{header}' opens no link to cars, so all are used: {named}.")
        return every
    if closed:
        warn(
            f"{table.source}: '{header}' closes {(~is_open).sum()} of {len(table)} links to cars, "
            f"so they were left out. They allow {named}. To use every link, rename '{header}'."
        )
    return is_open


def source_of(source: str, is_open: Flags) -> str:
    """What messages call the links that are left, since a missing path may be due to the rest."""
    return source if is_open.all() else f"{source} (without the links that are closed to cars)"

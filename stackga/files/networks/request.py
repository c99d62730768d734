"""What a game wants of a network, and what each format's reader hands back."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from stackga.core.basics.arrays import Flags, Floats
from stackga.core.basics.errors import InputError, listing, warn
from stackga.files.headers import plurals
from stackga.files.numerals import is_wording
from stackga.files.table import Table, key_of

ENDS = ("from", "to")
_UNIT = (
    r"(?:in )?(?:[kc]?m|(?:kilo)?met(?:er|re)s?|mi|miles?|ft|feet"
    r"|s|sec(?:ond)?s?|min(?:ute)?s?|h|hrs?|hours?)"
)


@dataclass(frozen=True)
class Quantity:
    """A number, 0 or more, that ``read_edges`` is to read for each edge.

    Attributes
    ----------
    default : float, optional
        For the edges that have none. Without it, every edge must have one.
    may_be_infinite : bool
        Whether ``inf`` is accepted.

    Examples
    --------
    >>> wanted = {"length": Quantity(), "toll": Quantity(default=0.0)}
    """

    default: float | None = None
    may_be_infinite: bool = False


@dataclass(frozen=True)
class Request:
    key: str
    columns: Mapping[str, str]
    quantities: Mapping[str, Quantity]
    directed: bool | None
    names: Collection[str]

    def column_for(self, role: str, table: Table) -> int | None:
        """Where a quantity stands; None if its default must serve every edge."""
        if role in self.columns:
            return self.named_column(role, table)
        exact = [role, *plurals([role])]
        keys = [key for key in table.keys if key in exact] or _with_unit(table, role)
        if not keys and len(longer := _going_on(table, role)) == 1:
            keys = [table.keys[longer[0]]]
            warn(
                f"{table.source}: the {role} was read from '{table.columns[longer[0]]}'. "
                "Name it under 'columns' to confirm, or rename it."
            )
        if keys or self.quantities[role].default is not None:
            return table.find(role, *(key for key in keys if key not in exact))
        try:
            return table.column(role)
        except InputError as error:
            raise InputError(f"{error} To use another, set 'columns: {{{role}: NAME}}'.") from None

    def named_column(self, role: str, table: Table) -> int:
        name = self.columns[role]
        if table.columns.count(name) == 1:
            return table.columns.index(name)
        key = key_of(name)
        keys = [key] if key in table.keys else _with_unit(table, key)
        if not keys:
            raise InputError(
                f"game.columns.{role}: {table.source} has no '{name}'. "
                f"It has: {listing(table.columns)}."
            )
        return table.column(*keys)


@dataclass(frozen=True)
class StoredEdges:
    """Edges as their source has them, before names are matched and directions merged."""

    source: str
    pairs: Sequence[tuple[str, str]]
    values: Mapping[str, Floats]
    nodes: Sequence[str] = ()
    """Where the source lists them apart from the edges."""
    is_undirected: bool = False
    two_way: Flags | bool = False
    not_one_way: Flags | bool = False
    """Marked as a two-way street, whose way back may or may not be stored as another edge."""
    expects_return: Flags | bool = False
    """Marked as not one-way, in a format that then stores the way back as another edge."""
    marks_one_way: bool = False
    """Whether a column or an attribute says of some edge that it is one-way."""
    zones: Collection[str] = ()
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)


def _with_unit(table: Table, key: str) -> list[str]:
    """The keys of headers such as "Length (km)" and "length_m"."""
    stems = "|".join(map(re.escape, [key, *plurals([key])]))
    return [
        each
        for each, header in zip(table.keys, table.columns, strict=True)
        if re.fullmatch(f"(?:{stems}) {_UNIT}", each)
        or re.fullmatch(stems, key_of(re.split(r"[(\[]", header)[0]))
    ]


def _going_on(table: Table, key: str) -> list[int]:
    """The columns of numbers whose header starts with the key, as "delay time" does."""
    starting = (at for at, each in enumerate(table.keys) if each.startswith(f"{key} "))
    return [at for at in starting if not any(map(is_wording, table.texts(at)))]

"""The names of nodes, targets and the like, and which spellings mean the same one."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import overload

from stackga.core.basics.errors import InputError, listing, suggestion, warn

__all__ = ["Names"]

# Three zeros could be thousands.
_WHOLE_WITH_ZEROS = re.compile(r"(-?[0-9]+)[.,]00?")
_STRAY_STOP = re.compile(r"(?<=[\w)])[.\u3002]$")
_NARROW = {0x3000: 0x20} | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_NO_VALUE = re.compile(r"nan|NaN|<NA>|#?[nN]/[aA]|#[A-Z/0]+[!?]")


class Names(Sequence[str]):
    """Distinct names, in the order of their first use.

    ``2`` and ``2.0`` are one name, since pandas writes whole numbers either way. So are names
    that differ only by a last full stop or by full-width characters, with a warning. Names that
    differ only by letter case, spaces or the punctuation around them stay apart, and a warning
    lists them.

    Parameters
    ----------
    spellings : iterable of str
        The names as the user wrote them. They may repeat.
    source : str
        What messages call the place that they come from, such as ``roads.csv``.
    kind : str
        What messages call one of them, such as ``node``.

    Examples
    --------
    >>> nodes = Names(["1.10", "2.0", "1.1", "2"], "roads.csv", "node")
    >>> list(nodes), nodes.find("2.0")
    (['1.10', '2', '1.1'], 1)
    """

    def __init__(self, spellings: Iterable[str], source: str, kind: str) -> None:
        self.source, self.kind = source, kind
        written = list(dict.fromkeys(spellings))
        kept = unified(written)
        self._names = list(dict.fromkeys(kept))
        if joined := [
            f"'{spelling}' as '{name}'"
            for spelling, name in zip(written, kept, strict=True)
            if spelling != name and _whole(spelling) != _whole(name)
        ]:
            warn(
                f"{source} has {kind} names that differ only by a full stop or by full-width "
                f"characters. It was read with {listing(joined)}. If they differ, rename one."
            )
        self._positions = {_identity(name): at for at, name in enumerate(self._names)}
        self._alike: dict[str, list[str]] = defaultdict(list)
        for name in self._names:
            self._alike[_folded(name)].append(name)
        if groups := [group for group in self._alike.values() if len(group) > 1]:
            quoted = listing(" and ".join(f"'{name}'" for name in group) for group in groups)
            warn(
                f"{source} has {kind} names that differ only by letter case, spaces or "
                f"punctuation: {quoted}. Each counts as a {kind} of its own. If they are the same, "
                "spell them alike."
            )
        if missing := [f"'{name}'" for name in self._names if _NO_VALUE.fullmatch(name)]:
            warn(
                f"{source}: {listing(missing)} looks like a missing value, but counts as a {kind}."
            )

    def __len__(self) -> int:
        return len(self._names)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    @overload
    def __getitem__(self, position: int) -> str: ...
    @overload
    def __getitem__(self, position: slice) -> list[str]: ...
    def __getitem__(self, position: int | slice) -> str | list[str]:
        return self._names[position]

    def find(self, name: str) -> int | None:
        """Look up a name that may be unknown.

        Parameters
        ----------
        name : str
            The name as the user wrote it.

        Returns
        -------
        int or None
            Its position, or None if it is not among these.
        """
        return self._positions.get(_identity(name))

    def position(self, name: str, where: str) -> int:
        """Give the position of a name that must be among these.

        Parameters
        ----------
        name : str
            The name as the user wrote it.
        where : str
            Where the user wrote it, such as ``game.source``. The error's message starts with it.

        Returns
        -------
        int

        Raises
        ------
        InputError
            If the name is unknown. The message suggests the nearest one.
        """
        found = self.find(name)
        if found is None:
            alike = self._alike.get(_folded(name))
            hint = f"Did you mean '{alike[0]}'?" if alike else suggestion(name, self._names)
            raise InputError(f"{where}: {self.source} has no {self.kind} '{name}'. {hint}")
        return found


def unified(spellings: Sequence[str]) -> list[str]:
    """The same list, with the shortest spelling for a name that has several, as 2 and 2.0."""
    shortest: dict[str, str] = {}
    for spelling in sorted(
        dict.fromkeys(spellings), key=lambda each: (len(each), not each.isascii())
    ):
        shortest.setdefault(_identity(spelling), spelling)
    return [shortest[_identity(spelling)] for spelling in spellings]


def _identity(name: str) -> str:
    plain = name if name.isascii() else name.translate(_NARROW)
    return _whole(_STRAY_STOP.sub("", plain))


def _whole(name: str) -> str:
    whole = _WHOLE_WITH_ZEROS.fullmatch(name)
    return whole[1] if whole else name


def _folded(name: str) -> str:
    squeezed = "".join(unicodedata.normalize("NFKC", name).casefold().split())
    # A mark before a digit is a decimal one.
    bare = re.sub(r"^[.,;:]+(?!\d)", "", squeezed.rstrip(".,;:\u3001\u3002"))
    return _identity(bare or squeezed)

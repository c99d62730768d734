"""Operators that cannot help. Games on which they do not lose cannot tell operators apart."""

from collections.abc import Iterable, Sequence
from typing import Any


def unmutated(individual: Any) -> tuple[Any]:
    return (individual,)


def uncrossed(first: Any, second: Any) -> tuple[Any, Any]:
    return first, second


def worst(individuals: Sequence[Any], k: int) -> list[Any]:
    """The less fit half, as often as it takes: the worst ``k`` might be everybody."""
    ranked = sorted(individuals, key=lambda each: each.fitness.values[0])
    losers = ranked[: (len(ranked) + 1) // 2]
    return [losers[i % len(losers)] for i in range(k)]


PLACEBOS = {
    "mutation": f"{__name__}:unmutated",
    "crossover": f"{__name__}:uncrossed",
    "selection": f"{__name__}:worst",
    "survival": f"{__name__}:worst",
    "opponents": f"{__name__}:worst",
}


def placebo_for(kinds: Iterable[str] = ()) -> dict[str, str]:
    """A solver's keys. Without ``kinds``, or for one that has no placebo, breeding is undone."""
    wanted = set(kinds)
    if not wanted or wanted - PLACEBOS.keys():
        wanted = {"mutation", "crossover", "selection"}
    return {kind: name for kind, name in PLACEBOS.items() if kind in wanted}

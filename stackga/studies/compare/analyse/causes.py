"""Which player's search a variant helped or hurt, by what its runs believed and secured.

The two parts of a regret are not independent. A weak follower flatters the defence, and a poor
defence leaves more for any follower to miss. So a part's move is read beside the verdict.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from stackga.core.basics.errors import listing
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.measures import Score
from stackga.studies.compare.analyse.superiority import superiority

_LEAST_SHARE = 1 / 3
_WHOSE = {"leader": "the leader's search", "follower": "the follower's search"}


def cause(
    design: Design, variant: str, against: str, level: float, sides: Mapping[str, int]
) -> dict[str, Any]:
    """``sides`` has 1 where the variant is ahead and -1 where behind: by family, or "" for all."""
    places: dict[tuple[str, str], list[str]] = {}
    players: dict[str, set[str]] = {"helped": set(), "hurt": set()}
    for family, side in sides.items():
        part = design.families[family] if family else design
        way, moved = _moved(part, variant, against, level, side)
        if moved:
            verb = "helped" if way > 0 else "hurt"
            whose = _WHOSE[moved[0]] if len(moved) == 1 else "both players' searches"
            places.setdefault((verb, whose), []).append(family)
            players[verb].update(moved)
    clauses = [
        f"{verb} {whose}" + (f" on {listing(families)}" if any(families) else "")
        for (verb, whose), families in places.items()
    ]
    return {verb: sorted(each) for verb, each in players.items()} | {"why": ", and ".join(clauses)}


def _moved(
    design: Design, variant: str, against: str, level: float, side: int
) -> tuple[int, list[str]]:
    """1 for help or -1 for harm, and the players for whom it is shown."""

    def shown(read: Callable[[Score], float]) -> int:
        own, other = (design.grid(name, read).round(9) for name in (variant, against))
        return superiority(own, other, design.plan.options.paired_by).side(level)

    def gains(read: Callable[[Score], float]) -> Any:
        return (design.grid(against, read) - design.grid(variant, read)).mean(axis=1)

    leader = shown(lambda run: run.poor_defence) or shown(lambda run: run.believed_regret)
    follower = shown(lambda run: max(run.regret - run.believed_regret, 0))
    missed, defence = gains(lambda run: run.missed), gains(lambda run: run.poor_defence)
    # Each game counts alike, whatever its scale.
    whole = np.maximum(abs(missed) + abs(defence), np.finfo(float).tiny)
    missed, defence = np.mean(missed / whole), np.mean(defence / whole)
    if follower == leader and abs(missed) < _LEAST_SHARE * abs(missed + defence):
        follower = 0
    if not side:
        # A regret that only shifts between its parts means that other attacks were found.
        is_shift = follower and (leader != -1 or -defence < 2 * missed)
        side = follower if is_shift else min(leader, 0)
    moves = {"leader": leader, "follower": follower}
    return side, [player for player, way in moves.items() if way == side != 0]

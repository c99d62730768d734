"""Strategies that the user puts in the first populations."""

import json
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from stackga import InputError, Player, Result
from stackga.arrays import Row, Rows
from stackga.files.scope import locate
from stackga.files.text import read_text
from stackga.plain import plain

_ROLES = ("leader", "follower")
_MOST_MEGABYTES = 100


def by_role(given: Any) -> dict[str, list[Any]] | None:
    """Any form of ``start_from`` as a list of strategies for each player, as a run logs it."""
    if given is None:
        return None
    if isinstance(given, str | Path):
        try:
            given = Result.from_dict(json.loads(read_text(locate(given), _MOST_MEGABYTES)))
        except (json.JSONDecodeError, TypeError, AttributeError):
            raise InputError(f"'{given}' is not a result.json.") from None
    if isinstance(given, Result):
        mixture = [entry["strategy"] for entry in given.details.get("support", ())]
        given = {"leader": mixture or given.leader.strategy, "follower": given.follower.strategy}
    given = plain(given)
    if not (isinstance(given, Mapping) and given.keys() <= set(_ROLES)) or _is_strategy(given):
        given = {"leader": given}
    lists = {role: [each] if _is_strategy(each) else each for role, each in given.items()}
    if not all(isinstance(each, list) and all(map(_is_strategy, each)) for each in lists.values()):
        raise InputError(
            "should be a result, a strategy such as {north: 0.5}, a list of strategies, or "
            "{leader: strategies, follower: strategies}"
        )
    return lists


def first_rows(starts: Mapping[str, list[Any]] | None, role: str, player: Player) -> Rows:
    try:
        rows = [_row(strategy, player) for strategy in (starts or {}).get(role, [])]
    except InputError as error:
        raise InputError(f"solver.start_from, for the {role}: {error}") from None
    return np.array(rows, dtype=np.int64).reshape(-1, len(player.labels))


def _row(strategy: Any, player: Player) -> Row:
    if isinstance(strategy, Mapping):
        row = player.row(strategy)
    elif (row := np.array(strategy)).shape != player.levels.shape or (row % 1).any():
        raise InputError(f"{strategy} is not a level for each of {len(player.labels)} variables.")
    if not player.feasible(row[None].astype(np.int64))[0]:
        raise InputError(f"{strategy} is not feasible.")
    return row


def _is_strategy(given: Any) -> bool:
    """Shares by label, as a result shows them, or a level for each variable."""
    if isinstance(given, Mapping):
        return all(isinstance(each, Real) for each in given.values())
    return isinstance(given, list) and bool(given) and all(isinstance(each, Real) for each in given)

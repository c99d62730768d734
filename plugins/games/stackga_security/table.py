"""Turns a table of payoffs, from a file or a spec, into the game's compact form."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from stackga import InputError
from stackga.arrays import Floats, Ints
from stackga.errors import listing, suggestion, warn
from stackga.files.names import Names
from stackga.files.tables import read_table
from stackga.targets import Stakes, Targets
from stackga_security.options import SecurityOptions, TargetLine

_PAYOFFS = ("defender_covered", "defender_uncovered", "attacker_covered", "attacker_uncovered")
TARGET_KEYS = ("target", "targets", "target name", "target id")
_ONLY_TYPE = "attacker"
_ROUNDED_PRIORS = 0.011


@dataclass(frozen=True)
class NamedTargets:
    """The compact form, with the names of its targets and of its attacker types."""

    names: list[str]
    types: list[str]
    compact: Targets

    def by_target(self, shares: Mapping[str, float]) -> Floats:
        """The shares in the targets' order, with 0 for a target that is not named."""
        return np.array([shares.get(name, 0.0) for name in self.names])


@dataclass(frozen=True)
class _Lines:
    """A line for each pair of type and target."""

    source: str
    places: Sequence[str]
    targets: Sequence[str]
    types: Sequence[str]
    priors: Floats
    """NaN where the line gives none."""
    payoffs: Floats


def load_targets(options: SecurityOptions) -> NamedTargets:
    """Types with a prior of 0 are left out."""
    lines = _from_file(options.file) if options.file else _from_spec(options.targets or [])
    names = Names(lines.targets, lines.source, "target")
    types = Names(lines.types, lines.source, "type")
    lines = replace(
        lines, targets=_as_listed(lines.targets, names), types=_as_listed(lines.types, types)
    )
    grid = _grid(lines, types, names)
    _warn_of_signs(lines, grid, types)
    priors = _normalised(_priors(_stated_priors(lines), options.priors, types))
    possible = np.flatnonzero(priors)
    tables = lines.payoffs[:, grid[possible]]
    compact = Targets(options.resources, priors[possible], Stakes(*tables[:2]), Stakes(*tables[2:]))
    return NamedTargets(list(names), [types[each] for each in possible.tolist()], compact)


def _as_listed(spellings: Sequence[str], names: Names) -> list[str]:
    return [names[names.position(spelling, names.source)] for spelling in spellings]


def _from_file(file: Path) -> _Lines:
    table = read_table(file, lambda keys: any(key in TARGET_KEYS for key in keys), "'target'")
    kind, prior = table.find("type", "attacker type"), table.find("prior", "probability")
    priors = np.full(len(table), math.nan)
    if prior is not None:
        priors = table.numbers(prior, blank=math.nan)
        table.require(prior, ~((priors < 0) | (priors > 1)), "is not a probability from 0 to 1")
    return _Lines(
        table.source,
        [f"line {number}" for number in table.lines],
        table.labels(table.column(*TARGET_KEYS), unique=False),
        [_ONLY_TYPE] * len(table) if kind is None else table.labels(kind, unique=False),
        priors,
        np.array([table.numbers(table.column(*_spellings(name))) for name in _PAYOFFS]),
    )


def _spellings(name: str) -> list[str]:
    player, state = name.split("_")
    return [f"{player} {state}", f"{state} {player}", player + state]


def _from_spec(entries: Sequence[TargetLine]) -> _Lines:
    return _Lines(
        "game.targets",
        [f"entry {position}" for position in range(len(entries))],
        [entry.target for entry in entries],
        [entry.type or _ONLY_TYPE for entry in entries],
        np.array([entry.prior for entry in entries], dtype=float),
        np.array([[getattr(entry, name) for entry in entries] for name in _PAYOFFS]),
    )


def _grid(lines: _Lines, types: Names, names: Names) -> Ints:
    """The line of each type and target."""
    found: dict[tuple[str, str], int] = {}
    for line, pair in enumerate(zip(lines.types, lines.targets, strict=True)):
        if found.setdefault(pair, line) != line:
            raise InputError(
                f"{lines.source}, {lines.places[line]}: target '{pair[1]}' repeats "
                f"{lines.places[found[pair]]}. A target has one line for each 'type'."
            )
    try:
        return np.array([[found[kind, name] for name in names] for kind in types])
    except KeyError as missing:
        kind, name = missing.args[0]
        raise InputError(f"{lines.source} lacks target '{name}' for type '{kind}'.") from None


def _warn_of_signs(lines: _Lines, grid: Ints, types: Names) -> None:
    """Such a game is allowed, but is more often a table whose losses lack their minus signs."""
    for kind, rows in zip(types, grid, strict=True):
        defender, attacker = lines.payoffs[:2, rows], lines.payoffs[2:, rows]
        faults = {"hurts the defender": defender, "helps the attacker": attacker[::-1]}
        for fault, (better, worse) in faults.items():
            odd = better < worse
            is_unsigned = min(better.min(), worse.min()) >= 0
            if odd.any() and (is_unsigned or (better <= worse).all()):
                of_type = f" for type '{kind}'" if len(types) > 1 else ""
                warn(
                    f"{lines.source}: cover {fault} at {odd.sum()} of {len(rows)} targets"
                    f"{of_type}. Check the signs and the order of the columns: a loss or a "
                    "penalty is a negative payoff."
                )


def _stated_priors(lines: _Lines) -> dict[str, float]:
    priors: dict[str, float] = {}
    for line in np.flatnonzero(~np.isnan(lines.priors)).tolist():
        kind, prior = lines.types[line], float(lines.priors[line])
        if priors.setdefault(kind, prior) != prior:
            raise InputError(
                f"{lines.source}, {lines.places[line]}: type '{kind}' has the prior {prior:g} "
                f"here and {priors[kind]:g} above."
            )
    return priors


def _priors(
    stated: Mapping[str, float], chosen: Mapping[str, float] | None, types: Names
) -> Floats:
    priors = dict(stated)
    for kind, prior in (chosen or {}).items():
        if (position := types.find(kind)) is None:
            raise InputError(f"game.priors: unknown type '{kind}'. {suggestion(kind, types)}")
        priors[types[position]] = prior
    missing = [kind for kind in types if kind not in priors]
    if missing and len(types) > 1:
        raise InputError(
            f"No prior for the attacker types {listing(missing)}. "
            "Give a 'prior' column, or game.priors."
        )
    return np.array([priors.get(kind, 1.0) for kind in types])


def _normalised(priors: Floats) -> Floats:
    total = math.fsum(priors)
    if abs(total - 1) > _ROUNDED_PRIORS:
        raise InputError(f"The priors of the attacker types sum to {total:g}, not to 1.")
    if abs(total - 1) > 1e-5:
        warn(f"The priors of the attacker types sum to {total:g}, so they were scaled to sum to 1.")
    return priors / total

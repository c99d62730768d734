"""An answer in terms of targets, schedules and attacker types."""

from collections.abc import Mapping, Sequence

import numpy as np

from stackga import Result
from stackga.arrays import Floats, Ints, Row
from stackga.errors import listing
from stackga.presentation import Bars, Section, percent
from stackga_security.schedules import Schedules
from stackga_security.table import NamedTargets

_MOST_ROWS = 20


def coverage_table(
    named: NamedTargets, coverage: Floats, *, counts_resources: bool = True
) -> Section:
    """The most covered targets."""
    covered = _largest_first(coverage)
    spent = f", which takes {coverage.sum():.6g} of {named.compact.resources:,} resources"
    lines = [f"{len(covered):,} of {len(coverage):,} targets get cover{spent * counts_resources}."]
    if len(covered) > _MOST_ROWS:
        lines.append(f"These are the {_MOST_ROWS} most covered; the result lists them all.")
    rows = [[named.names[target], percent(coverage[target])] for target in covered[:_MOST_ROWS]]
    return Section("Coverage", lines, ["Target", "Chance of cover"] if rows else (), rows)


def schedules_table(
    named: NamedTargets, schedules: Schedules, chances: Mapping[str, float], lines: Sequence[str]
) -> Section:
    """The schedules that are taken most often, above ``lines``."""
    taken = _largest_first(np.array([chances.get(name, 0.0) for name in schedules.names]))
    rows = [
        [
            schedules.names[schedule],
            percent(chances[schedules.names[schedule]]),
            listing(named.names[target] for target in schedules.targets_of(schedule)),
        ]
        for schedule in taken[:_MOST_ROWS]
    ]
    if len(taken) > _MOST_ROWS:
        lines = [*lines, f"These are the {_MOST_ROWS} likeliest; the result lists {len(taken):,}."]
    return Section("Schedules", lines, ["Schedule", "Chance", "Targets"] if rows else (), rows)


def duties(named: NamedTargets, schedules: Schedules, row: Row) -> list[dict[str, str]]:
    """A roster's lines for a day on which the schedules of ``row`` are taken."""
    lines = [
        {
            "schedule": schedules.names[schedule],
            "targets": ", ".join(named.names[each] for each in schedules.targets_of(schedule)),
        }
        for schedule in np.flatnonzero(row).tolist()
    ]
    return lines or [{"schedule": "", "targets": ""}]


def attacks_table(named: NamedTargets, coverage: Floats, attacked: Row) -> Section:
    """The target of each rational type of attacker."""
    game = named.compact
    defender, attacker = game.defender.at(coverage), game.attacker.at(coverage)
    rows = [
        [
            named.types[kind],
            f"{game.priors[kind]:.4g}",
            named.names[target],
            f"{attacker[kind, target]:.6g}",
            f"{defender[kind, target]:.6g}",
        ]
        for kind, target in enumerate(attacked)
    ]
    columns = ["Type", "Prior", "Attacks", "Attacker gets", "Defender gets"]
    return Section("Expected attacks", (), columns, rows)


def odds_table(named: NamedTargets, coverage: Floats, odds: Floats) -> Section:
    """The targets that a quantal attacker is likeliest to pick."""
    game = named.compact
    defender, attacker = game.defender.at(coverage)[0], game.attacker.at(coverage)[0]
    rows = [
        [named.names[each], percent(odds[each]), f"{attacker[each]:.6g}", f"{defender[each]:.6g}"]
        for each in _largest_first(odds)[:_MOST_ROWS]
    ]
    lines = [
        f"Over all {len(odds):,} targets, the defender expects {odds @ defender:.6g} and the "
        f"attacker {odds @ attacker:.6g}."
    ]
    columns = ["Target", "Chance of attack", "Attacker gets", "Defender gets"]
    return Section("Likeliest attacks", lines, columns, rows)


def rational_assumption(result: Result) -> list[Section]:
    """What planning for a rational attacker would cost, if the solver worked that out."""
    if not (entry := result.details.get("assuming_rational")):
        return []
    lines = [
        f"The best coverage against a rational attacker promises {entry['promised']:.6g}, but "
        f"against this attacker it gets {entry['utility']:.6g}.",
        f"Assuming a rational attacker would therefore cost the defender {entry['cost']:.6g}.",
        "If the attacker is rational after all, the coverage above gets "
        f"{entry['if_rational']:.6g}.",
    ]
    return [Section("The cost of assuming a rational attacker", lines)]


def charts(named: NamedTargets, coverage: Floats, attacks: Floats) -> list[Bars]:
    """``attacks`` has each target's chance of being attacked."""
    game, names = named.compact, named.names
    chances = {"covered": coverage.tolist(), "attacked": attacks.tolist()}
    appeal = {
        "with the coverage": (game.priors @ game.attacker.at(coverage)).tolist(),
        "with no coverage": (game.priors @ game.attacker.uncovered).tolist(),
    }
    return [
        Bars("strategies", "Coverage and attacks", "Target", "Probability", names, chances),
        Bars("appeal", "What an attack pays", "Target", "Attacker's payoff", names, appeal),
    ]


def _largest_first(chances: Floats) -> Ints:
    return np.argsort(-chances, kind="stable")[: np.count_nonzero(chances)]

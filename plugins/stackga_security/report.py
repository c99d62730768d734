"""An answer in terms of targets and attacker types."""

import numpy as np

from stackga.arrays import Floats, Row
from stackga.presentation import Bars, Section
from stackga_security.table import NamedTargets

_MOST_ROWS = 20


def sections(named: NamedTargets, coverage: Floats, attacked: Row) -> list[Section]:
    return [_coverage(named, coverage), _attacks(named, coverage, attacked)]


def _coverage(named: NamedTargets, coverage: Floats) -> Section:
    covered = np.argsort(-coverage, kind="stable")[: np.count_nonzero(coverage)]
    lines = [
        f"{len(covered):,} of {len(coverage):,} targets get cover, "
        f"which takes {coverage.sum():.6g} of {named.compact.resources:,} resources."
    ]
    if len(covered) > _MOST_ROWS:
        lines.append(f"These are the {_MOST_ROWS} most covered; the result lists them all.")
    rows = [[named.names[target], f"{coverage[target]:.2%}"] for target in covered[:_MOST_ROWS]]
    return Section("Coverage", lines, ["Target", "Chance of cover"] if rows else (), rows)


def _attacks(named: NamedTargets, coverage: Floats, attacked: Row) -> Section:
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


def charts(named: NamedTargets, coverage: Floats, attacked: Row) -> list[Bars]:
    game, names = named.compact, named.names
    attacks = np.bincount(attacked, game.priors, len(names))
    chances = {"covered": coverage.tolist(), "attacked": attacks.tolist()}
    appeal = {
        "with the coverage": (game.priors @ game.attacker.at(coverage)).tolist(),
        "with no coverage": (game.priors @ game.attacker.uncovered).tolist(),
    }
    return [
        Bars("strategies", "Coverage and attacks", "Target", "Probability", names, chances),
        Bars("appeal", "What an attack pays", "Target", "Attacker's payoff", names, appeal),
    ]
